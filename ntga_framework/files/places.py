"""Reads a table with one row per city and its coordinates."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files import distances, notation
from ntga_framework.files.cities import Cities
from ntga_framework.files.grid import heads_matrix
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.objective import Objective, require_matrices
from ntga_framework.files.options import Options
from ntga_framework.files.table import Row, Table, require_width, words

_AXES = {
    **dict.fromkeys(("x", "xcoord", "easting"), "x"),
    **dict.fromkeys(("y", "ycoord", "northing"), "y"),
    **dict.fromkeys(("z", "zcoord"), "z"),
    **dict.fromkeys(("lon", "lng", "long", "longitude"), "longitude"),
    **dict.fromkeys(("lat", "latitude"), "latitude"),
}
_SYSTEMS = (["x", "y"], ["x", "y", "z"], ["longitude", "latitude"])
_RANGES = {"longitude": 360, "latitude": 90}
_NAMES = ("name", "label", "stop", "place", "location", "site", "customer", "city", "town", "node", "id")


class PlaceHeader(NamedTuple):
    index_in_head: int
    axes: list[tuple[str, int]]
    """Each coordinate's name and column."""


def find_place_header(table: Table) -> PlaceHeader | None:
    for index, row in table.possible_headers():
        named = [(_axis(cell), column) for column, cell in enumerate(row.cells[:100])]
        axes = [(axis, column) for axis, column in named if axis]
        found = {axis for axis, _ in axes}
        if any(found.issuperset(system) for system in _SYSTEMS) and not heads_matrix(
            row, table.head[index + 1 :]
        ):
            return PlaceHeader(index, axes)
    return None


def _axis(heading: str) -> str | None:
    """The coordinate in a heading such as `X (km)` or `stop_lat`."""
    parts = words(heading)
    return next((_AXES[word] for word in parts[:2] if word in _AXES), None) if len(parts) <= 3 else None


def read_places(table: Table, header: PlaceHeader, name: str, options: Options) -> Objective:
    source, headings = table.source, table.head[header.index_in_head]
    system = next((s for s in _SYSTEMS if sorted(s) == sorted(axis for axis, _ in header.axes)), None)
    if system is None:
        raise source.error(
            "several columns could be the coordinates, which is ambiguous. Keep one x and one y, or one "
            "latitude and one longitude.",
            headings.line,
        )
    columns, geographic = [dict(header.axes)[axis] for axis in system], "latitude" in system
    numbers, rows = Numbers(source, options, table.separator, columns), []
    for row in table.short_rows(header.index_in_head + 1):
        require_width(row, len(headings.cells), source)
        numbers.add(row.line, [row.at(column) for column in columns])
        rows.append(row)
    require_matrices(source, len(rows))
    points = numbers.values(grouped=not geographic).astype(float).reshape(-1, len(columns))
    ranges = [_RANGES.get(axis, 1e100) for axis in system]
    if (wrong := ~(np.abs(points) <= ranges)).any():
        index = int(wrong.argmax())
        axis, value = index % len(system), points.flat[index]
        fault = "is missing" if np.isnan(value) else f"{value:g} is not within {ranges[axis]:g} of zero"
        raise numbers.error(index, f"the {system[axis]} {fault}. Every row must be a city with its place.")
    column = _name_column(headings, rows, columns)
    cities = Cities.unnamed(source, len(rows))
    if column is not None:
        cities = Cities(source, [row.at(column) for row in rows], [row.line for row in rows]).checked()
    metric = distances.great_circle if geographic else distances.straight
    return Objective(
        name, cities, partial(distances.matrix, points, metric), Layout(points[:, :2], geographic)
    )


def _name_column(headings: Row, rows: list[Row], coordinates: list[int]) -> int | None:
    """By its heading; else the first of text; else the first before the coordinates."""
    others = [
        c for c in range(len(headings.cells)) if c not in coordinates and any(row.at(c) for row in rows)
    ]
    headed = [c for word in _NAMES for c in others if word in words(headings.at(c))]
    worded = [c for c in others if all(notation.is_word(row.at(c)) for row in rows[:3])]
    leading = [c for c in others if c < min(coordinates)]
    candidates = [c for c in headed if c in worded] + [c for c in worded if c in leading] + headed + worded
    return next(iter(candidates + leading), None)
