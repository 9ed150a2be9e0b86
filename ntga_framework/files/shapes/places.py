"""Reads a table with one row per city and its coordinates."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files import distances, notation
from ntga_framework.files.cities import Cities, counts_up, require_matrices
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.options import Options
from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.shapes import roles
from ntga_framework.files.shapes.grid import heads_matrix, mostly_words, titles
from ntga_framework.files.table import Table, require_width
from ntga_framework.kernels.arrays import Floats

_PLANE, _GLOBE = ("x", "y"), ("longitude", "latitude")
_RANGES = {"longitude": 360, "latitude": 90}


class PlaceHeader(NamedTuple):
    start: int
    """The index of the first place's row."""
    headings: Sequence[str]
    axes: list[tuple[str, int]]
    """Each coordinate's name and column."""


def find_place_header(table: Table) -> PlaceHeader | None:
    for index, row in table.possible_headers():
        axes = [
            (axis, column) for column, cell in enumerate(row.cells[:100]) if (axis := notation.axis(cell))
        ]
        found = {axis for axis, _ in axes}
        if (found >= {*_PLANE} or found >= {*_GLOBE}) and not heads_matrix(row, table.head[index + 1 :]):
            return PlaceHeader(index + 1, row.cells, axes)
    return None


def infer_place_header(table: Table, options: Options, counted: bool) -> PlaceHeader | None:
    """Rows of two numbers, perhaps after a name, if a line counts them or the user names their axes."""
    first, *below = rows = table.head[titles(table.head) :]
    headed = mostly_words(first.cells)
    body, width = below if headed else rows, len(first.cells)
    side = [row.cells[0] for row in body]
    if not (counted or options.axes) or len(body) < 3 or any(len(row.cells) != width for row in body):
        return None
    if width != 2 + (
        mostly_words(side) or (width == 3 and counts_up(side) and not heads_matrix(first, body))
    ):
        return None
    if options.axes is None:
        table.source.warn(
            "its last two columns are read as x and y in a plane. To settle it, set instance.axes."
        )
    headings = first.cells if headed else [""] * width
    return PlaceHeader(len(table.head) - len(body), headings, [("x", width - 2), ("y", width - 1)])


def read_places(table: Table, header: PlaceHeader, name: str, options: Options) -> Reading:
    source, headings = table.source, header.headings
    system = _system(table, header, options)
    columns, geographic = [dict(header.axes)[axis] for axis in system], system == _GLOBE
    numbers, rows = Numbers(source, options, table.separator, columns, system), []
    for row in table.short_rows(header.start):
        require_width(row, len(headings), source)
        numbers.add(row.line, [row.at(column) for column in columns])
        rows.append(row)
    require_matrices(source, len(rows))
    small = geographic or options.axes in ("lon_lat", "lat_lon")
    points = numbers.values(grouped=not small).astype(float).reshape(-1, len(columns))
    ranges = [_RANGES.get(axis, 1e100) for axis in system]
    if (wrong := ~(np.abs(points) <= ranges)).any():
        index = int(wrong.argmax())
        axis, value = index % len(system), points.flat[index]
        fault = "is missing" if np.isnan(value) else f"{value:g} is not within {ranges[axis]:g} of zero"
        raise numbers.error(index, f"the {system[axis]} {fault}. Every row must be a city with its place.")
    fields = [
        roles.Field(c, heading, [row.at(c) for row in rows]) for c, heading in enumerate(headings[:100])
    ]
    spare, lines = [field for field in fields if field.place not in columns], [row.line for row in rows]
    cities, used = roles.choose_names(source, spare, roles.named_field(fields, options), lines, options)
    roles.refuse_summary(cities, options)
    shape = f"places at {' and '.join(str(fields[c]) for c in columns)}" + (
        f", named by {used}" if used else ""
    )
    reading = at_points(shape, name, cities, points, options, geographic)
    reading.left_out = [str(field) for field in spare if field is not used and any(field.cells)]
    return reading


def _system(table: Table, header: PlaceHeader, options: Options) -> tuple[str, ...]:
    found = [axis for axis, _ in header.axes]
    systems = [system for system in (_PLANE, _GLOBE) if set(system) <= set(found)]
    if len(systems) > 1 and options.axes:
        systems = [_PLANE if options.axes == "plane" else _GLOBE]
    if len(systems) > 1 or any(found.count(axis) > 1 for axis in systems[0]):
        raise table.source.error(
            "several columns could be the coordinates, which is ambiguous. Keep one pair of them"
            + ", or set instance.axes=plane or instance.axes=lon_lat" * (len(systems) > 1)
            + ".",
            table.head[header.start - 1].line,
        )
    return (*_PLANE, "z") if systems[0] == _PLANE and "z" in found else systems[0]


def at_points(
    shape: str, name: str, cities: Cities, points: Floats, options: Options, geographic: bool = False
) -> Reading:
    """The distances between these places. `geographic` ones are known to be longitude and latitude."""
    if not geographic and options.axes in ("lon_lat", "lat_lon"):
        points, geographic = points[:, [0, 1] if options.axes == "lon_lat" else [1, 0]], True
        if (wrong := np.abs(points) > (360, 90)).any():
            raise cities.source.error(
                f"{points.flat[wrong.argmax()]:g} is no {_GLOBE[wrong.argmax() % 2]}, as instance.axes="
                f"{options.axes} would have it.",
                cities.lines[int(wrong.argmax()) // 2],
            )
    if not geographic and options.axes is None and like_degrees(points):
        cities.source.warn(
            "these coordinates look like degrees, but are measured on a plane. Set instance.axes=lon_lat if "
            "x is the longitude and y the latitude, lat_lon for the other way round, or else plane."
        )
    metric, origin = (
        (distances.great_circle, "great circle") if geographic else (distances.straight, "straight line")
    )
    objective = Objective(
        name, partial(distances.matrix, points, metric), origin, "km" if geographic else None
    )
    return Reading(shape, cities, [objective], None, Layout(points[:, :2], geographic))


def like_degrees(points: Floats) -> bool:
    """Whether they are fractions in the range of degrees that lie in a patch away from the origin."""
    flat = points[:, :2]
    sizes = np.abs(flat).max(axis=0)
    if sizes.max() > 180 or sizes.min() > 90 or sizes.max() <= 1 or np.mean(flat * 10 % 1 != 0) <= 0.5:
        return False
    return bool((np.abs(flat).min(axis=0) > np.ptp(flat, axis=0)).any())
