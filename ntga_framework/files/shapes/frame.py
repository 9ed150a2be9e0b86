"""Tells whether a matrix has city names along its top and its left, even if the names are numbers."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from ntga_framework.files import notation
from ntga_framework.files.cities import counts_up, is_whole, key
from ntga_framework.files.notation import value, words
from ntga_framework.files.shapes.grid import Grid, mostly_words
from ntga_framework.system.errors import InputError

_CAPTIONS = {"city", "from", "name", "id", "node", "stop", "place"}
_NO_ACCIDENT = 5
"""So many costs are unlikely to stand in rising order by chance."""


class Frame(NamedTuple):
    top: bool
    left: bool
    corner: bool = True
    """Whether the top row has a cell above the names at the left. R writes none."""


_BARE, _BOTH = Frame(False, False), Frame(True, True)


def find_frame(grid: Grid, numbered: bool | None) -> Frame:
    corner, *across = top = grid.head[0].cells
    down = grid.side[1:]
    worded_top, worded_side = mostly_words(across), mostly_words(down)
    cornerless = worded_top or len(top) == grid.width - 1
    if corner and cornerless and sorted(map(key, top)) == sorted(map(key, down)):
        return Frame(True, True, corner=False)
    if worded_top and worded_side:
        return _BOTH
    if worded_top or worded_side:
        # pandas counts along the other edge unless told not to.
        counted = len(top) == len(grid) and counts_up(down if worded_top else across)
        both = not corner or (counted and _all_void(grid.diagonal(1, 1)))
        return _BOTH if both else Frame(worded_top, worded_side)
    if numbered is False:
        return _BARE
    return _one_numbered_edge(grid, numbered) or (_BOTH if numbered or _both_numbered(grid) else _BARE)


def _one_numbered_edge(grid: Grid, numbered: bool | None) -> Frame | None:
    top = grid.head[0].cells
    if len(grid) == grid.width + 1 and _could_be_names(top) and (numbered or _all_void(grid.diagonal(1, 0))):
        return Frame(True, False)
    if grid.width == len(grid) + 1 and _could_be_names(grid.side):
        if numbered or (_rising(grid.side) and _all_void(grid.diagonal(0, 1))):
            return Frame(False, True)
        if _all_void(grid.diagonal(0, 1)):
            raise _doubt(grid)  # a matrix that has lost its first row looks the same
    return None


def _both_numbered(grid: Grid) -> bool:
    corner, *across = top = grid.head[0].cells
    down, diagonal = grid.side[1:], grid.diagonal(1, 1)
    uneven = len(set(diagonal)) > 1
    if notation.is_number(corner):
        if uneven and (_stands_apart(top, grid) or _stands_apart(grid.side, grid)):
            raise _doubt(grid)
    elif {key(cell) for cell in across if notation.is_word(cell)} & set(map(key, down)):
        return True
    if not (any(across) and any(down) and (_could_be_names(across) or _could_be_names(down))):
        return bool(_CAPTIONS.intersection(words(corner)))
    if notation.is_number(corner):
        if uneven and across != down and sorted(across) == sorted(down):
            raise _doubt(grid)
        if _consecutive(across) and not (counts_up(across) and _obeys_triangle_inequality(grid)):
            _read_as_costs(grid, unless=len(across) >= _NO_ACCIDENT)
        return False
    if _CAPTIONS.intersection(words(corner)):
        return True
    fillers = [notation.is_filler(cell) for cell in diagonal]
    if notation.is_word(corner) or not any(fillers) or (not all(fillers) and across != down):
        if not _rising(across) and _obeys_triangle_inequality(grid):
            raise _doubt(grid)  # it may be only the corner that is spoilt
        return True
    return _names_despite_blank_diagonal(grid, across, down)


def _names_despite_blank_diagonal(grid: Grid, across: list[str], down: list[str]) -> bool:
    """The corner is as blank as the diagonal, so only the values can tell."""
    if counts_up(across) and len(across) > 3 and not _obeys_triangle_inequality(grid):
        grid.source.warn(
            "the first row and column are read as names. If they are costs, set instance.numbered=false.",
            grid.lines[0],
        )
        return True
    _read_as_costs(grid, unless=_stands_apart(across, grid) or _stands_apart(down, grid))
    return False


def _stands_apart(edge: Sequence[str], grid: Grid) -> bool:
    """Whether the numbers along an edge look more like names than like the costs inside."""
    if not _could_be_names(edge):
        return False
    inner = [value(cell) for row in grid.head[1:] for cell in row.cells[1:50] if notation.is_number(cell)]
    outsized = min(map(value, edge)) > 2 * max(inner, default=0)
    padded = any(cell[0] == "0" and len(key(cell)) > 1 for cell in edge)
    return outsized or padded or _consecutive(edge) or (len(edge) >= _NO_ACCIDENT and _rising(edge))


def _obeys_triangle_inequality(grid: Grid) -> bool:
    """Whether the first row behaves like distances from one more city, give or take rounding."""
    first = [value(cell) for cell in grid.head[0].cells[: len(grid.head)]]
    return all(
        abs(first[a] - first[b]) - 1 <= value(grid.head[a].at(b)) <= first[a] + first[b] + 1
        for a, b in itertools.permutations(range(1, len(first)), 2)
    )


def _all_void(cells: Sequence[str]) -> bool:
    return all(map(notation.is_void, cells))


def _could_be_names(cells: Sequence[str]) -> bool:
    distinct = len(set(map(key, cells))) == len(cells) >= 3
    return distinct and all(is_whole(cell) or notation.is_word(cell) for cell in cells)


def _rising(cells: Sequence[str]) -> bool:
    return not any(a >= b for a, b in itertools.pairwise(map(value, cells)))


def _consecutive(cells: Sequence[str]) -> bool:
    return all(b - a == 1 for a, b in itertools.pairwise(map(value, cells)))


def _read_as_costs(grid: Grid, unless: bool) -> None:
    if unless:
        raise _doubt(grid)
    grid.source.warn(
        "the first row and column are read as costs. If they name cities, set instance.numbered=true.",
        grid.lines[0],
    )


def _doubt(grid: Grid) -> InputError:
    return grid.source.error(
        "it is ambiguous whether the numbers in the first row or column are city names or costs. For names, "
        "write 'city' in the corner or set instance.numbered=true; for costs, set instance.numbered=false.",
        grid.lines[0],
    )
