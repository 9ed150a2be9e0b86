"""Completes a matrix whose costs are given in one direction only."""

from collections.abc import Sequence

import numpy as np

from ntga_framework.files.cities import Cities
from ntga_framework.files.numbers import settled
from ntga_framework.files.source import quoted


def is_one_way(matrix: np.ndarray) -> bool:
    """Whether every pair of cities has a cost in exactly one direction. NaN stands for none."""
    missing = matrix != matrix
    return np.count_nonzero(missing != missing.T) == matrix.size - len(matrix)


def completed(
    matrix: np.ndarray, cities: Cities, mirror: bool | None, lines: Sequence[int | None]
) -> np.ndarray:
    """Fills the blanks (NaN) from the way back, or refuses them. `lines` has each city's row."""
    np.fill_diagonal(matrix, 0)
    missing = matrix != matrix
    if not missing.any():
        return settled(matrix if mirror is False else _without_zero_half(matrix, cities, mirror))
    lost = missing & missing.T
    if not lost.any() and (is_one_way(matrix) if mirror is None else mirror):
        return settled(np.where(missing, matrix.T, matrix))
    advice = "Every pair of cities needs a cost: give a forbidden edge a large one."
    if not lost.any():
        lost, advice = missing, "Add it, or set instance.mirror=true if it costs the same as the way back."
    a = int(lost.sum(axis=1).argmax())  # a misspelt name lacks the most
    b = int(lost[a].argmax())
    count = np.count_nonzero(lost)
    others = f" ({count:,} in all: is a name misspelt, or the file truncated?)" if count > 2 else ""
    raise cities.source.error(
        f"the edge from {quoted(cities.names[a])} to {quoted(cities.names[b])} is missing{others}. {advice}",
        lines[a],
    )


def _without_zero_half(matrix: np.ndarray, cities: Cities, mirror: bool | None) -> np.ndarray:
    upper, lower = (
        any(row[city + 1 :].any() for city, row in enumerate(half)) for half in (matrix, matrix.T)
    )
    if upper == lower:
        return matrix
    if mirror:
        return matrix + matrix.T
    raise cities.source.error(
        f"the {'lower' if upper else 'upper'} triangle holds only zeros, which is ambiguous. Set "
        "instance.mirror=true if they stand for the other triangle, or false if they are costs."
    )
