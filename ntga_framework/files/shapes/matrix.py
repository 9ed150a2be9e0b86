"""Reads a table that is a cost matrix."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework.files import notation
from ntga_framework.files.checks import is_one_way
from ntga_framework.files.cities import Cities, counts_up, key, require_matrices
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.options import Options
from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.shapes import roles
from ntga_framework.files.shapes.edge_header import side
from ntga_framework.files.shapes.frame import Frame, find_frame
from ntga_framework.files.shapes.grid import Grid, mostly_words, titles
from ntga_framework.files.source import quoted, setting
from ntga_framework.files.table import Table, require_width
from ntga_framework.system import limits
from ntga_framework.system.errors import InputError


class _Plan(NamedTuple):
    """The city of each row and of each column of costs."""

    cities: Cities
    rows: Sequence[int]
    columns: Sequence[int]


def read_matrices(table: Table, name: str, options: Options) -> list[Reading]:
    """One matrix, or several side by side under two rows of headings."""
    start = titles(table.head)
    for top in range(min(start + 1, len(table.head) - 3)):
        if blocks := _blocks(table, top):
            limits.require_size(3, len(blocks), str(table.source))
            grid = Grid(table, table.short_rows(top), range(2**20))
            body = range(2 + _names_index(table, top), len(grid))
            index = table.head[top + 2].cells[0] if _names_index(table, top) else ""
            return [
                _read(grid.part([level, *body], [0, *columns]), title, title, index, options)
                for title, (level, columns) in blocks.items()
            ]
    caption = " ".join(cell for row in table.head[:start] for cell in row.cells)
    corner = table.head[start].cells[0]
    return [_read(Grid.of(table, start), name, f"{caption} {corner}", corner, options)]


def _blocks(table: Table, top: int) -> dict[str, tuple[int, list[int]]]:
    """Under each name in one of two header rows: which row names the cities, and the columns."""
    header, left = table.head[top : top + 2], {key(row.cells[0]) for row in table.head[top + 3 : top + 6]}
    for level in (1, 0):
        names, groups = header[level].cells, header[1 - level].cells
        if not left <= set(map(key, names[1:])) or not roles.holds_text(groups[1:]) or not groups[1]:
            continue
        blocks: dict[str, tuple[int, list[int]]] = {}
        title = ""
        for column in range(1, len(names)):
            title = header[1 - level].at(column) or title  # a merged cell leaves the rest blank
            blocks.setdefault(title, (level, []))[1].append(column)
        sizes = {len(columns) for _, columns in blocks.values()}
        repeated = len(blocks) > 1 or len(groups) == len(names) or _names_index(table, top)
        if repeated and len(sizes) == 1 and sizes.pop() == len(set(map(key, names[1:]))) > 2:
            return blocks
    return {}


def _names_index(table: Table, top: int) -> bool:
    """Whether the row below two of headings holds only the name of the index, as pandas writes it."""
    first, *others = table.head[top + 2].cells
    named = first in table.head[top].cells[1:] + table.head[top + 1].cells[1:]
    return not others and notation.is_word(first) and not named


def _read(grid: Grid, name: str, caption: str, corner: str, options: Options) -> Reading:
    grid, left_out = _without_margins(grid, options)
    frame = find_frame(grid, options.numbered)
    header = grid.head[0].cells[frame.left and frame.corner :]
    top = Cities(grid.source, header, [grid.lines[0]] * len(header)) if frame.top else None
    left = Cities(grid.source, grid.side[frame.top :], grid.lines[frame.top :]) if frame.left else None
    plan = _by_name(grid, top, left) if top and left else _by_position(grid, frame, top or left)
    roles.refuse_summary(top or plan.cities, options)
    require_matrices(grid.source, len(plan.cities))
    numbers = Numbers(
        grid.source, options, grid.table.separator, grid.columns[frame.left :], [caption], roads=True
    )
    matrix = _costs(grid, frame, plan, numbers)
    if len(plan.cities) > min(len(plan.rows), len(plan.columns)) and top and left and not is_one_way(matrix):
        _refuse_mismatch(top, left)  # only a triangle can do without a first row or a last column
    line_of = dict(zip(plan.rows, grid.lines[frame.top :], strict=True))
    lines = [line_of.get(city, grid.lines[-1]) for city in range(len(plan.cities))]
    if len({cost for cost in matrix.diagonal().tolist() if cost == cost}) > 1:
        if key(plan.cities.names[-1]) == "all" and options.totals is not False:
            raise grid.source.error(
                "'All' looks like a pivot table's margin. Delete it, or set instance.totals=false."
            )
        grid.source.warn("the costs from each city to itself differ. They are ignored.", lines[0])
    _refuse_cut_end(grid, frame, plan, options)
    unit = numbers.units[0] or notation.unit_in(name) or notation.unit_in(caption)
    named = ("without names", "named at the left", "named along the top", "named along the top and the left")
    turned = _is_turned(matrix, corner if frame.top and frame.left and frame.corner else "", grid, options)
    matrix, way = (matrix.T.copy(), "column to row") if turned else (matrix, "row to column")
    shape = f"a matrix {named[2 * frame.top + frame.left]}, from {way}"
    cities = dataclasses.replace(plan.cities, lines=lines) if top or left else plan.cities
    return Reading(shape, cities, [Objective(name, lambda: matrix, unit=unit)], left_out=left_out)


def _is_turned(matrix: np.ndarray, corner: str, grid: Grid, options: Options) -> bool:
    """Whether edges leave the column's stop. A pivot table's corner names its rows; `To/From` may not."""
    if (given := [key(str(end)) for end in options.from_to or ()]) and {*given} == {"rows", "columns"}:
        options.found |= {("from_to", end) for end in options.from_to or ()}
        return given[0] == "columns"
    sides = [end for end in map(side, notation.words(corner)) if end is not None]
    if sides[:1] != [1] or not ((matrix != matrix.T) & (matrix == matrix) & (matrix.T == matrix.T)).any():
        return False
    turned = sides == [1] and corner[-1].isalnum()
    ends = ["columns", "rows"] if turned else ["rows", "columns"]
    grid.source.warn(
        f"the corner says {quoted(corner)}, and edges are taken to run from {ends[0]} to {ends[1]}. To "
        f"confirm or reverse that, set {setting('from_to', ends)}."
    )
    return turned


def _without_margins(grid: Grid, options: Options) -> tuple[Grid, list[str]]:
    """Takes off a last row and a last column of totals, as pivot tables have them."""
    rows, width = len(grid), grid.width
    if options.totals is False or min(rows, width) < 4 or notation.is_number(grid.side[0]):
        return grid, []
    last, heading = grid[rows - 1], grid.head[0].at(width - 1)
    corner, diagonal = notation.value(last.at(width - 1)), grid.diagonal(1, 1)[: min(rows, width) - 2]
    if abs(rows - width) > 1 or (
        rows == width and (not corner > 0 or corner in map(notation.value, diagonal))
    ):
        return grid, []
    margins: dict[str, tuple[str, Sequence[Sequence[str]]]] = {}
    if rows <= width and key(heading) not in map(key, grid.side[: rows - (rows == width)]):
        margins["column"] = heading, [[row.at(c) for c in range(1, width)] for row in grid.head[1:4]]
    if rows >= width and key(last.cells[0]) not in map(key, grid.head[0].cells[: width - (rows == width)]):
        margins["row"] = (
            last.cells[0],
            list(zip(*(map(grid[r].at, (1, 2, 3)) for r in range(1, rows)), strict=True)),
        )
    notes = []
    for kind, (label, cells) in margins.items():
        values = np.array([[notation.value(cell) for cell in line] for line in cells])
        summary = roles.summary_of(values[:, :-1], values[:, -1])
        if notation.is_word(label) and (summary or roles.names_summary(label) or key(label) == "all"):
            notes.append(f"the {kind} {quoted(label)} ({summary or 'totals'})")
    if len(notes) < 1 + (rows == width):
        return grid, []
    if not options.totals:
        grid.source.warn(f"left out {' and '.join(notes)}. If that is a city, set instance.totals=false.")
    inner = grid.part(range(rows - ("row" in margins)), range(width - ("column" in margins)))
    inner, more = (inner, []) if rows == width else _without_margins(inner, options)
    return inner, notes + more


def _no_shape(grid: Grid, fault: str, line: int) -> InputError:
    first = ", ".join(map(quoted, grid.head[0].cells[:5])) + ", ..." * (grid.lengths[0] > 5)
    return grid.source.error(
        f"no shape fits this table of {len(grid):,} rows and {grid.width:,} columns, which begins {first}. "
        f"{fault} A list of edges needs the headings from and to, or instance.from_to; places need x and y, "
        "latitude and longitude, or instance.axes; a table of jobs needs instance=flow_shop.",
        line,
    )


def _by_name(grid: Grid, top: Cities, left: Cities) -> _Plan:
    for named, counted in ((top, left), (left, top)):
        if mostly_words(named.names) and counts_up(counted.names) and len(named) == len(counted):
            return _Plan(named.checked(), range(len(named)), range(len(named)))
    if not top.places.keys() & left.places.keys():
        raise _no_shape(grid, "In a matrix the rows and columns name the same cities.", grid.lines[0])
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
        fault = f"a cost matrix must be square, but this has {count:,} rows of {width:,} costs."
        if count < width and all(map(notation.is_void, grid.diagonal(frame.top, frame.left))):
            raise grid.source.error(f"{fault} Is the file truncated?", _odd_line(grid, frame))
        raise _no_shape(grid, fault.capitalize(), _odd_line(grid, frame))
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


def _refuse_cut_end(grid: Grid, frame: Frame, plan: _Plan, options: Options) -> None:
    """A last row that alone lacks its diagonal may have lost digits of its last cost too."""
    ends_on_diagonal = list(plan.rows) == list(plan.columns)
    lacking = frame.left + len(plan.columns) - grid.lengths[-1]
    short = lacking == 1 or (lacking > 1 and bool(options.mirror or options.closes_blanks))
    if ends_on_diagonal and short and all(grid.diagonal(frame.top, frame.left)[: len(plan.rows) - 1]):
        raise grid.source.error(
            "the last row ends before its diagonal. Is the file truncated?", grid.lines[-1]
        )


def _costs(grid: Grid, frame: Frame, plan: _Plan, numbers: Numbers) -> np.ndarray:
    """The matrix, with NaN where the table has no cost."""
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
