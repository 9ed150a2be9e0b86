"""A table of a report, apart from the format it is written in."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

BLANK = "\N{EN DASH}"


class Number(NamedTuple):
    value: float
    deviation: float | None = None
    best: bool = False


Cell = str | Number | None


class Column(NamedTuple):
    title: str
    style: str = ""
    """The format of its numbers, such as `.5f`. A column without one holds text."""

    def fitted(self, cells: Iterable[Cell]) -> "Column":
        """With up to three more decimals, if a fine measure's least value would show under two digits."""
        least = min((abs(c.value) for c in cells if isinstance(c, Number) and c.value), default=1)
        if self.style not in (".5f", ".6f"):
            return self
        usual = int(self.style[1])
        return self._replace(style=f".{min(max(1 - math.floor(math.log10(least)), usual), usual + 3)}f")

    def show(self, cell: Cell) -> str:
        if not isinstance(cell, Number):
            return BLANK if cell is None else cell
        shown = [part for part in cell[:2] if part is not None]
        return " ± ".join(format(part, self.style) for part in shown)


@dataclass(frozen=True)
class Table:
    name: str
    """That of its files."""
    title: str
    note: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    grouped: bool = False
    """Whether consecutive rows with the same first cell form a block, which shows that cell once."""

    def blocks(self) -> Iterator[list[list[tuple[str, bool]]]]:
        """The rows as they are shown, block by block. Each cell is its text and whether it is marked best."""
        columns = [c.fitted(row[place] for row in self.rows) for place, c in enumerate(self.columns)]
        for _, rows in groupby(self.rows, lambda row: row[0] if self.grouped else None):
            block = [
                [
                    (column.show(cell), isinstance(cell, Number) and cell.best)
                    for column, cell in zip(columns, row, strict=True)
                ]
                for row in rows
            ]
            for row in block[1:] if self.grouped else ():
                row[0] = ("", False)
            yield block


def number(value: float | None) -> Number | None:
    return None if value is None or math.isnan(value) else Number(value)


def mark_best(cells: Sequence[Number | None], maximise: bool) -> list[Number | None]:
    """Marks the best of rival cells, and all that tie with it, unless none is worse."""
    values = {cell.value for cell in cells if cell}
    if len(values) < 2:
        return list(cells)
    best = max(values) if maximise else min(values)
    return [cell._replace(best=cell.value == best) if cell else None for cell in cells]
