from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, Survival, kernel, register
from ntga_framework.toolkit import Costs, Floats, Indices, even_weights, inline

_LEAST_WEIGHT = 1e-4


@register("survival", "tchebycheff")
@dataclass(frozen=True)
class Tchebycheff(Survival):
    """Each place has a weight vector. A child takes the first place that it improves, and only that one."""

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        weights = search.derived(("tchebycheff", size), lambda: _scaled_weights(size, search))
        ideal = search.memory.setdefault("tchebycheff.ideal", np.full(weights.shape[1], np.inf))
        np.minimum(ideal, search.archive.extent()[0], out=ideal)
        return _replace(parents.costs, children.costs, weights, ideal)


def _scaled_weights(count: int, search: Search) -> Floats:
    span = search.bounds.nadir - search.bounds.perfect
    return np.maximum(even_weights(count, len(span)), _LEAST_WEIGHT) / np.where(span > 0, span, 1.0)


@inline
def _distance(costs: Costs, row: int, weights: Floats, place: int, ideal: Floats) -> float:
    largest = 0.0
    for m in range(len(ideal)):
        largest = max(largest, weights[place, m] * (costs[row, m] - ideal[m]))
    return largest


@kernel
def _replace(parents: Costs, children: Costs, weights: Floats, ideal: Floats) -> Indices:
    for costs in (parents, children):
        for row in range(len(costs)):
            for m in range(len(ideal)):
                ideal[m] = min(ideal[m], costs[row, m])
    places = min(len(weights), len(parents) + len(children))
    holders, to_beat = np.arange(places), np.full(places, np.inf)
    for place in range(min(places, len(parents))):
        to_beat[place] = _distance(parents, place, weights, place, ideal)
    for child in range(len(children)):
        for place in range(places):
            distance = _distance(children, child, weights, place, ideal)
            if distance < to_beat[place]:
                holders[place], to_beat[place] = len(parents) + child, distance
                break
    return holders
