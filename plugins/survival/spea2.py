from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, Survival, kernel, register
from ntga_framework.toolkit import Costs, Floats, Indices, Ranking, covers, feasible, first_front, truncate


@register("survival", "spea2")
@dataclass(frozen=True)
class Spea2(Survival):
    """SPEA2's environmental selection: the non-dominated, thinned evenly or topped up by fitness."""

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        everyone = Ranking.of(parents, children)
        front = first_front(everyone.costs, everyone.order)
        if len(front) >= size:
            return front[truncate(everyone.costs[front], size)]
        order = everyone.order
        return order[_fittest(everyone.costs[order], np.isin(order, front), size)]


def _fittest(costs: Costs, front: np.ndarray, size: int) -> Indices:
    """The `size` best rows of sorted costs: by raw fitness, then the farthest from their k-th neighbour."""
    raw = np.where(front, -1, raw_fitness(costs))
    if len(raw) <= size:
        return np.arange(len(raw))
    last = np.partition(raw, size - 1)[size - 1]
    sure, tied = np.flatnonzero(raw < last), np.flatnonzero(raw == last)
    room = room_around(costs, tied)
    return np.concatenate([sure, tied[np.argsort(-room, kind="stable")[: size - len(sure)]]])


def room_around(costs: Costs, rows: Indices) -> Floats:
    """The squared distance from each of `rows` to its k-th neighbour, in units of the feasible range."""
    known = costs[feasible(costs)]
    span = np.ptp(known if len(known) else costs, axis=0)
    return _kth_distances(costs / np.where(span > 0, span, 1.0), rows, int(len(costs) ** 0.5))


@kernel
def raw_fitness(costs: Costs) -> Indices:
    """For each row of sorted costs, the summed strengths of those that dominate it."""
    count = len(costs)
    raw, dominated = np.zeros(count, np.int64), np.empty(count, np.int64)
    for row in range(count):
        first = row + 1
        while first < count and covers(costs, first, costs, row):  # equal rows lie together
            first += 1
        strength = 0
        for other in range(first, count):
            dominated[strength] = other
            strength += covers(costs, row, costs, other)
        for i in range(strength):
            raw[dominated[i]] += strength
    return raw


@kernel
def _kth_distances(points: Costs, rows: Indices, k: int) -> Floats:
    """The squared distance from each of `rows` to its k-th nearest other point."""
    found, nearest = np.empty(len(rows)), np.empty(k + 1)
    for i, row in enumerate(rows):
        nearest[:] = np.inf
        for other in range(len(points)):
            distance = 0.0
            for m in range(points.shape[1]):
                distance += (points[row, m] - points[other, m]) ** 2
            place = k
            if distance < nearest[place]:
                while place and nearest[place - 1] > distance:
                    nearest[place] = nearest[place - 1]
                    place -= 1
                nearest[place] = distance
        found[i] = nearest[k]
    return found
