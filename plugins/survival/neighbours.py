from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, Survival, kernel, register
from ntga_framework.toolkit import (
    Flags,
    Floats,
    Indices,
    RngState,
    feasible,
    inline,
    reference_directions,
    require_range,
    shuffle,
)

_LEAST_SHARE = 1e-4
_KEPT_SCALE = 0.9


@register("survival", "neighbours")
@dataclass(frozen=True)
class Neighbours(Survival):
    """MOEA/D's: each place has a direction, and a child takes up to `replaced` of the places near its own."""

    neighbours: int = 20
    replaced: int = 5

    def __post_init__(self) -> None:
        require_range("survival.neighbours", self.neighbours, 2, 1000)
        require_range("survival.replaced", self.replaced, 1)

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        costs = np.concatenate([parents.costs, children.costs])
        directions, near = neighbourhoods(min(size, len(costs)), self.neighbours, search)
        allowed = feasible(costs)
        if len(known := costs[allowed]):
            # The scale is the parents', since one wild child would otherwise turn every direction.
            ideal, settled = known.min(axis=0), parents.costs[feasible(parents.costs)]
            span = (settled if len(settled) else known).max(axis=0) - ideal
            # It shrinks slowly, or a population that bunches up would hold itself there.
            span = np.maximum(span, _KEPT_SCALE * search.memory.get("neighbours.span", span))
            search.memory["neighbours.span"] = span
            costs = (costs - ideal) / np.where(span > 0, span, 1.0)
        weights = 1 / np.maximum(directions, _LEAST_SHARE)
        turn = search.generation % 2
        return _replace(costs, allowed, len(parents), weights, near, turn, self.replaced, search.rng.state)


def neighbourhoods(places: int, neighbours: int, search: Search) -> tuple[Floats, Indices]:
    """Each place's direction, and the places whose directions are nearest to it, itself first."""

    def build() -> tuple[Floats, Indices]:
        from scipy.spatial import KDTree

        directions = reference_directions(places, len(search.problem.objectives))
        # With one objective all directions are the same, and the places lie along a line.
        points = directions if directions.shape[1] > 1 else np.arange(places)[:, None]
        return directions, KDTree(points).query(points, range(1, min(neighbours, places) + 1))[1]

    return search.derived(("neighbourhoods", places, neighbours), build)


@inline
def _tchebycheff(points: Floats, row: int, weights: Floats, place: int) -> float:
    largest = 0.0
    for m in range(points.shape[1]):
        largest = max(largest, weights[place, m] * points[row, m])
    return largest


@kernel
def _replace(
    points: Floats,
    allowed: Flags,
    parents: int,
    weights: Floats,
    near: Indices,
    turn: int,
    replaced: int,
    rng: RngState,
) -> Indices:
    """Who holds each place. The children follow the parents in `points`, in the order of their places."""
    holders, tried = np.arange(len(near)), np.arange(near.shape[1])
    for child in range(parents, len(points)):
        home, left = ((child - parents) // 2 * 2 + turn) % len(near), replaced
        shuffle(rng, tried)
        for i in tried:
            place = near[home, i]
            own = _tchebycheff(points, child, weights, place)
            if left and own < _tchebycheff(points, holders[place], weights, place):
                # An infeasible holder loses in every direction, so copies of one child would soon be all.
                left = left - 1 if allowed[holders[place]] else 0
                holders[place] = child
    return holders
