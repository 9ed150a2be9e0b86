"""Comparisons of one front with another. A front has one row per point and all costs are minimised.

In the two shares, coverage and purity, repeated and dominated rows do not count as points of a front.
"""

import math

import moocore
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from ntga_framework.kernels.arrays import Flags
from ntga_framework.pareto.measures import hypervolume
from ntga_framework.system.errors import InputError


def hv_ratio(front: ArrayLike, reference: ArrayLike) -> float:
    """HV(front) / HV(reference), both up to the reference's worst cost in each objective.

    NaN if the reference encloses no volume, as one of a single objective or of two points does not.
    """
    ours, theirs = _floats(front, reference)
    worst = theirs.max(axis=0)
    whole = hypervolume(theirs, worst)
    return hypervolume(ours, worst) / whole if whole > 0 else math.nan


def coverage(front: ArrayLike, reference: ArrayLike) -> float:
    """The share of the reference's points that the front contains or dominates."""
    ours, theirs = _ordered(front, reference)
    return float(_beaten(theirs, ours, ties=True).mean())


def purity(front: ArrayLike, rival: ArrayLike) -> float:
    """The share of the front's points that no point of the rival dominates."""
    ours, theirs = _ordered(front, rival)
    return float((~_beaten(ours, theirs, ties=False)).mean())


def igd_plus(front: ArrayLike, reference: ArrayLike) -> float:
    """The mean distance from a reference point to the region that the front dominates."""
    ours, theirs = _floats(front, reference)
    if ours.shape[1] == 1:
        return float(np.maximum(ours.min() - theirs, 0).mean())
    if ours.shape[1] > 2:
        return float(moocore.igd_plus(ours, ref=theirs))
    # moocore tries every pair. In the plane the region is nearest at a point, straight up or to the right.
    ours = non_dominated(ours)
    distances = KDTree(ours, leafsize=32).query(theirs)[0]
    for axis, stairs in enumerate((ours, ours[::-1])):
        levels = np.concatenate([[np.inf], stairs[:, 1 - axis]])
        reached = levels[np.searchsorted(stairs[:, axis], theirs[:, axis], "right")]
        distances = np.minimum(distances, np.maximum(reached - theirs[:, 1 - axis], 0))
    return float(distances.mean())


def epsilon(front: ArrayLike, reference: ArrayLike) -> float:
    """The least amount to take off all the front's costs for it to cover the reference."""
    ours, theirs = _floats(front, reference)
    if ours.shape[1] == 1:
        return float(ours.min() - theirs.min())
    if ours.shape[1] > 2:
        return float(moocore.epsilon_additive(ours, ref=theirs))
    # In the plane, the best cover of a point is on one side or the other of the diagonal through it.
    ours = non_dominated(ours)
    after = np.searchsorted(ours[:, 0] - ours[:, 1], theirs[:, 0] - theirs[:, 1])
    sides = ours[np.clip([after - 1, after], 0, len(ours) - 1)]
    return float((sides - theirs).max(axis=2).min(axis=0).max())


def non_dominated(points: np.ndarray) -> np.ndarray:
    """The distinct points that no other dominates, sorted."""
    places = comparable(points)
    order = np.lexsort(places.T[::-1])
    return points[order[:1] if points.shape[1] == 1 else order[moocore.is_nondominated(places[order])]]


def comparable(points: np.ndarray) -> np.ndarray:
    """Floats in the same order as the costs: the costs, or their ranks where floats would round them."""
    if points.dtype.kind == "f" or np.abs(points).max() < 2**53:
        return points.astype(np.float64, copy=False)
    return np.column_stack([np.unique(costs, return_inverse=True)[1] for costs in points.T]).astype(float)


def _beaten(points: np.ndarray, rivals: np.ndarray, ties: bool) -> Flags:
    """Which points of one sorted front a point of another dominates, or with `ties` dominates or equals."""
    if points.shape[1] <= 2:
        nearest = rivals[np.maximum(np.searchsorted(rivals[:, 0], points[:, 0], "right") - 1, 0)]
        return np.asarray((nearest <= points).all(axis=1) & (ties | (nearest < points).any(axis=1)))
    # Of equal points moocore keeps the first, unless told to keep them all.
    return ~moocore.is_nondominated(np.vstack([rivals, points]), keep_weakly=not ties)[len(rivals) :]


def _checked(first: ArrayLike, second: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    a, b = np.asarray(first), np.asarray(second)
    if a.ndim != 2 or b.ndim != 2 or a.shape[1] != b.shape[1] or 0 in (a.size, b.size):
        raise InputError(
            f"Fronts of shapes {a.shape} and {b.shape} cannot be compared: each needs at least one row, "
            "and both the same number of columns."
        )
    return a, b


def _floats(first: ArrayLike, second: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    a, b = _checked(first, second)
    return a.astype(np.float64), b.astype(np.float64)


def _ordered(first: ArrayLike, second: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    a, b = _checked(first, second)
    places = comparable(np.vstack([a, b]))
    return non_dominated(places[: len(a)]), non_dominated(places[len(a) :])
