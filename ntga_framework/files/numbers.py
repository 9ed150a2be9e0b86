"""Reads all the numbers of a table at once, so that they settle the decimal mark together."""

import contextlib
import math
import re
from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from ntga_framework.core.input_checks import EXACT
from ntga_framework.files import notation
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source, quoted
from ntga_framework.system.errors import InputError

_BATCH = 50_000
_SIMPLE = {mark: re.compile(rf"[0-9eE+\-{mark}\0]*") for mark in ".,"}
_MARK_NAMES = {".": "point", ",": "comma"}


class Numbers:
    """Collects cells row by row, and keeps them as a few long strings until `values` is called.

    `separator` is what parts the table's cells, which hints at its decimal mark. `columns` are the places
    in a row of the cells given to `add`, if each holds a quantity of its own; else they run on from `first`.
    """

    def __init__(
        self,
        source: Source,
        options: Options,
        separator: str = ",",
        columns: Sequence[int] = (),
        first: int | None = None,
    ) -> None:
        self._source, self._options, self._separator = source, options, separator
        self._columns, self._first = columns, first
        self._usual = "," if separator == ";" else "."
        self._batches: list[str] = []
        self._pending: list[str] = []
        self._lines, self._starts = array("q"), array("q")
        self._durations = array("q")
        self._witness = ""
        self.count = 0

    def add(self, line: int, cells: Sequence[str]) -> None:
        self._lines.append(line)
        self._starts.append(self.count)
        self.count += len(cells)
        self._pending += cells
        if len(self._pending) >= _BATCH:
            self._close_batch()

    def _close_batch(self) -> None:
        if self._pending:
            self._batches.append("\0".join(self._pending))
            self._pending = []

    def line(self, index: int) -> int:
        """The line of the cell that was added as number `index`."""
        return self._lines[self._row(index)]

    def _row(self, index: int) -> int:
        return int(np.searchsorted(self._starts, index, "right")) - 1

    def error(self, index: int, cause: str) -> InputError:
        place = index - self._starts[self._row(index)]
        column = self._columns[place] if self._columns else None
        return self._source.error(
            cause, self.line(index), column if self._first is None else self._first + place
        )

    def values(self, grouped: bool = True) -> np.ndarray:
        """Floats, with NaN for a blank; objects, if some are whole numbers that floats would round.

        `grouped` is false for quantities too small to have thousands separators.
        """
        self._close_batch()
        mark = self._decimal_mark(grouped)
        values, start = np.empty(self.count), 0
        for batch in self._batches:
            floats = self._floats(batch, start, mark)
            large = np.flatnonzero(np.abs(floats) >= EXACT).tolist()
            if len(large) and values.dtype != object:
                values = values.astype(object)
            values[start : start + len(floats)] = floats
            cells = batch.split("\0") if len(large) else []
            for i in large:
                if not abs(floats[i]) < 1e300:
                    raise self.error(start + i, f"{quoted(cells[i])} is too large. Use a larger unit.")
                exact = Decimal(notation.plain(cells[i], mark) or floats[i])
                values[start + i] = int(exact) if exact == int(exact) else float(exact)
            start += len(floats)
        if self._durations:
            self._check_durations(values)
        return values

    def _floats(self, batch: str, start: int, mark: str) -> np.ndarray:
        if _SIMPLE[mark].fullmatch(batch):
            with contextlib.suppress(ValueError):
                return np.array([cell or "nan" for cell in batch.replace(",", ".").split("\0")], float)
        return np.array([self._float(cell, i, mark) for i, cell in enumerate(batch.split("\0"), start)])

    def _float(self, cell: str, index: int, mark: str) -> float:
        if notation.is_blank(cell):
            return math.nan
        plain = notation.plain(cell, mark)
        doubtful = self._witness and mark != self._usual and self._usual in cell and self._separator in ",;"
        if plain is not None and not (doubtful and notation.TWO_WAYS.fullmatch(cell)):
            return float(plain)
        if (minutes := notation.minutes(cell)) is not None:
            self._durations.append(index)
            return minutes
        if notation.is_number(cell):
            raise self.error(
                index, f"{quoted(cell)} and {self._witness} have different decimal marks. Use one throughout."
            )
        raise self.error(index, f"{quoted(cell)} {notation.complaint(cell)}")

    def _cells(self) -> Iterator[str]:
        return (cell for batch in self._batches for cell in batch.split("\0"))

    def _decimal_mark(self, grouped: bool) -> str:
        if not any("." in batch or "," in batch for batch in self._batches):
            return "."
        doubts: dict[str, tuple[int, str]] = {}
        unmarked = False
        for index, cell in enumerate(self._cells()):
            if "." not in cell and "," not in cell:
                unmarked |= len(cell) < 4 and cell.isdigit() and cell != "0"
            elif notation.TWO_WAYS.fullmatch(cell):
                doubts.setdefault(cell[-4], (index, cell))
            elif marks := [mark for mark in ".," if notation.plain(cell, mark)]:
                self._witness = f"{quoted(cell)} in line {self.line(index)}"
                return marks[0]
        if not doubts:
            return "."
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        mark, (index, cell) = max(doubts.items(), key=lambda doubt: doubt[0] != self._usual)
        if len(doubts) == 1 and (not grouped or (mark, self._separator) == (".", ",")):
            return mark
        if mark == self._usual and not unmarked:
            self._source.warn(
                f"the {_MARK_NAMES[mark]} in {quoted(cell)} is read as a decimal mark. If it separates "
                f"thousands, set instance.decimal={'comma' if mark == '.' else 'point'}.",
                self.line(index),
            )
            return mark
        raise self.error(
            index,
            f"{quoted(cell)} is ambiguous: its {_MARK_NAMES[mark]} may be a decimal mark or a thousands "
            "separator. Name the decimal mark with instance.decimal=point or instance.decimal=comma.",
        )

    def _check_durations(self, values: np.ndarray) -> None:
        """A plain number among durations has no known unit."""
        timed = np.zeros(self.count, bool)
        timed[self._durations] = True
        width = len(self._columns) or 1
        bare = (np.nan_to_num(values.astype(float)) != 0) & ~timed
        mixed = bare.reshape(-1, width) & timed.reshape(-1, width).any(axis=0)
        if mixed.any():
            raise self.error(int(mixed.argmax()), "a plain number stands among durations. Write all alike.")
        self._source.warn("durations are read as minutes.", self.line(self._durations[0]))


def settled(values: np.ndarray) -> np.ndarray:
    """Values without blanks as floats, or as Python integers if all are whole and floats would round."""
    if values.dtype != object:
        return values
    whole = np.frompyfunc(int, 1, 1)(values)
    return whole if (whole == values).all() and np.abs(whole).max() >= EXACT else values.astype(float)
