"""Reads a table that is a cost matrix."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework.files import notation
from ntga_framework.files.cities import Cities, counts_up, key
from ntga_framework.files.directions import completed, is_one_way
from ntga_framework.files.frame import Frame, find_frame
from ntga_framework.files.grid import Grid, mostly_words
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.objective import Objective, require_matrices
from ntga_framework.files.options import Options
from ntga_framework.files.table import Table, require_width

_HEADERS = "A list of edges needs the headings from and to; places need x and y, or latitude and longitude."


class _Plan(NamedTuple):
    """The city of each row and of each column of costs."""

    cities: Cities
    rows: Sequence[int]
    columns: Sequence[int]


def read_matrix(table: Table, name: str, options: Options) -> Objective:
    grid = Grid(table)
    frame = find_frame(grid, options.numbered)
    header = grid.head[0].cells[frame.left and frame.corner :]
    top = Cities(grid.source, header, [grid.lines[0]] * len(header)) if frame.top else None
    left = Cities(grid.source, grid.side[frame.top :], grid.lines[frame.top :]) if frame.left else None
    plan = _by_name(top, left) if top and left else _by_position(grid, frame, top or left)
    require_matrices(grid.source, len(plan.cities))
    matrix = _costs(grid, frame, plan, options)
    if len(plan.cities) > min(len(plan.rows), len(plan.columns)) and top and left and not is_one_way(matrix):
        _refuse_mismatch(top, left)  # only a triangle can do without a first row or a last column
    line_of = dict(zip(plan.rows, grid.lines[frame.top :], strict=True))
    lines = [line_of.get(city, grid.lines[-1]) for city in range(len(plan.cities))]
    if len({cost for cost in matrix.diagonal().tolist() if cost == cost}) > 1:
        grid.source.warn("the costs from each city to itself differ. They are ignored.", lines[0])
    costs = completed(matrix, plan.cities, options.mirror, lines)
    _refuse_cut_end(grid, frame, plan)
    return Objective(name, plan.cities, lambda: costs)


def _by_name(top: Cities, left: Cities) -> _Plan:
    for named, counted in ((top, left), (left, top)):
        if mostly_words(named.names) and counts_up(counted.names) and len(named) == len(counted):
            return _Plan(named.checked(), range(len(named)), range(len(named)))
    top, left = top.checked(), left.checked()
    first, second = (top, left) if len(top.places.keys() - left.places) > 0 else (left, top)
    if key(left.names[0]) not in top.places:
        first, second = left, top
    extra = [place for name, place in second.places.items() if name not in first.places]
    if len(first) + len(extra) > min(len(top), len(left)) + 1:
        _refuse_mismatch(top, left)
    cities = Cities(
        top.source,
        [*first.names, *(second.names[place] for place in extra)],
        [*first.lines, *(second.lines[place] for place in extra)],
    )
    rows, columns = ([cities.places[name] for name in edge.places] for edge in (left, top))
    return _Plan(dataclasses.replace(cities, ordered=columns == sorted(columns)), rows, columns)


def _refuse_mismatch(top: Cities, left: Cities) -> None:
    if not top.places.keys() & left.places.keys():
        raise top.source.error(f"the rows and columns do not name the same cities. {_HEADERS}", top.lines[0])
    left.require_among(top, "the header")
    top.require_among(left, f"the rows, which end at line {left.lines[-1]} (is the file truncated?)")


def _by_position(grid: Grid, frame: Frame, named: Cities | None) -> _Plan:
    count = len(grid) - frame.top
    width = len(named) if named and frame.top else grid.width - frame.left
    lower = grid.lengths[frame.top :] == list(range(1 + frame.left, count + 1 + frame.left))
    upper = count > 1 and all(map(notation.is_blank, grid.side[frame.top + 1 :])) and not frame.left
    edge = grid.diagonal(frame.top)
    strict = (lower and not all(map(notation.is_void, edge))) or (upper and not any(edge))
    if named and frame.top and count == width - 1 and strict:
        return _Plan(named.checked(), range(lower, count + lower), range(width))  # a blank row is missing
    if count == width and (lower or upper) and _lacks_diagonal(grid, frame):
        grid.source.warn(f"the triangle has no diagonal, so it is read as {count + 1} cities.", grid.lines[0])
        return _Plan(
            Cities.unnamed(grid.source, count + 1), range(lower, count + lower), range(upper, count + upper)
        )
    if count != width and not (frame.left and count == width + 1):
        raise grid.source.error(
            f"a cost matrix must be square, but this has {count:,} rows of {width:,} costs. "
            f"Is the file truncated? {_HEADERS}",
            _odd_line(grid, frame),
        )
    return _Plan(named.checked() if named else Cities.unnamed(grid.source, count), range(count), range(count))


def _odd_line(grid: Grid, frame: Frame) -> int:
    """The line of the one row that is longer than the others, or else the last."""
    longest = [row for row in range(frame.top, len(grid)) if grid.lengths[row] == grid.width]
    return grid.lines[longest[0] if len(longest) == 1 else -1]


def _lacks_diagonal(grid: Grid, frame: Frame) -> bool:
    """Whether the longest side of a triangle holds costs. A row of blanks leaves no trace in a table."""
    edge = grid.diagonal(frame.top, frame.left)
    void = sum(map(notation.is_void, edge))
    if void == len(edge) or (frame.top and len(set(edge)) == 1):
        return False
    if frame.top or frame.left or 2 * void >= len(edge) or len(set(edge)) == 1:
        raise grid.source.error(
            "it is ambiguous whether this triangle includes its diagonal. Fill the diagonal with zeros, "
            "or name the cities along the top and the left.",
            grid.lines[0],
        )
    return True


def _refuse_cut_end(grid: Grid, frame: Frame, plan: _Plan) -> None:
    """A last row that alone lacks its diagonal may have lost digits of its last cost too."""
    ends_on_diagonal = list(plan.rows) == list(plan.columns)
    short = grid.lengths[-1] < frame.left + len(plan.columns)
    if ends_on_diagonal and short and all(grid.diagonal(frame.top, frame.left)[: len(plan.rows) - 1]):
        raise grid.source.error(
            "the last row ends before its diagonal. Is the file truncated?", grid.lines[-1]
        )


def _costs(grid: Grid, frame: Frame, plan: _Plan, options: Options) -> np.ndarray:
    """The matrix, with NaN where the table has no cost."""
    numbers = Numbers(grid.source, options, grid.separator, first=grid.indent + frame.left)
    own_column = {city: column for column, city in enumerate(plan.columns)}
    for number, city in enumerate(plan.rows, frame.top):
        row = grid[number]
        require_width(row, frame.left + len(plan.columns), grid.source)
        cells, own = row.cells[frame.left :], own_column.get(city, len(plan.cities))
        if own < len(cells) and notation.is_filler(cells[own]):
            cells[own] = ""
        numbers.add(row.line, cells)
    values, columns, start = numbers.values(), np.array(plan.columns), 0
    matrix = np.full((len(plan.cities),) * 2, np.nan, values.dtype)
    for city, length in zip(plan.rows, grid.lengths[frame.top :], strict=True):
        count = length - frame.left
        matrix[city, columns[:count]] = values[start : start + count]
        start += count
    return matrix
