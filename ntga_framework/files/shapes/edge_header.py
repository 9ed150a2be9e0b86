"""Recognises a table that is a list of edges."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ntga_framework.files import notation
from ntga_framework.files.cities import is_whole, key
from ntga_framework.files.notation import words
from ntga_framework.files.options import Options
from ntga_framework.files.shapes import roles
from ntga_framework.files.shapes.grid import heads_matrix, indent, mostly_words, titles
from ntga_framework.files.table import HEAD, Row, Table
from ntga_framework.system.limits import MAX_OBJECTIVES

_ENDS = (
    ({"from"}, {"to"}),
    ({"origin", "orig", "source", "src", "start"}, {"destination", "dest", "dst", "target", "end"}),
    ({"i", "u"}, {"j", "v"}),
)
_SIDES = (
    re.compile(
        "(from|origin|orig|source|src|start|input|von|origen|origine|departure)(o?id|node|name|city|stop)?"
    ),
    re.compile(
        "(to|destination|dest|dst|target|end|near|nach|ziel|destino|arrival)(o?id|node|name|city|stop)?"
    ),
)


class EdgeHeader(NamedTuple):
    start: int
    """The index of the first edge's row."""
    headings: list[str]
    ends: tuple[int, int]
    guessed: bool = False
    """Whether only their order tells which end is the start."""


def side(heading: str) -> int | None:
    """0 if the heading speaks of an edge's start, 1 if of its end."""
    sides = {end for end in (0, 1) for word in words(heading) if _SIDES[end].fullmatch(word)}
    return sides.pop() if len(sides) == 1 else None


def find_edge_header(table: Table, options: Options) -> EdgeHeader | None:
    """A header with the columns that the user named, with from and to, or with words that mean the same."""
    for index, row in table.possible_headers() if options.from_to else ():
        start, end = (roles.find(row.cells[:HEAD], wanted) for wanted in options.from_to or ())
        below = table.head[index + 1 :]
        if start is None or end is None or heads_matrix(row, below) or not _holds_ends(below, start, end):
            continue
        if len(row.cells) >= len(below[0].cells):
            options.found |= {("from_to", wanted) for wanted in options.from_to or ()}
            return _header(table, index, (start, end), guessed=False)
    for index, row in table.possible_headers():
        below = table.head[index + 1 :]
        for ends in _named_ends(row.cells[:HEAD]):
            merged = table.source.sheet is not None
            if _holds_ends(below, *ends, merged) and not heads_matrix(row, below):
                return EdgeHeader(index + 1, row.cells, ends)
    return None


def _named_ends(headings: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The pairs of columns whose headings say that they are the ends, the likeliest first."""
    named = {c: heading for c, heading in enumerate(headings) if not notation.axis(heading)}
    tiers = [[[c for c in named if set(words(named[c])[:1]) & end] for end in ends] for ends in _ENDS]
    tiers.append([[c for c in named if side(named[c]) == end] for end in (0, 1)])
    for starts, ends in tiers:
        yield from itertools.product(starts[:3], ends[:3])


def infer_edge_header(table: Table) -> EdgeHeader | None:
    """Two columns of names followed by numbers, under other headings or none, perhaps after row numbers."""
    start = titles(table.head)
    first, *below = table.head[start:]
    if not below or heads_matrix(first, below):
        return None
    left = min(map(indent, below))
    while _numbers_rows(first, below, left):
        left += 1
    if len(first.cells) < left + 3 or not _holds_ends(below, left, left + 1):
        return None
    header = _header(table, start, (left, left + 1), guessed=True)
    if mostly_words([row.at(left + 1) for row in below]):
        return header
    listed = (
        _lists_each_pair(below, left)
        if header.start > start
        else _is_numbered_list(table, [first, *below], left)
    )
    return header if listed else None


def _numbers_rows(first: Row, below: Sequence[Row], column: int) -> bool:
    """Whether a column of distinct whole numbers is followed by two of names, or two headed by words."""
    cells = [row.at(column) for row in below]
    if len(set(cells)) < len(cells) or not all(map(is_whole, cells)):
        return False
    labelled = roles.Field(column, first.at(column), cells).names_label and all(
        notation.is_word(first.at(column + c)) for c in (1, 2)
    )
    return labelled or all(mostly_words([row.at(column + c) for row in below]) for c in (1, 2))


def _header(table: Table, index: int, ends: tuple[int, int], guessed: bool) -> EdgeHeader:
    """The row is a header if it has no number, or if its ends name no city. Else the file names the costs."""
    first, *below = table.head[index:]
    cities = {key(row.at(end)) for row in below for end in ends}
    strange = all(key(first.at(end)) not in cities and not notation.is_number(first.at(end)) for end in ends)
    if not any(map(notation.is_number, first.cells)) or (strange and first.cells[-1] == "0"):
        return EdgeHeader(index + 1, first.cells, ends, guessed)
    costs = [c for c in range(min(ends) if guessed else 0, len(first.cells)) if c not in ends]
    names = {c: table.source.stem + f"_{number}" * (len(costs) > 1) for number, c in enumerate(costs, 1)}
    return EdgeHeader(index, [names.get(c, "") for c in range(len(first.cells))], ends, guessed)


def _is_numbered_list(table: Table, rows: Sequence[Row], left: int) -> bool:
    """Whether rows of nothing but numbers are edges. Three edges with one cost each are square."""
    width = len(rows[0].cells)
    if any(len(row.cells) != width for row in rows) or not _lists_each_pair(rows, left):
        return False
    if len(rows) == width - left and len({row.cells[left + i] for i, row in enumerate(rows)}) > 1:
        raise table.source.error(
            "it is ambiguous whether this is a matrix or a list of edges. Add a header: the cities' names, "
            "or from, to and the objectives. For edges, 'instance.from_to=[1,2]' does too.",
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


def _holds_ends(rows: Sequence[Row], start: int, end: int, merged: bool = False) -> bool:
    """Whether two columns hold names, both numbers or both not, and some of them twice."""
    starts, ends = ([row.at(column) for row in rows] for column in (start, end))
    for row in range(1, len(starts)) if merged else ():
        starts[row] = starts[row] or starts[row - 1]
    if not all(name and (is_whole(name) or not notation.is_number(name)) for name in starts[:2] + ends[:2]):
        return False
    first, second = set(map(key, starts)), set(map(key, ends))
    alike = mostly_words(starts) == mostly_words(ends) or bool(first & second)
    return alike and len(first | second) < 2 * len(rows)
