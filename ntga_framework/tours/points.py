"""Tours through points in the plane, for problems too large for a matrix of distances."""

import numpy as np

from ntga_framework.kernels.arrays import Floats, Indices
from ntga_framework.kernels.jit import inline, kernel

_LISTED, _CONSIDERED = 8, 40


@inline
def ceil_distance(points: Floats, a: int, b: int) -> float:
    """The distance between two rows of `points`, rounded up: TSPLIB's CEIL_2D."""
    return np.ceil(np.sqrt((points[a, 0] - points[b, 0]) ** 2 + (points[a, 1] - points[b, 1]) ** 2))


def near_cities(points: Floats) -> Indices:
    """Lists for each city its nearest, and the nearest in each quadrant, which lead out of a cluster.

    Args:
        points: The x and y of each of two or more cities.

    Returns:
        A row of up to eight other cities for each, the nearest first.
    """
    from scipy.spatial import KDTree

    cities = np.arange(len(points))[:, None]
    near = KDTree(points).query(points, min(len(points), _CONSIDERED))[1]
    offsets = points[near] - points[:, None]
    quadrants = np.arctan2(offsets[..., 1], offsets[..., 0]) // (np.pi / 2) % 4
    rank = np.where(near == cities, 2, 1)
    for quadrant in range(4):
        inside = (quadrants == quadrant) & (near != cities)
        rank[inside & (inside.cumsum(axis=1) == 1)] = 0
    return near[cities, np.sort(rank.argsort(kind="stable")[:, : min(len(points) - 1, _LISTED)])]


@kernel
def nearest_neighbour_tour(points: Floats, near: Indices, start: int) -> Indices:
    """Walks from a city to the first of its list that is not yet seen, or else to the nearest such city.

    Args:
        points: The x and y of each city.
        near: Their lists, from `near_cities`.
        start: The first city.

    Returns:
        The cities in the order of the walk.
    """
    tour, seen = np.zeros(len(points), np.int64), np.zeros(len(points), np.bool_)
    city = start
    for place in range(len(tour)):
        tour[place], seen[city] = city, True
        least = np.inf
        for other in near[tour[place]][::-1]:
            city = city if seen[other] else other
        for other in range(len(tour) if seen[city] else 0):
            if not seen[other] and ceil_distance(points, tour[place], other) < least:
                city, least = other, ceil_distance(points, tour[place], other)
    return tour
