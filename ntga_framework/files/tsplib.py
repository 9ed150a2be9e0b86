"""Reads a TSP or ATSP in the TSPLIB format."""

from functools import partial

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files import distances
from ntga_framework.files.cities import Cities
from ntga_framework.files.numbers import Numbers, settled
from ntga_framework.files.objective import Objective, require_matrices
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source
from ntga_framework.files.tsplib_syntax import LAYOUTS, Document, parse
from ntga_framework.kernels.arrays import Floats


def read_tsplib(content: str, source: Source, options: Options) -> Objective:
    document = parse(content, source, options)
    size = int(_required(document, "DIMENSION", source))
    kind = _required(document, "EDGE_WEIGHT_TYPE", source)
    require_matrices(source, size)
    if kind == "EXPLICIT":
        return _explicit(document, size, source)
    if "EDGE_WEIGHT_SECTION" in document.sections:
        raise source.error(
            f"the file has both a formula ({kind}) and an EDGE_WEIGHT_SECTION. For those weights, "
            "write EDGE_WEIGHT_TYPE: EXPLICIT.",
            document.entries["EDGE_WEIGHT_SECTION"].line,
        )
    axes, metric = distances.TSPLIB[kind]
    cities, points = _nodes(document, "NODE_COORD_SECTION", size, axes, source)
    layout = (
        Layout(distances.degrees(points)[:, ::-1].copy(), True) if kind == "GEO" else Layout(points[:, :2])
    )
    if "DISPLAY_DATA_SECTION" in document.sections:
        layout = Layout(_nodes(document, "DISPLAY_DATA_SECTION", size, 2, source)[1])
    return Objective(source.stem, cities, partial(distances.matrix, points, metric), layout)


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
        raise numbers.error(int(blank.argmax()), "a dash stands in place of a number.")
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


def _explicit(document: Document, size: int, source: Source) -> Objective:
    form = _required(document, "EDGE_WEIGHT_FORMAT", source)
    if form not in LAYOUTS:
        raise source.error(
            f"EXPLICIT weights need one of these as EDGE_WEIGHT_FORMAT: {', '.join(LAYOUTS)}.",
            document.entries["EDGE_WEIGHT_FORMAT"].line,
        )
    given = _given_cells(form, size)
    values, numbers = _values(document, "EDGE_WEIGHT_SECTION", int(given.sum()), f"as {form}", source)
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
    return Objective(source.stem, cities, partial(settled, matrix), layout)


def _given_cells(form: str, size: int) -> np.ndarray:
    """The cells that a layout lists, row by row. One triangle's columns are the other's rows."""
    if form == "FULL_MATRIX":
        return np.ones((size, size), bool)
    lower = np.tri(size, k=0 if "DIAG" in form else -1, dtype=bool)
    return lower if form.startswith("LOWER") == form.endswith("ROW") else lower.T
