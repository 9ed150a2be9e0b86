"""Reads numbers that come without a table: a NumPy array, or the matrices of a JSON file."""

from functools import partial

import numpy as np

from ntga_framework.core.input_checks import numeric
from ntga_framework.core.problem import Layout
from ntga_framework.files import notation
from ntga_framework.files.cities import Cities, key, require_matrices
from ntga_framework.files.formats.json_text import Reply
from ntga_framework.files.options import Options
from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.shapes.places import at_points
from ntga_framework.files.source import Source


def read_array(array: np.ndarray, source: Source, options: Options) -> Reading:
    """From a square matrix, a stack of them along the first or the last axis, or rows of x and y."""
    if array.shape[1:] == (2,):
        require_matrices(source, len(array))
        require_finite(array, source)
        if options.axes is None:
            source.warn("its two columns are read as x and y in a plane. To settle it, set instance.axes.")
        cities = Cities.unnamed(source, len(array))
        return at_points("an array of places", source.stem, cities, array.astype(float), options)
    stack = array[None] if array.ndim == 2 else array
    if stack.shape[1] != stack.shape[2] and array.ndim == 3:
        stack = np.moveaxis(array, 2, 0)
    if stack.shape[1] != stack.shape[2]:
        raise source.error(f"a cost matrix must be square, not of shape {array.shape}.")
    require_matrices(source, stack.shape[1], len(stack))
    unit = notation.unit_in(source.stem)
    objectives = [Objective(source.stem, partial(_costs, m, source, options), unit=unit) for m in stack]
    return Reading("an array, from row to column", Cities.unnamed(source, stack.shape[1]), objectives)


def read_reply(reply: Reply, source: Source, options: Options) -> Reading:
    sizes = {
        len(values) for values in (*reply.matrices.values(), reply.names, reply.points) if values is not None
    }
    if len(sizes) > 1:
        raise source.error(f"its parts have {min(sizes):,} and {max(sizes):,} stops. All must have the same.")
    cities = Cities.unnamed(source, sizes.pop())
    require_matrices(source, len(cities), len(reply.matrices))
    if reply.names and options.names != "none":
        if len({*map(key, reply.names)} - {""}) == len(cities):
            cities = Cities(source, reply.names, cities.lines)
        else:
            source.warn(
                "its addresses do not tell the stops apart, so they are numbered, as by instance.names=none."
            )
    if any(np.nan_to_num(matrix.diagonal(), posinf=0).any() for matrix in reply.matrices.values()):
        source.warn(
            "some stops have a cost to themselves. Are the sources and the destinations the same stops?"
        )
    objectives = [
        Objective(
            name,
            partial(_costs, matrix, source, options),
            unit=reply.units.get(name) or notation.unit_in(name),
            spare=name in reply.spare,
        )
        for name, matrix in reply.matrices.items()
    ]
    return Reading(
        reply.kind, cities, objectives, layout=None if reply.points is None else Layout(reply.points, True)
    )


def _costs(given: np.ndarray, source: Source, options: Options) -> np.ndarray:
    matrix = given.copy()
    np.fill_diagonal(matrix, 0)
    if matrix.dtype.kind == "f":
        allowed = np.isposinf(matrix) | (np.isnan(matrix) & options.closes_blanks)
        require_finite(np.where(allowed, 0, matrix) if allowed.any() else matrix, source, roads=True)
    return numeric(matrix, str(source))


def require_finite(matrix: np.ndarray, source: Source, roads: bool = False) -> None:
    if matrix.dtype.kind == "f" and (wrong := ~(np.abs(matrix) <= np.float64(1e140))).any():
        row, column = np.unravel_index(wrong.argmax(), matrix.shape)
        advice = " If it means that there is no road, set instance.closed=blank."
        raise source.error(
            f"row {row + 1}, column {column + 1} holds {matrix[row, column]}, not a number below 1e140."
            + advice * bool(roads and np.isnan(matrix[row, column]))
        )
