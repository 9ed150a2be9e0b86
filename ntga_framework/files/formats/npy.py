"""Reads NumPy's .npy format, and never a pickle."""

import io
import math
import tokenize
import warnings

import numpy as np
from numpy.lib import format as npy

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
