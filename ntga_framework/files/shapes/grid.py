"""The block of cells below a table's titles, held compactly."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ntga_framework.files import notation
from ntga_framework.files.cities import key
from ntga_framework.files.table import HEAD, Row, Table


class Grid:
    """Rows of a table. `columns` has the place in the table of each of their cells."""

    def __init__(self, table: Table, rows: Iterable[Row], columns: Sequence[int]) -> None:
        self.table, self.source, self.columns = table, table.source, columns
        self.lines: list[int] = []
        self.lengths: list[int] = []
        self.side: list[str] = []
        """The first cell of each row."""
        self._texts: list[str] = []
        for line, cells in rows:
            self.lines.append(line)
            self.lengths.append(len(cells))
            self.side.append(cells[0])
            self._texts.append("\0".join(cells))
        self.head = [self[row] for row in range(min(len(self), HEAD))]

    @classmethod
    def of(cls, table: Table, start: int) -> "Grid":
        """The rows from `start` on, without the blank columns to their left."""
        left = min((indent(row) for row in table.head[start:]), default=0)

        def shifted(row: Row) -> Row:
            if any(row.cells[:left]):
                raise table.source.error("the row starts further left than those above it.", row.line)
            return Row(row.line, row.cells[left:])

        return cls(table, map(shifted, table.short_rows(start)), range(left, 2**20))

    def part(self, rows: Iterable[int], columns: Sequence[int]) -> "Grid":
        def cut(row: Row) -> Row:
            cells = [row.at(column) for column in columns]
            while len(cells) > 1 and not cells[-1]:
                cells.pop()
            return Row(row.line, cells)

        return Grid(self.table, (cut(self[row]) for row in rows), [self.columns[c] for c in columns])

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> Row:
        return Row(self.lines[row], self._texts[row].split("\0"))

    @cached_property
    def width(self) -> int:
        return max(self.lengths)

    def diagonal(self, down: int = 0, across: int = 0) -> list[str]:
        """The first cells of the diagonal that starts so many rows down and columns across."""
        return [row.at(across + i) for i, row in enumerate(self.head[down:])]


def mostly_words(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not notation.is_blank(cell)]
    worded = sum(notation.is_word(cell) or cell in ("x", "X") for cell in filled)
    return 2 * worded > len(filled)


def heads_matrix(header: Row, rows: Sequence[Row]) -> bool:
    """Whether headings such as X, Y or To are cities."""
    firsts = {key(row.cells[indent(row)]) for row in rows[:3]}
    if len(firsts) == 3 and firsts <= set(map(key, header.cells)):
        return True
    if len(rows) < min(len(header.cells) - 1, HEAD // 2) or len(rows) > len(header.cells):
        return False
    stepped = all(len(row.cells) == length for length, row in enumerate(rows, 1))
    return stepped or all(notation.is_void(row.at(column)) for column, row in enumerate(rows))


def titles(head: Sequence[Row]) -> int:
    """How many rows stand above the table proper."""
    count = 0
    while count < len(head) - 1 and _is_title(head[count], head[count + 1 :]):
        count += 1
    return count


def indent(row: Row) -> int:
    return next(column for column, cell in enumerate(row.cells) if cell)


def _is_title(row: Row, below: Sequence[Row]) -> bool:
    filled = [cell for cell in row.cells if cell]
    if not any(map(notation.is_word, filled)) or _opens_triangle(row, below):
        return False
    numbers = sum(map(notation.is_number, filled))
    if len(filled) == 1 or (numbers <= 1 and mostly_words([cell for cell in below[0].cells if cell][1:])):
        return True
    cut_short = numbers == len(filled) - 1  # a name and some of its numbers
    return not cut_short and len(row.cells) < max(len(other.cells) for other in below[-3:]) - 1


def _opens_triangle(row: Row, below: Sequence[Row]) -> bool:
    """Whether this is the first city's row in a lower triangle with names at its left only."""
    rows = [row, *below[:3]]
    lengths = [len(other.cells) - indent(row) for other in rows]
    if lengths != list(range(lengths[0], lengths[0] + len(rows))):
        return False
    if any(map(notation.is_word, (other.cells[-1] for other in rows[1:]))):
        return False
    if lengths[0] == 1:
        return len({other.cells[-1] for other in rows[1:]}) > 1  # else those cells are the diagonal
    return lengths[0] == 2 and not notation.is_word(row.cells[-1])
