"""SPEA2's truncation: drop the point nearest to another until few enough are left."""

import heapq

import numpy as np

from ntga_framework.kernels.arrays import Costs, Flags, Indices
from ntga_framework.kernels.jit import inline, kernel


def truncate(costs: Costs, size: int) -> Indices:
    """`size` evenly spread rows of sorted `costs`, with the best in each objective while there is room."""
    span = np.ptp(costs, axis=0)
    return np.flatnonzero(_truncate(costs / np.where(span > 0, span, 1.0), size, costs.argmin(axis=0)[:size]))


@inline
def _two_nearest(points: Costs, links: Indices, point: int) -> tuple[float, float, int]:
    """The squared distances to the two nearest that remain, found by walking out along the first axis."""
    nearest, second = np.inf, np.inf
    for side in range(2):
        other = links[point, side]
        while 0 <= other < len(points) and (points[other, 0] - points[point, 0]) ** 2 < second:
            distance = 0.0
            for m in range(points.shape[1]):
                distance += (points[other, m] - points[point, m]) ** 2
            nearest, second = min(nearest, distance), min(second, max(nearest, distance))
            other = links[other, side]
    return nearest, second, point


@kernel
def _truncate(points: Costs, size: int, extremes: Indices) -> Flags:
    count = len(points)
    links = np.empty((count, 2), np.int64)
    for point in range(count):
        links[point, 0], links[point, 1] = point - 1, point + 1
    kept, fixed = np.ones(count, np.bool_), np.zeros(count, np.bool_)
    for point in extremes:
        fixed[point] = True
    queue = [_two_nearest(points, links, point) for point in range(count) if not fixed[point]]
    heapq.heapify(queue)
    while count > size:
        # Distances only grow as points go, so an entry that is still right is the smallest.
        entry = heapq.heappop(queue)
        point = entry[2]
        current = _two_nearest(points, links, point)
        if current != entry:
            heapq.heappush(queue, current)
            continue
        before, after = links[point, 0], links[point, 1]
        if before >= 0:
            links[before, 1] = after
        if after < len(points):
            links[after, 0] = before
        kept[point] = False
        count -= 1
    return kept
