"""Reads NumPy's .npy format, and never a pickle."""

import io
import math
import tokenize
import warnings
from functools import partial

import numpy as np
from numpy.lib import format as npy

from ntga_framework.core.input_checks import numeric
from ntga_framework.core.problem import Layout
from ntga_framework.files import distances
from ntga_framework.files.cities import Cities
from ntga_framework.files.directions import completed
from ntga_framework.files.objective import Objective, require_matrices
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source

MAGIC = b"\x93NUMPY"


def read_array(data: bytes, source: Source) -> np.ndarray:
    """A view of the file's bytes, so that a header cannot make it allocate anything."""
    file = io.BytesIO(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
            shape, fortran, dtype = read(file)
    except (ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError) as error:
        raise source.error("the .npy header is truncated or damaged. Save the array again.") from error
    if dtype.kind not in "biuf":
        held = "Python objects, which are never unpickled" if dtype.hasobject else f"values of type {dtype}"
        raise source.error(f"the array holds {held}. Save it as integers or floats.")
    size, found = math.prod(shape) * dtype.itemsize, len(data) - file.tell()
    if size != found or len(shape) not in (2, 3) or min(shape) < 1:
        cause = "it is truncated or damaged" if size != found else "it must be a matrix or a stack of them"
        raise source.error(f"the array of shape {shape} has {found:,} bytes of values: {cause}.")
    return np.frombuffer(data, dtype, offset=file.tell()).reshape(shape, order="F" if fortran else "C")


def array_objectives(array: np.ndarray, source: Source, options: Options) -> list[Objective]:
    """From a square matrix, a stack of them along the first or the last axis, or rows of x and y."""
    if array.shape[1:] == (2,):
        return [_places(array, source)]
    stack = array[None] if array.ndim == 2 else array
    if stack.shape[1] != stack.shape[2] and array.ndim == 3:
        stack = np.moveaxis(array, 2, 0)
    if stack.shape[1] != stack.shape[2]:
        raise source.error(f"a cost matrix must be square, not of shape {array.shape}.")
    require_matrices(source, stack.shape[1], len(stack))
    cities = Cities.unnamed(source, stack.shape[1])
    return [Objective(source.stem, cities, partial(_costs, matrix, cities, options)) for matrix in stack]


def _costs(given: np.ndarray, cities: Cities, options: Options) -> np.ndarray:
    matrix = given.copy()
    np.fill_diagonal(matrix, 0)
    require_finite(matrix, cities.source)
    return completed(numeric(matrix, str(cities.source)), cities, options.mirror, cities.lines)


def _places(array: np.ndarray, source: Source) -> Objective:
    require_matrices(source, len(array))
    require_finite(array, source)
    source.warn("its two columns are read as x and y in a plane.")
    points = array.astype(float)
    matrix = partial(distances.matrix, points, distances.straight)
    return Objective(source.stem, Cities.unnamed(source, len(points)), matrix, Layout(points))


def require_finite(matrix: np.ndarray, source: Source) -> None:
    if (
        matrix.dtype.kind == "f"
        and (wrong := ~np.isfinite(matrix) | (np.abs(matrix) > np.float64(1e140))).any()
    ):
        row, column = np.unravel_index(wrong.argmax(), matrix.shape)
        raise source.error(
            f"row {row + 1}, column {column + 1} holds {matrix[row, column]}. Every value must be a finite "
            "number below 1e140."
        )
