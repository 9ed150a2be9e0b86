"""Reads a TSP, an ATSP or an SOP in the TSPLIB format."""

import dataclasses
from collections import defaultdict
from functools import partial

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files import distances
from ntga_framework.files.cities import Cities, require_matrices
from ntga_framework.files.formats.tsplib import LAYOUTS, Document
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.options import Options
from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.shapes.places import at_points, like_degrees
from ntga_framework.files.source import Source
from ntga_framework.kernels.arrays import Floats

_SAMPLE = 100
_BLUR = 0.05
"""The share of the mean distance that rounding may change without a warning."""


def read_tsplib(document: Document, source: Source, options: Options) -> Reading:
    size = int(_required(document, "DIMENSION", source))
    kind = _required(document, "EDGE_WEIGHT_TYPE", source)
    require_matrices(source, size)
    if kind == "EXPLICIT":
        reading = _explicit(document, size, source)
    elif "EDGE_WEIGHT_SECTION" in document.sections or document.get("TYPE") == "SOP":
        raise source.error(
            f"the file has both a formula ({kind}) and an EDGE_WEIGHT_SECTION. For those weights, "
            "write EDGE_WEIGHT_TYPE: EXPLICIT.",
            document.entries.get("EDGE_WEIGHT_SECTION", document.entries["EDGE_WEIGHT_TYPE"]).line,
        )
    else:
        reading = _by_formula(document, size, kind, source, options)
    if "FIXED_EDGES_SECTION" in document.sections:
        reading.fixed_edges = _fixed_edges(document.sections["FIXED_EDGES_SECTION"], reading.cities)
        costs = reading.objectives[0]
        reading.objectives = [
            dataclasses.replace(costs, matrix=lambda: _between_fixed(costs.matrix(), reading))
        ]
    return dataclasses.replace(reading, shape=f"TSPLIB {document.get('TYPE') or 'TSP'}")


def _by_formula(document: Document, size: int, kind: str, source: Source, options: Options) -> Reading:
    axes, metric = distances.TSPLIB[kind]
    cities, points = _nodes(document, "NODE_COORD_SECTION", size, axes, source)
    if options.axes not in (None, "tsplib"):
        return at_points("", source.stem, cities, points, options)
    if options.axes is None and (doubt := _doubt(points, kind, metric)):
        source.warn(
            f"{doubt} Set instance.axes=plane for unrounded straight lines, lat_lon or lon_lat for decimal "
            f"degrees, or tsplib to keep {kind}."
        )
    layout = Layout(points[:, :2])
    if kind == "GEO" and (np.abs(points) <= (90, 360)).all():
        layout = Layout(distances.degrees(points)[:, ::-1].copy(), True)
    if "DISPLAY_DATA_SECTION" in document.sections:
        layout = Layout(_nodes(document, "DISPLAY_DATA_SECTION", size, 2, source)[1])
    objective = Objective(source.stem, partial(distances.matrix, points, metric), f"by the formula {kind}")
    return Reading("", cities, [objective], None, layout)


def _doubt(points: Floats, kind: str, metric: distances.Metric) -> str | None:
    """Why the file's formula may not suit its coordinates."""
    if kind == "GEO":
        if (np.abs(points) > (90, 360)).any():
            return "GEO needs latitude and longitude in degrees, but these coordinates are past their range."
        decimal = np.mean(np.abs(points) % 1 > 0.605) > 0.15
        return (
            "GEO reads 52.30 as 52 degrees 30 minutes, but these look like decimal degrees."
            if decimal
            else None
        )
    sample = points[:: -(-len(points) // _SAMPLE)]
    rounded, fine = (np.array([metric(p, sample * k) for p in sample[:10] * k]) / k for k in (1, 1e6))
    if np.abs(rounded - fine).sum() > _BLUR * fine.sum() + 1e-3:
        return f"{kind} rounds to whole numbers, which wipes out distances of about {fine.mean():.2g}."
    return (
        "these coordinates look like degrees, but are measured on a plane." if like_degrees(points) else None
    )


def _fixed_edges(numbers: Numbers, cities: Cities) -> list[tuple[int, int]]:
    """Pairs of city numbers, closed by -1."""
    nodes = numbers.values().tolist()
    nodes = nodes[:-1] if nodes[-1:] == [-1] else nodes
    ends = [cities.places.get(f"{node:.10g}", -1) for node in nodes]
    for index, end in enumerate(ends):
        if end < 0 or (index % 2 and end == ends[index - 1]) or (len(ends) % 2 and index == len(ends) - 1):
            raise numbers.error(
                index, "FIXED_EDGES_SECTION must hold pairs of two cities' numbers, and then -1."
            )
    return list(zip(ends[::2], ends[1::2], strict=True))


def _between_fixed(matrix: np.ndarray, reading: Reading) -> np.ndarray:
    """Closes the other roads of each city that has two fixed edges."""
    joined: defaultdict[int, set[int]] = defaultdict(set)
    for a, b in reading.fixed_edges:
        joined[a].add(b)
        joined[b].add(a)
    for city, neighbours in joined.items():
        if len(neighbours) > 2:
            raise reading.cities.source.error(
                f"the city {reading.cities.names[city]} has more than two fixed edges, so there is no tour."
            )
        if len(neighbours) == 2:
            others = np.setdiff1d(np.arange(len(matrix)), [city, *neighbours])
            matrix[city, others] = matrix[others, city] = np.inf
    return matrix


def _required(document: Document, keyword: str, source: Source) -> str:
    value = document.get(keyword)
    if value is None:
        last = max((entry.line for entry in document.entries.values()), default=1)
        raise source.error(f"{keyword} is missing. The file is truncated or incomplete.", last)
    return value


def _values(
    document: Document, name: str, count: int, why: str, source: Source
) -> tuple[np.ndarray, Numbers]:
    """The numbers of a section, which must be `count` for the reason `why`."""
    _required(document, name, source)
    numbers = document.sections[name]
    values = numbers.values()
    if (blank := values != values).any():
        raise numbers.error(int(blank.argmax()), "a dash or the like stands in place of a number.")
    if len(values) != count:
        cause = "The file is truncated or DIMENSION is wrong" if len(values) < count else "DIMENSION is wrong"
        raise numbers.error(
            min(len(values), count),
            f"{name} has {len(values):,} numbers, but DIMENSION {document.get('DIMENSION')} "
            f"(line {document.entries['DIMENSION'].line}) needs {count:,} {why}. {cause}.",
        )
    return values, numbers


def _nodes(document: Document, name: str, size: int, axes: int, source: Source) -> tuple[Cities, Floats]:
    """The cities and their coordinates, in the order of their numbers."""
    why = f"(a number and {axes} coordinates for each city)"
    values, numbers = _values(document, name, size * (axes + 1), why, source)
    rows = values.astype(float).reshape(size, axes + 1)
    if (far := np.abs(rows) > 1e100).any():
        raise numbers.error(int(far.argmax()), "the number is past 1e100. Use a larger unit.")
    first = 0 if rows[:, 0].min() == 0 and rows[:, 0].max() < size else 1
    lines: dict[float, int] = {}
    for row, node in enumerate(rows[:, 0].tolist()):
        line = numbers.line(row * (axes + 1))
        if node in lines:
            raise source.error(f"the city {node:g} is repeated from line {lines[node]}.", line)
        if not (node.is_integer() and first <= node < first + size):
            raise source.error(f"{node:g} is not a city number from 1 to DIMENSION ({size}).", line)
        lines[node] = line
    nodes = range(first, first + size)
    cities = Cities(source, [str(node) for node in nodes], [lines[node] for node in nodes], "number")
    return cities, rows[np.argsort(rows[:, 0]), 1:]


def _explicit(document: Document, size: int, source: Source) -> Reading:
    form = _required(document, "EDGE_WEIGHT_FORMAT", source)
    if form not in LAYOUTS:
        raise source.error(
            f"EXPLICIT weights need one of these as EDGE_WEIGHT_FORMAT: {', '.join(LAYOUTS)}.",
            document.entries["EDGE_WEIGHT_FORMAT"].line,
        )
    given = _given_cells(form, size)
    count, ordering = int(given.sum()), document.get("TYPE") == "SOP"
    section = document.sections.get("EDGE_WEIGHT_SECTION")
    sized = bool(ordering and section and section.count != count)  # an SOP repeats its DIMENSION here
    values, numbers = _values(document, "EDGE_WEIGHT_SECTION", count + sized, f"as {form}", source)
    if sized and values[0] != size:
        raise numbers.error(0, f"the weights of an SOP open with its DIMENSION, which is {size}.")
    values = values[int(sized) :]
    matrix = np.zeros((size, size), values.dtype)
    matrix[given] = values
    if form != "FULL_MATRIX":
        matrix.T[given] = values
    elif document.get("TYPE") == "TSP" and (uneven := matrix != matrix.T).any():
        a, b = divmod(int(uneven.argmax()), size)
        raise numbers.error(
            a * size + b,
            f"the cost from {a + 1} to {b + 1} is not that of the way back "
            f"(line {numbers.line(b * size + a)}), "
            "but TYPE is TSP. Correct it, or write TYPE: ATSP.",
        )
    np.fill_diagonal(matrix, 0)
    cities, layout = Cities(source, Cities.unnamed(source, size).names, [None] * size, "number"), None
    for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if name in document.sections:
            solid = name == "NODE_COORD_SECTION" and document.get("NODE_COORD_TYPE") == "THREED_COORDS"
            cities, points = _nodes(document, name, size, 3 if solid else 2, source)
            layout = Layout(points[:, :2])
    reading = Reading("", cities, [Objective(source.stem, lambda: matrix, form)], layout=layout)
    if ordering:
        reading.precedence = [(before, after) for after, before in np.argwhere(matrix == -1).tolist()]
        reading.ends = [(0, size - 1)]
        matrix[matrix == -1] = np.inf
    return reading


def _given_cells(form: str, size: int) -> np.ndarray:
    """The cells that a layout lists, row by row. One triangle's columns are the other's rows."""
    if form == "FULL_MATRIX":
        return np.ones((size, size), bool)
    lower = np.tri(size, k=0 if "DIAG" in form else -1, dtype=bool)
    return lower if form.startswith("LOWER") == form.endswith("ROW") else lower.T
