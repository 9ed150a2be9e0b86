"""Reads a table with one row per edge: from, to, and a column per objective."""

import re
from array import array
from functools import partial

import numpy as np

from ntga_framework.files import notation
from ntga_framework.files.cities import Cities, is_whole, key
from ntga_framework.files.directions import completed
from ntga_framework.files.edge_header import EdgeHeader
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.objective import Objective, require_matrices
from ntga_framework.files.options import Options
from ntga_framework.files.source import quoted
from ntga_framework.files.table import Table, require_width, words
from ntga_framework.system import limits

_FEW_CITIES = 100
"""Past this, a sparse list is refused by its length, before a matrix is made for it."""

_NO_COSTS = {"", "#", "id", "index", "no", "no.", "nr", "note", "notes", "comment", "comments", "remarks"}
_IDENTIFIERS = (["id"], ["no"], ["nr"], ["code"], ["key"])
"""Last words of a heading, as in `route_id`."""


def read_edge_list(table: Table, header: EdgeHeader, column: str | None, options: Options) -> list[Objective]:
    """`column` chooses one objective by its heading."""
    columns = _cost_columns(table, header, column)
    limits.require_size(3, len(columns), str(table.source))
    numbers, roster = Numbers(table.source, options, table.separator, columns), _Roster(table)
    start, end = header.ends
    width, ends = len(header.headings), array("q")
    for row in table.rows(header.start):
        line, cells = row
        if len(cells) != width:
            require_width(row, width, table.source)
            cells = cells + [""] * (width - len(cells))
        roster.line = line
        a, b = roster[cells[start]], roster[cells[end]]
        if a != b:
            ends.extend((a, b))
            numbers.add(line, [cells[column] for column in columns])
    cities, pairs = roster.arranged(np.array(ends).reshape(-1, 2))
    if 4 * len(pairs) < len(cities) * (len(cities) - 1) and len(cities) > _FEW_CITIES:
        raise table.source.error(
            f"{len(pairs):,} edges leave most pairs of the {len(cities):,} cities missing. For a road "
            "network, give the cost of the shortest path between each pair."
        )
    require_matrices(table.source, len(cities), len(columns))
    values = numbers.values()
    if (blank := values != values).any():
        raise numbers.error(int(blank.argmax()), "the cost is missing. Is the file truncated?")
    _refuse_repeats(pairs, cities, numbers, len(columns))
    objectives = []
    for column_number, costs in zip(columns, values.reshape(-1, len(columns)).T, strict=True):
        matrix = np.full((len(cities), len(cities)), np.nan, values.dtype)
        matrix[pairs[:, 0], pairs[:, 1]] = costs
        matrix = completed(matrix, cities, options.mirror, cities.lines)
        objectives.append(Objective(header.headings[column_number], cities, partial(np.asarray, matrix)))
    return objectives


def _cost_columns(table: Table, header: EdgeHeader, chosen: str | None) -> list[int]:
    line, rows = table.head[max(header.start - 1, 0)].line, table.head[header.start :]
    others = {column: name for column, name in enumerate(header.headings) if column not in header.ends}
    if chosen is not None:
        columns = [column for column, name in others.items() if key(name) == key(chosen)]
        if len(columns) != 1:
            names = ", ".join(map(quoted, others.values()))
            raise table.source.error(f"no single column is named {quoted(chosen)}. There are: {names}.", line)
        return columns
    columns = []
    for column, name in others.items():
        cells = [row.at(column) for row in rows]
        if not name and column > min(header.ends) and any(cells):
            raise table.source.error("the column has no heading. Name its objective.", line, column)
        if key(name) in _NO_COSTS or words(name)[:1] in (["from"], ["to"]):
            continue
        if words(name)[-1:] in _IDENTIFIERS:
            table.source.warn(
                f"the column {quoted(name)} looks like a label, so it is not an objective.", line
            )
        elif any(map(notation.is_word, cells)) and not any(re.match(r"\W*\d", cell) for cell in cells):
            table.source.warn(f"the column {quoted(name)} holds text, so it is not an objective.", line)
        else:
            columns.append(column)
    if not columns:
        raise table.source.error("a list of edges needs a column of costs beside from and to.", line)
    return columns


def _refuse_repeats(pairs: np.ndarray, cities: Cities, numbers: Numbers, objectives: int) -> None:
    codes = pairs[:, 0] * len(cities) + pairs[:, 1]
    order = np.argsort(codes, kind="stable")
    repeats = np.flatnonzero(np.diff(codes[order]) == 0)
    if len(repeats):
        first, second = order[repeats[0] : repeats[0] + 2]
        earlier = numbers.line(first * objectives)
        a, b = (quoted(cities.names[city]) for city in pairs[first])
        raise cities.source.error(
            f"the edge from {a} to {b} is repeated from line {earlier}. List it once.",
            numbers.line(second * objectives),
        )


class _Roster(dict[str, int]):
    """Numbers the cities as they appear, under all their spellings."""

    def __init__(self, table: Table) -> None:
        self.source, self.line = table.source, 0
        self._places: dict[str, int] = {}
        self._names: list[str] = []
        self._lines: list[int] = []

    def __missing__(self, name: str) -> int:
        if not name:
            raise self.source.error("the edge lacks a city. Is the file truncated?", self.line)
        self[name] = self._places.setdefault(key(name), len(self._names))
        if self[name] == len(self._names):
            self._names.append(name)
            self._lines.append(self.line)
            limits.require_size(max(len(self._names), 3), 1, self.source.at(self.line) + ": the list so far")
        return self[name]

    def arranged(self, pairs: np.ndarray) -> tuple[Cities, np.ndarray]:
        """The cities, in the order of their numbers if they have such, and the edges between them."""
        if not all(map(is_whole, self._names)):
            in_order = bool((np.diff(pairs[:, 0] * len(self._names) + pairs[:, 1]) > 0).all())
            return Cities(self.source, self._names, self._lines, ordered=in_order), pairs
        order = sorted(range(len(self._names)), key=lambda city: int(key(self._names[city])))
        cities = Cities(self.source, [self._names[c] for c in order], [self._lines[c] for c in order])
        return cities, np.argsort(order)[pairs]
