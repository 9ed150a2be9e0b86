"""Checks on the numbers and names that a problem is made from."""

import numbers
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework.kernels.arrays import Floats
from ntga_framework.system.errors import InputError

EXACT = 2**53
"""Whole numbers below this are exact as floats."""

_DECIMALS = 6


def numeric(values: ArrayLike, what: str) -> np.ndarray:
    """An array of int64 or float64, or of Python integers where those would lose digits."""
    if np.ma.is_masked(values):
        values = np.ma.filled(np.ma.asarray(values).astype(float), np.nan)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{what} has rows of different lengths.") from error
    if array.dtype.kind == "f" and not isinstance(values, np.ndarray) and (np.abs(array) >= EXACT).any():
        array = np.array(values, object)  # NumPy turns a list of large integers into floats
    if array.dtype == np.uint64:
        array = array.astype(object)
    if array.dtype.kind in "biu":
        return array.astype(np.int64, copy=False)
    if array.dtype.kind == "f":
        return array.astype(np.float64, copy=False)
    if array.dtype == object and all(isinstance(value, numbers.Integral) for value in array.flat):
        return array.astype(np.int64) if np.abs(array).max(initial=0) < 2**63 else array
    if array.dtype == object and all(isinstance(value, numbers.Number) for value in array.flat):
        return array.astype(np.float64)
    raise InputError(f"{what} must hold only numbers.")


def decimal_scale(values: Floats, terms: int) -> float | None:
    """The power of ten that makes every value whole, if a sum of `terms` of them is then exact."""
    largest = max(-values.min(), values.max())
    for digits in range(_DECIMALS + 1):
        scale = 10.0**digits
        # A float sum of decimals is off by at most terms**2 * largest / EXACT, which must round away.
        if largest * scale * terms * (4 * terms if digits else 1) >= EXACT:
            break
        if all(np.array_equal(np.rint(row * scale) / scale, row) for row in values):
            return scale
    return None


def names_for(what: str, given: Sequence[object] | None, default: Sequence[str]) -> tuple[str, ...]:
    """Distinct names, as many as in `default`."""
    if isinstance(given, str):
        raise InputError(f"The names of the {what} must be a list, not the single text '{given}'.")
    names = tuple(map(str, default if given is None else given))
    if len(names) != len(default):
        raise InputError(f"There are {len(default)} {what} but {len(names)} names for them.")
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"Two {what} have the name '{name}'.")
    return names


def axis_names(table: object, *axes: str) -> list[str] | None:
    """The names on the first of a data frame's `index` and `columns` that has any, or None."""
    for axis in axes if hasattr(table, "columns") else ():
        names = list(map(str, getattr(table, axis, ())))
        if names != list(map(str, range(len(names)))) and len(set(names)) == len(names):
            return names
    return None
