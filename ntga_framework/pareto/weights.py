"""Weights that spread over the objectives, whatever their units."""

import numpy as np

from ntga_framework.kernels.arrays import Costs, Floats, Indices
from ntga_framework.kernels.jit import kernel

_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47)
_STRIDES = np.sqrt([1.25, *(prime for prime in _PRIMES if prime != 5)]) + 0.5
"""Unrelated irrational numbers, the golden ratio first: their multiples fill a cube evenly."""


def _on_simplex(points: Floats) -> Floats:
    """Shares that sum to one: each objective alone, then the points of the unit cube, folded."""
    gaps = np.diff(np.sort(points % 1, axis=1), prepend=0.0, append=1.0)
    return np.vstack([np.eye(gaps.shape[1]), gaps])[: len(points)]


def even_weights(count: int, objectives: int) -> Floats:
    """`count` rows of weights that sum to one: evenly spaced for two objectives, else corners and a fill."""
    if objectives == 2:
        first = np.linspace(0, 1, count)
        return np.column_stack([first, 1 - first])
    return _on_simplex(np.outer(np.arange(1.0, count + 1), np.sqrt(_PRIMES[: objectives - 1])))


def spread(count: int, units: Floats) -> Floats:
    """`count` rows of weights: each objective alone, then the rest so that any first few are even.

    They crowd towards the single objectives, where a small change of weight changes the best tour most,
    and some lie right on them, so that the ends of the front have mates of their own. No weight is quite
    zero, so that ties go to the tour that is better in the other objectives.
    """
    objectives = len(units)
    shares = _on_simplex(0.5 + np.outer(np.arange(count), _STRIDES[: objectives - 1]))
    shares = np.maximum(shares - 0.08 / objectives, 0)
    weights = (shares * np.sqrt(shares) + 1e-7) * (units.min() / units)
    return weights / weights.sum(axis=1, keepdims=True)


def directions(weights: Floats, units: Floats) -> Floats:
    """Points that lie close together where the weights have much the same best tours."""
    roots = np.sqrt(np.abs(weights) * units)
    return roots / np.maximum(roots.sum(axis=1, keepdims=True), 1e-300)


@kernel
def closest(points: Floats, others: Floats, choices: Indices) -> Indices:
    """For each point, the nearest of those `others` that its row of `choices` names."""
    found = choices[:, 0].copy()
    for row in range(len(points)):
        least = np.inf
        for other in choices[row]:
            distance = 0.0
            for m in range(points.shape[1]):
                distance += (points[row, m] - others[other, m]) ** 2
            if distance < least:
                found[row], least = other, distance
    return found


@kernel
def cheapest(weights: Floats, costs: Costs, offsets: Floats) -> Indices:
    """For each row of `weights`, the row of `costs` whose weighted sum, less its offset, is lowest."""
    found = np.zeros(len(weights), np.int64)
    for row in range(len(weights)):
        least = np.inf
        for other in range(len(costs)):
            total = -offsets[other]
            for m in range(costs.shape[1]):
                total += weights[row, m] * costs[other, m]
            if total < least:
                found[row], least = other, total
    return found
