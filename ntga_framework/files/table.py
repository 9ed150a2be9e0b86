"""Rows of text cells, from a delimited file or a sheet."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ntga_framework.files import notation
from ntga_framework.files.source import Source
from ntga_framework.system import limits

HEAD = 50
"""The rows by which a table's kind is judged."""

_MAX_COLUMNS = limits.MAX_CITIES + 100
_MAX_SKIPPED = 2**20


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Stripped, and without the blank ones at the end."""

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Table:
    """Streams the rows that are neither blank nor comments. They can be gone through once."""

    def __init__(self, source: Source, rows: Iterable[tuple[int, list[str]]], separator: str = ",") -> None:
        self.source, self.separator = source, separator
        self.remarks: list[Row] = []
        """The comments above the first number."""
        self._rest = self._tidied(rows)
        self.head = list(itertools.islice(self._rest, HEAD))

    def rows(self, start: int = 0) -> Iterator[Row]:
        return itertools.chain(self.head[start:], self._rest)

    def short_rows(self, start: int = 0) -> Iterator[Row]:
        """The rows of a table that has one per city, refused as soon as they pass the limit."""
        for count, row in enumerate(self.rows(start)):
            if count > limits.MAX_CITIES + HEAD:
                raise self.source.error(
                    f"there are more rows than the limit of {limits.MAX_CITIES:,} cities or jobs. "
                    "If this is a list of edges, head its columns 'from' and 'to' or set instance.from_to.",
                    row.line,
                )
            yield row

    def possible_headers(self) -> Iterator[tuple[int, Row]]:
        """The first rows with their indices, until it is clear that a table of numbers has begun."""
        numeric = 0
        for index, row in enumerate(self.head[:-1]):
            numeric += sum(map(notation.is_number, row.cells[:HEAD])) > 1
            if numeric > 1:
                return
            yield index, row

    def without_count(self) -> Row | None:
        """Takes off, with its titles, a line that counts the items below, and perhaps their edges."""
        for start, (_, counts) in enumerate(self.head[:-3]):
            if len(counts) > 2 and notation.is_number(counts[-1]):
                break
            if not any(map(notation.is_word, counts)):
                widths = [len(row.cells) - len(counts) for row in self.head[start + 1 : start + 3]]
                whole = all(re.fullmatch("[0-9]{1,9}", cell) for cell in counts)
                if not whole or int(counts[0]) < 3 or widths[1] < 1 or widths == [1, 2]:  # or a triangle
                    break
                count, self.head = self.head[start], self.head[start + 1 :]
                return count
        return None

    def has_numbers(self) -> bool:
        return any(notation.is_number(cell) for row in self.head for cell in row.cells)

    def _tidied(self, rows: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
        skipped, begun, first = 0, False, True
        for line, raw in rows:
            cells = list(map(str.strip, raw))
            if begun and 0 < len(cells) <= _MAX_COLUMNS and cells[-1] and "#" not in cells[0]:
                skipped = 0
                yield Row(line, cells)  # as most rows are
                continue
            while cells and not cells[-1]:
                cells.pop()
            if cells and cells[0].startswith("# ") and not first and any(map(notation.is_number, cells)):
                self.source.warn("the row starts with '# ', so it is left out as a comment.", line)
                continue
            if not cells or (cells[0][:1] == "#" and self._is_comment(cells, begun)):
                skipped += 1
                if cells and not begun:
                    self.remarks = [*self.remarks[-HEAD:], Row(line, cells)]
                if skipped > _MAX_SKIPPED:
                    raise self.source.error(f"more than {_MAX_SKIPPED:,} rows on end are blank.", line)
                continue
            if len(cells) > _MAX_COLUMNS:
                raise self.source.error(
                    f"{len(cells):,} columns are more than the limit of {limits.MAX_CITIES:,} cities.", line
                )
            if not begun and cells[0].startswith("# "):
                cells[0] = cells[0][2:]  # NumPy writes a header as a comment
            skipped, begun = 0, begun or any(map(notation.is_number, cells))
            first = False
            yield Row(line, cells)

    def _is_comment(self, cells: list[str], begun: bool) -> bool:
        """A row such as `#7,12,30` is a city's, and `#,name,x,y` is a header."""
        if self.separator == " " and cells[0] == "#":
            return True
        remark = not any(map(notation.is_number, cells)) and not re.fullmatch(r"#\S+", cells[0])
        return remark and (begun or len(cells) == 1)


def require_width(row: Row, width: int, source: Source) -> None:
    if len(row.cells) > width:
        raise source.error(
            f"the row has {len(row.cells):,} cells where {width:,} are expected. Look for a missing heading, "
            "or a separator inside a name or number that is not in quotes.",
            row.line,
        )
