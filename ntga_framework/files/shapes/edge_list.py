"""Reads a table with one row per edge: from, to, and a column per objective."""

import math
import re
from array import array
from collections.abc import Sequence
from functools import partial

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files import notation
from ntga_framework.files.cities import Cities, is_whole, key, require_matrices
from ntga_framework.files.notation import words
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.options import Options
from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.shapes import columns as evidence
from ntga_framework.files.shapes.edge_header import EdgeHeader, side
from ntga_framework.files.source import quoted, setting
from ntga_framework.files.table import Row, Table, require_width
from ntga_framework.system import limits

_FEW_CITIES = 100
"""Past this, a sparse list is refused by its length, before a matrix is made for it."""

_BACK = {"reverse", "rev", "back", "backward", "return"}
_REMARKS = {"note", "notes", "comment", "comments", "remarks"}
_NO_COSTS = {"speed", "maxspeed", "kmh", "kph", "mph", "lanes", "oneway", "year", "shape"}
_COUNTER, _TEXT = "numbers the rows", "text"


def read_edge_list(table: Table, header: EdgeHeader, options: Options) -> Reading:
    source, headings = table.source, header.headings
    found = [evidence.find(headings, wanted) for wanted in options.costs or ()]
    chosen = [column for column in found if column is not None and column not in header.ends]
    left_out = {
        column: why
        for column in range(len(headings))
        if column not in (*header.ends, *chosen) and (why := _by_heading(table, header, column))
    }
    backs = _ways_back(headings, [c for c in range(len(headings)) if c not in (*header.ends, *left_out)], chosen)
    costs = chosen or [c for c in range(len(headings)) if c not in (*header.ends, *left_out, *backs.values())]
    if not costs:
        raise source.error(
            "a list of edges needs a column of costs beside from and to. Name it with instance.costs=[HEADING].",
            table.head[max(header.start - 1, 0)].line,
        )
    read = list(dict.fromkeys([*costs, *(backs[column] for column in costs if column in backs)]))
    numbers = Numbers(source, options, table.separator, read, [headings[c] for c in read], roads=True)
    cities, pairs, rows, layout = _edges(table, header, read, numbers, options)
    values = dict(zip(read, numbers.values().reshape(-1, len(read)).T, strict=True))
    if chosen:
        left_out = {c: "not asked for" for c in range(len(headings)) if c not in (*header.ends, *read)}
    else:
        costs = _by_values(table, header, {c: values[c].astype(float) for c in costs}, pairs, rows, left_out)
    require_matrices(source, len(cities), len(costs))
    objectives = []
    for column in costs:
        own = [column, backs[column]] if column in backs else [column]
        edges = _directed(pairs, [values[c] for c in own], [read.index(c) for c in own], cities, numbers, options)
        origin = ", and ".join(f"column {c + 1}" + " for the way back" * (c != column) for c in own)
        unit = numbers.units[read.index(column)] or notation.unit_in(headings[column])
        matrix = partial(_matrix, len(cities), *edges)
        objectives.append(Objective(_name(table, header, column), matrix, origin, unit, (headings[column], str(column + 1))))
    start, end = (evidence.titled(headings, column) for column in header.ends)
    if header.guessed and any(headings[c] for c in header.ends) and 2 * len(pairs) > len(cities) * (len(cities) - 1):
        ends = setting("from_to", [headings[c] or str(c + 1) for c in header.ends])
        source.warn(f"edges are taken to run from {start} to {end}. To confirm or reverse that, set {ends}.")
    notes = [f"{evidence.titled(headings, c)} ({why})" for c, why in sorted(left_out.items()) if why != "empty"]
    return Reading(f"a list of {len(pairs):,} edges from {start} to {end}", cities, objectives, "missing", layout, notes)


def _by_heading(table: Table, header: EdgeHeader, column: int) -> str | None:
    """Why a column is no cost, as far as its heading and its first cells tell."""
    heading, cells = header.headings[column], [row.at(column) for row in table.head[header.start :]]
    if not any(cells) and not evidence.names_cost(heading):
        return "empty"
    if evidence.holds_text(cells) or key(heading) in _REMARKS:
        if any(re.match(r"\W*\d", cell) for cell in cells) and evidence.names_cost(heading):
            return None  # to be refused by the cell that is no number
        return _TEXT
    if not heading and column > min(header.ends):
        line = table.head[max(header.start - 1, 0)].line
        raise table.source.error("the column has no heading. Name its objective.", line, column)
    if evidence.names_label(heading):
        return "a label" if words(heading) not in ([], ["id"], ["unnamed"], ["index"], ["no"], ["nr"]) else _COUNTER
    if words(heading)[:1] in (["from"], ["to"]) or (notation.axis(heading) and side(heading) is not None):
        return "belongs to a stop"
    return None


def _by_values(
    table: Table,
    header: EdgeHeader,
    values: dict[int, np.ndarray],
    pairs: np.ndarray,
    rows: int,
    left_out: dict[int, str],
) -> list[int]:
    """The columns that are costs. Adds the others to `left_out`, and warns of each doubt."""
    headings = header.headings
    doubts = {c: why for c in values if (why := _pattern(headings[c], values[c], pairs, rows))}
    for column in values:
        if column < min(header.ends) and max(values) > max(header.ends) and not evidence.names_cost(headings[column]):
            doubts.setdefault(column, "stands before the stops, like a label")
    dropped = [c for c in doubts if not evidence.names_cost(headings[c]) or _is_no_cost(headings[c])]
    costs = [c for c in values if c not in dropped] or list(values)
    left_out |= {c: doubts[c] for c in values if c not in costs}
    for column in costs if len(costs) > 2 and len(pairs) >= evidence.ENOUGH else ():
        others = np.column_stack([values[c][:100] for c in costs if c != column])
        if evidence.summary_of(others, values[column][:100]) == "sums":
            doubts[column] = "is the sum of the others"
    settle = setting("costs", [headings[c] for c in costs])
    guessed = [f"{evidence.titled(headings, c)} ({why})" for c, why in sorted(left_out.items()) if why not in (_TEXT, _COUNTER, "empty")]
    guessed += [f"{evidence.titled(headings, c)} ({_COUNTER})" for c in values if left_out.get(c) == _COUNTER]
    if guessed:
        table.source.warn(f"not taken as costs: {', '.join(guessed[:10])}. To choose the costs, set {settle}.")
    for column in costs:
        if column in doubts and len(pairs) >= evidence.ENOUGH and len(values) > 1:
            table.source.warn(
                f"{evidence.titled(headings, column)} is taken as a cost, though it {doubts[column]}. "
                f"To choose the costs, set {settle}."
            )
    return costs


def _is_no_cost(heading: str) -> bool:
    return not _NO_COSTS.isdisjoint(words(heading)) or side(heading) is not None or bool(notation.axis(heading))


def _pattern(heading: str, values: np.ndarray, pairs: np.ndarray, rows: int) -> str | None:
    """What the values do that costs would not."""
    if evidence.counts_rows(values, rows):
        return _COUNTER
    if not _NO_COSTS.isdisjoint(words(heading)):
        return "describes the road"
    if len(values) >= evidence.ENOUGH or _is_no_cost(heading):
        if any(evidence.constant_within(values, stops) for stops in pairs.T):
            return "never varies" if (values == values[0]).all() else "belongs to a stop"
    return "ranks the edges of each stop" if any(evidence.ranks_within(values, s) for s in pairs.T) else None


def _ways_back(headings: Sequence[str], numeric: Sequence[int], chosen: Sequence[int]) -> dict[int, int]:
    """For a column such as `cost`, the one such as `reverse_cost`."""
    forward = {tuple(word for word in words(headings[c]) if word != "forward"): c for c in numeric}
    backs = {}
    for column in numeric:
        rest = tuple(word for word in words(headings[column]) if word not in _BACK)
        if forward.get(rest, column) != column and rest != tuple(words(headings[column])) and column not in chosen:
            backs[forward[rest]] = column
    return backs


def _edges(
    table: Table, header: EdgeHeader, read: Sequence[int], numbers: Numbers, options: Options
) -> tuple[Cities, np.ndarray, int, Layout | None]:
    """Adds the costs to `numbers`. Returns the cities, each edge's two, the count of rows, and their places."""
    (start, end), roster = header.ends, _Roster(table)
    width, ends, rows = len(header.headings), array("q"), 0
    for rows, row in enumerate(table.rows(header.start), 1):  # noqa: B007
        line, cells = row
        if len(cells) != width:
            require_width(row, width, table.source)
            cells += [""] * (width - len(cells))
        roster.row = row
        a, b = roster[cells[start]], roster[cells[end]]
        if a != b:
            ends.extend((a, b))
            numbers.add(line, [cells[column] for column in read])
    cities, pairs = roster.arranged(np.array(ends).reshape(-1, 2))
    require_matrices(table.source, len(cities))
    sparse = 4 * len(pairs) < len(cities) * (len(cities) - 1) and len(cities) > _FEW_CITIES
    if not len(pairs) or (sparse and options.closed != "missing"):
        raise table.source.error(
            f"{len(pairs):,} edges leave most pairs of the {len(cities):,} cities missing. For a road network, "
            "give the cost of the shortest path between each pair. If no other roads may be used, set "
            "instance.closed=missing."
        )
    return cities, pairs, rows, _layout(header, cities, roster)


def _layout(header: EdgeHeader, cities: Cities, roster: "_Roster") -> Layout | None:
    """From columns such as `origin_lat`, in the row that first names each city."""
    axes = {(side(heading), notation.axis(heading)): c for c, heading in enumerate(header.headings)}
    for system in (("longitude", "latitude"), ("x", "y")):
        if all((end, axis) in axes for end in (0, 1) for axis in system):
            rows = [(name, roster.first_rows[name]) for name in cities.places]
            cells = [row.cells[axes[int(key(row.cells[header.ends[0]]) != name), axis]] for name, row in rows for axis in system]
            points = np.array([notation.value(cell.replace(",", ".")) for cell in cells]).reshape(-1, 2)
            if (np.abs(points) <= (1e100 if "x" in system else (360, 90))).all():
                return Layout(points, "x" not in system)
    return None


def _directed(
    pairs: np.ndarray, values: list[np.ndarray], places: list[int], cities: Cities, numbers: Numbers, options: Options
) -> tuple[np.ndarray, np.ndarray]:
    """The cell in a flat matrix and the cost of each edge, and of its way back if `values` has that too."""
    size = len(cities)
    cells = np.concatenate([pairs @ (size, 1), pairs @ (1, size)][: len(values)])
    costs = np.concatenate(values)

    def index(edge: int) -> int:
        return edge % len(pairs) * len(numbers.units) + places[edge // len(pairs)]

    if (blank := costs != costs).any():
        if not options.closes_blanks:
            cause = "the cost is missing. Is the file truncated? If there is no road, set instance.closed=blank."
            raise numbers.error(index(int(blank.argmax())), cause)
        costs[blank] = math.inf
    order = np.argsort(cells, kind="stable")
    repeats = np.flatnonzero(np.diff(cells[order]) == 0)
    if len(repeats := repeats[(costs[order[repeats]] != costs[order[repeats + 1]]) | (len(values) == 1)]):
        first, second = sorted(numbers.line(index(edge)) for edge in order[repeats[0] : repeats[0] + 2])
        a, b = (quoted(cities.names[city]) for city in divmod(cells[order[repeats[0]]], size))
        raise cities.source.error(f"the edge from {a} to {b} is repeated from line {first}. List it once.", second)
    return cells, costs


def _matrix(size: int, cells: np.ndarray, costs: np.ndarray) -> np.ndarray:
    matrix = np.full(size * size, np.nan, costs.dtype)
    matrix[cells] = costs
    return matrix.reshape(size, size)


def _name(table: Table, header: EdgeHeader, column: int) -> str:
    """The heading, less a notation that the costs no longer have. pandas heads a nameless column 0."""
    heading = header.headings[column]
    if notation.clock_in(heading) and table.head[header.start].at(column).count(":") == 1:
        return re.sub(r"\s*[(\[][^()]{0,9}:.{0,9}[)\]]$", "", heading) or heading
    return table.source.stem if heading == "0" and not any(map(side, header.headings)) else heading


class _Roster(dict[str, int]):
    """Numbers the cities as they appear, under all their spellings."""

    def __init__(self, table: Table) -> None:
        self.source, self.row = table.source, table.head[0]
        self.first_rows: dict[str, Row] = {}
        self._places: dict[str, int] = {}
        self._names: list[str] = []

    def __missing__(self, name: str) -> int:
        if not name:
            raise self.source.error("the edge lacks a city. Is the file truncated?", self.row.line)
        self[name] = self._places.setdefault(key(name), len(self._names))
        if self[name] == len(self._names):
            self._names.append(name)
            self.first_rows[key(name)] = self.row
            limits.require_size(max(len(self._names), 3), 1, self.source.at(self.row.line) + ": the list so far")
        return self[name]

    def arranged(self, pairs: np.ndarray) -> tuple[Cities, np.ndarray]:
        """The cities, in the order of their numbers if they have such, and the edges between them."""
        lines = [row.line for row in self.first_rows.values()]
        if not all(map(is_whole, self._names)):
            in_order = bool((np.diff(pairs[:, 0] * len(self._names) + pairs[:, 1]) > 0).all())
            return Cities(self.source, self._names, lines, ordered=in_order), pairs
        order = sorted(range(len(self._names)), key=lambda city: int(key(self._names[city])))
        cities = Cities(self.source, [self._names[c] for c in order], [lines[c] for c in order])
        return cities, np.argsort(order)[pairs]
