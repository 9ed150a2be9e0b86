"""Weights that spread over the objectives, whatever their units."""

import numpy as np

from ntga_framework.core.arrays import Costs, Floats, Indices
from ntga_framework.core.jit import kernel

_STRIDES = np.sqrt([1.25, 2, 3, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]) + 0.5
"""Unrelated irrational numbers, the golden ratio first: their multiples fill a cube evenly."""


def units(edges: Floats) -> Floats:
    """For each objective, what an ordinary edge costs above the cheapest. Forbidden edges do not count."""
    size = len(edges)
    sampled = np.arange(0, size, 1 + size // 64)
    found = np.ones(edges.shape[2])
    for objective in range(len(found)):
        costs = edges[sampled, :, objective][sampled[:, None] != np.arange(size)]
        above = np.unique(costs)[1:] - costs.min()
        if len(above):
            found[objective] = above[(len(above) - 1) // 2]
    return found


def on_simplex(points: Floats) -> Floats:
    """As many shares that sum to one: each objective alone, then the gaps between each point's coordinates.

    Points that fill the unit cube evenly, modulo 1, give shares that fill the simplex evenly.
    """
    gaps = np.diff(np.sort(points % 1, axis=1), prepend=0.0, append=1.0)
    return np.vstack([np.eye(gaps.shape[1]), gaps])[: len(points)]


def spread(count: int, units: Floats) -> Floats:
    """`count` rows of weights: each objective alone, then the rest so that any first few are even.

    They crowd towards the single objectives, where a small change of weight changes the best tour most,
    and some lie right on them, so that the ends of the front have mates of their own. No weight is quite
    zero, so that ties go to the tour that is better in the other objectives.
    """
    objectives = len(units)
    shares = on_simplex(0.5 + np.outer(np.arange(count), _STRIDES[: objectives - 1]))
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
