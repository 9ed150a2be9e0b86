"""Makes one problem of several files."""

import itertools
import math
import os
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework.core.input_checks import EXACT
from ntga_framework.core.problem import Layout
from ntga_framework.files import checks, description
from ntga_framework.files.cities import match, require_matrices, require_same_order
from ntga_framework.files.formats import open_file
from ntga_framework.files.options import Axes, Clock, Column, Decimal, Options
from ntga_framework.files.reading import Reading
from ntga_framework.files.shapes import interpret
from ntga_framework.system import limits
from ntga_framework.system.errors import ConfigError
from ntga_framework.system.messages import count

PathLike = str | os.PathLike[str]


class CostMatrices(NamedTuple):
    """What `read_costs` found. Stops are known by their index in `labels`.

    Attributes:
        matrices: For each objective, the cost from the row's stop to the column's. A closed road is `inf`.
        name: The instance's name.
        labels: The names of the stops.
        objectives: The names of the matrices.
        layouts: For each objective, where to draw the stops, if that is known.
        units: For each objective, a unit such as "seconds", "minutes", "hours" or "km" if its file gives one.
        fixed_edges: Pairs of stops that every tour joins.
        precedence: Pairs of stops of which the first must be visited before the second.
        ends: The first and the last stop, if the file describes an open route.
        description: Lines that say what was read.
    """

    matrices: list[np.ndarray]
    name: str
    labels: Sequence[str]
    objectives: Sequence[str]
    layouts: list[Layout | None]
    units: Sequence[str | None] = ()
    fixed_edges: Sequence[tuple[int, int]] = ()
    precedence: Sequence[tuple[int, int]] = ()
    ends: tuple[int, int] | None = None
    description: Sequence[str] = ()


def read_costs(
    paths: PathLike | Sequence[PathLike],
    *,
    name: str | None = None,
    objectives: Sequence[str] | None = None,
    coordinates: PathLike | None = None,
    costs: Sequence[Column] | None = None,
    from_to: Sequence[Column] | None = None,
    names: Column | None = None,
    closed: str | float | None = None,
    axes: Axes | None = None,
    clock: Clock | None = None,
    totals: bool | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    numbered: bool | None = None,
    mirror: bool | None = None,
) -> CostMatrices:
    """Reads the costs between stops from files, as `instance=files` does.

    A guess is logged as a warning, which names the argument that settles it. A column is given by its
    heading, or by its number from 1.

    Args:
        paths: Tables, workbooks, JSON, TSPLIB or .npy files. `book.xlsx:May` takes one sheet, and
            `roads.csv:km` one objective.
        name: The instance's name. By default it is made of the files' names.
        objectives: New names for the objectives.
        coordinates: A file of places that serves only to draw tours.
        costs: The columns, sheets or matrices that are objectives. A file with none of them is read whole.
        from_to: The two columns of a list of edges that hold the start and the end. For a matrix, "rows"
            and "columns" in either order.
        names: The column that names the places, or "none" to number them.
        closed: What else than `inf`, `closed` and JSON's `null` stands for a closed road: "blank" cells,
            "missing" pairs, a number, or "none".
        axes: What coordinates are, unless they are headed latitude and longitude: "plane", "lon_lat",
            "lat_lon", or "tsplib" for the formula that the file names.
        clock: Whether 1:23 is "h:mm" or "m:ss".
        totals: False if a last row or column that looks like totals is a stop.
        encoding: The code page of text that is not Unicode.
        decimal: The decimal mark, "point" or "comma", if all numbers look like 1.234 or 1,234.
        numbered: Whether numbers along the top and the left of a matrix are names.
        mirror: Whether a cost given in one direction holds for the way back too.

    Returns:
        The matrices, with the stops of all files matched by name.

    Raises:
        InputError: A file is missing, damaged, ambiguous or too large, or the files do not fit together.
        ConfigError: An argument is wrong, or names a column that no file has.
    """
    options = Options(
        encoding, decimal, numbered, mirror, closed, axes, clock, totals, None, from_to, costs, None, names
    )
    given = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not 1 <= len(given) <= limits.MAX_OBJECTIVES:
        raise ConfigError(
            f"instance.paths must list 1 to {limits.MAX_OBJECTIVES} files, one or more objectives in each, "
            f"not {len(given)}. For example: 'instance.paths=[km.csv,minutes.csv]'."
        )
    files = _read(given + ([] if coordinates is None else [os.fspath(coordinates)]), options)
    readings = [
        reading for file in files[: len(given)] for reading in file if reading.objectives or reading.layout
    ]
    readings += [_places(file) for file in files[len(given) :]]
    options.require_found()
    return _combined(readings, name, objectives, options)


def _read(paths: Sequence[str], options: Options) -> list[list[Reading]]:
    """What each file holds. Text in a code page is read last, when the others' names can tell which."""
    read: dict[int, list[Reading]] = {}
    for index, path in enumerate(paths):
        opened = open_file(path, options)
        if opened.guess is None:
            read[index] = interpret(opened, options)
    known = {name: None for file in read.values() for reading in file for name in reading.cities.names}
    for index, path in enumerate(paths):
        if index not in read:
            opened = open_file(path, options, known)
            read[index] = file = interpret(opened, options)
            names = [*file[0].cities.names, *(o.name for reading in file for o in reading.objectives)]
            opened.report_guess([name for name in names if name not in known and name != opened.source.stem])
    return [read[index] for index in range(len(paths))]


def _places(file: list[Reading]) -> Reading:
    for reading in file:
        if reading.layout is not None:
            reading.objectives = []
            return reading
    raise file[0].cities.source.error("instance.coordinates needs x and y, or latitude and longitude.")


def _combined(
    readings: list[Reading], name: str | None, titles: Sequence[str] | None, options: Options
) -> CostMatrices:
    cities, orders = match([reading.cities for reading in readings])
    parts = [
        (o, reading, order)
        for reading, order in zip(readings, orders, strict=True)
        for o in reading.objectives
    ]
    require_matrices(cities.source, len(cities), len(parts))
    matrices = [_reordered(checks.completed(o, reading, options), order) for o, reading, order in parts]
    closed = _close_in_all(matrices)
    default = _distinct([objective.name for objective, _, _ in parts])
    shown = titles if titles is not None and len(titles) == len(parts) else default
    lines = {}
    for (objective, reading, _), title, matrix in zip(parts, shown, matrices, strict=True):
        span = checks.extremes(matrix)
        if reading.gaps and not reading.ends and options.closed != "none":
            checks.warn_of_implausible(matrix, span, objective.name, cities, reading.cities.source)
        lines[objective] = description.of_objective(objective, str(title), matrix, span, not reading.gaps)
    said = [description.items(cities.names, "stop")]
    for reading in readings:
        said += description.of_reading(reading, [lines[objective] for objective in reading.objectives])
    ends = _pairs("ends", readings, orders)
    layouts = [_layout(reading, order) for _, reading, order in parts]
    drawn = [_layout(r, order) for r, order in zip(readings, orders, strict=True) if not r.objectives]
    mapped = [(r, _layout(r, order)) for r, order in zip(readings, orders, strict=True) if r.layout]
    for (bare, places), (other, named) in itertools.permutations(mapped, 2):
        if bare.cities.known_by == "position" and other.cities.known_by == "name":
            require_same_order(places, named, cities.names, other.cities.source)
    return CostMatrices(
        matrices,
        name=name or "_".join(dict.fromkeys(reading.cities.source.stem for _, reading, _ in parts)),
        labels=cities.names,
        objectives=default if titles is None else titles,
        layouts=drawn[-1:] * len(parts) or layouts,
        units=[objective.unit for objective, _, _ in parts],
        fixed_edges=_pairs("fixed_edges", readings, orders),
        precedence=_pairs("precedence", readings, orders),
        ends=ends[0] if ends else None,
        description=said
        + [f"{count(closed, 'closed road')}, counting each direction"] * bool(closed and not ends),
    )


def _reordered(matrix: np.ndarray, order: list[int]) -> np.ndarray:
    return matrix if order == sorted(order) else matrix[np.ix_(order, order)]


def _close_in_all(matrices: list[np.ndarray]) -> int:
    """A road that one objective closes is closed in all. Returns how many there are."""
    closing = [
        matrix == math.inf for matrix in matrices if matrix.dtype.kind == "f" and matrix.max() == math.inf
    ]
    if not closing:
        return 0
    closed = np.logical_or.reduce(closing)
    for index, matrix in enumerate(matrices):
        if matrix.dtype.kind == "f" or np.abs(matrix).max() < EXACT:  # else its digits would be lost
            matrices[index] = np.where(closed, math.inf, matrix.astype(float, copy=False))
    return int(np.count_nonzero(closed))


def _layout(reading: Reading, order: list[int]) -> Layout | None:
    return reading.layout and Layout(reading.layout.points[order], reading.layout.geographic)


def _pairs(rule: str, readings: list[Reading], orders: list[list[int]]) -> list[tuple[int, int]]:
    """The pairs of stops that the files give under this rule, as indices of the problem's stops."""
    pairs: dict[tuple[int, int], None] = {}
    for reading, order in zip(readings, orders, strict=True):
        places = np.argsort(order).tolist()
        pairs |= {(places[a], places[b]): None for a, b in getattr(reading, rule)}
    return list(pairs)


def _distinct(names: list[str]) -> list[str]:
    """Objectives that share a name are told apart by their position."""
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name}_{number}" for number, name in enumerate(names, 1)]
