"""Chooses the points of a front that together have the most hypervolume."""

import heapq

import numpy as np

from ntga_framework.kernels.arrays import Costs, Floats, Indices
from ntga_framework.kernels.jit import kernel
from ntga_framework.pareto.measures import hypervolume

_LARGEST_TABLE = 10**8


def most_hypervolume(costs: Costs, size: int, nadir: Floats) -> Indices:
    """`size` rows of a sorted front: the best for two objectives, and a greedy choice for more."""
    if len(costs) <= size:
        return np.arange(len(costs))
    best = costs.min(axis=0)
    span = np.maximum(nadir, costs.max(axis=0)) - best
    points = (costs - best) / np.where(span > 0, span * (1 + 1e-9), 1.0)
    if costs.shape[1] == 2 and size * len(costs) <= _LARGEST_TABLE:
        return _best_staircase(1 - points[:, 0], 1 - points[:, 1], size)
    return _greedy(points, size)


@kernel
def _best_staircase(widths: Floats, heights: Floats, size: int) -> Indices:
    """Dynamic programming over the number of steps. Widths fall and heights rise from point to point.

    The best step before a point never moves back as the point moves on, so halving finds them all.
    """
    count = len(widths)
    before, areas = np.zeros((size, count), np.int32), widths * heights
    for step in range(1, size):
        new, waiting = np.full(count, -np.inf), [(step, count - 1, step - 1, count - 2)]
        while waiting:
            first, last, earliest, latest = waiting.pop()
            point = (first + last) // 2
            for other in range(earliest, min(latest, point - 1) + 1):
                area = areas[other] + widths[point] * (heights[point] - heights[other])
                if area > new[point]:
                    new[point], before[step, point] = area, other
            best = before[step, point] + 0  # as wide as the other indices
            if first < point:
                waiting.append((first, point - 1, earliest, best))
            if point < last:
                waiting.append((point + 1, last, best, latest))
        areas = new
    chosen = np.full(size, areas.argmax())
    for step in range(size - 1, 0, -1):
        chosen[step - 1] = before[step, chosen[step]]
    return chosen


def _greedy(points: Costs, size: int) -> Indices:
    """A point's gain only falls as others are chosen, so one whose fresh gain still leads is the best."""
    boxes, reference = (1 - points).prod(axis=1), np.ones(points.shape[1])
    queue, chosen = sorted(zip(-boxes, range(len(points)), strict=True)), list[int]()
    while len(chosen) < size:
        _, row = heapq.heappop(queue)
        loss = hypervolume(np.maximum(points[chosen], points[row]), reference, quick=True) - boxes[row]
        if loss <= queue[0][0]:
            chosen.append(row)
        else:
            heapq.heappush(queue, (loss, row))
    return np.sort(chosen)
