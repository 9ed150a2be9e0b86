"""Recognises a table that is a list of edges."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ntga_framework.files import notation
from ntga_framework.files.cities import is_whole, key
from ntga_framework.files.grid import heads_matrix, mostly_words, titles
from ntga_framework.files.table import HEAD, Row, Table, words
from ntga_framework.system.limits import MAX_OBJECTIVES

_ENDS = (
    ({"from"}, {"to"}),
    ({"origin", "orig", "source", "src", "start"}, {"destination", "dest", "dst", "target", "end"}),
    ({"i", "u"}, {"j", "v"}),
)


class EdgeHeader(NamedTuple):
    start: int
    """The index of the first edge's row."""
    headings: list[str]
    ends: tuple[int, int]


def find_edge_header(table: Table) -> EdgeHeader | None:
    """A header with from and to, or words that mean the same."""
    for index, row in table.possible_headers():
        below = table.head[index + 1 :]
        firsts = ["".join(words(cell)[:1]) for cell in row.cells[:50]]
        for sides in _ENDS:
            start, end = (next((c for c, word in enumerate(firsts) if word in side), -1) for side in sides)
            if min(start, end) >= 0 and _holds_ends(below, start, end) and not heads_matrix(row, below):
                return EdgeHeader(index + 1, row.cells, (start, end))
    return None


def infer_edge_header(table: Table) -> EdgeHeader | None:
    """Two columns of names followed by numbers, under other headings or none."""
    start = titles(table.head)
    first, *below = table.head[start:]
    left = next(column for column, cell in enumerate(first.cells) if cell)
    count = len(first.cells) - left - 2
    if count < 1 or not _holds_ends(below, left, left + 1):
        return None
    headed = not any(map(notation.is_number, first.cells[left:]))
    worded = mostly_words([row.at(left + 1) for row in below])
    if headed and not heads_matrix(first, below) and (worded or _lists_each_pair(below, left)):
        return EdgeHeader(start + 1, first.cells, (left, left + 1))
    if headed or not (worded or _is_numbered_list(table, [first, *below], left)):
        return None
    names = [table.source.stem + f"_{number + 1}" * (count > 1) for number in range(count)]
    return EdgeHeader(start, [""] * (left + 2) + names, (left, left + 1))


def _is_numbered_list(table: Table, rows: Sequence[Row], left: int) -> bool:
    """Whether rows of nothing but numbers are edges. Three edges with one cost each are square."""
    width = len(rows[0].cells)
    if any(len(row.cells) != width for row in rows) or not _lists_each_pair(rows, left):
        return False
    if len(rows) == width - left and len({row.cells[left + i] for i, row in enumerate(rows)}) > 1:
        raise table.source.error(
            "it is ambiguous whether this is a matrix or a list of edges. Add a header: the cities' names, "
            "or from, to and the objectives.",
            rows[0].line,
        )
    return len(rows) > width - left + 1


def _lists_each_pair(rows: Sequence[Row], left: int) -> bool:
    """Whether two columns of numbers go through the pairs of a few cities, as far as `rows` reach."""
    pairs = {frozenset(row.cells[left : left + 2]) for row in rows}
    if len(pairs) < max(3, len(rows) // 2):
        return False
    cities = frozenset[str]().union(*pairs)
    if len(rows) > HEAD // 2:
        runs = min(len({row.at(column) for row in rows}) for column in (left, left + 1))
        return runs < len(rows) // 4 and len(rows[0].cells) <= left + 2 + MAX_OBJECTIVES
    return sum(len(pair) == 2 for pair in pairs) == math.comb(len(cities), 2)


def _holds_ends(rows: Sequence[Row], start: int, end: int) -> bool:
    """Whether two columns hold names, both numbers or both not, and some of them twice."""
    starts, ends = ([key(row.at(column)) for row in rows] for column in (start, end))
    if not all(name and (is_whole(name) or not notation.is_number(name)) for name in starts[:2] + ends[:2]):
        return False
    alike = mostly_words(starts) == mostly_words(ends) or bool(set(starts) & set(ends))
    return alike and len({*starts, *ends}) < 2 * len(rows)
