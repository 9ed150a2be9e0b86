from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, below, kernel, register
from ntga_framework.toolkit import Costs, Indices, RngState, Tournament, covers


@register("selection", "dominance")
@dataclass(frozen=True)
class Dominance(Tournament):
    """Within the population, an entrant takes the lead only from one that it dominates."""

    tournament: int = 2

    def select(self, population: Population, count: int, search: Search) -> Indices:
        return _winners(population.costs, self.tournament, count, search.rng.state)


@kernel
def _winners(costs: Costs, tournament: int, count: int, rng: RngState) -> Indices:
    picked = np.empty(count, np.int64)
    for i in range(count):
        leader = below(rng, len(costs))
        for _ in range(tournament - 1):
            entrant = below(rng, len(costs))
            if covers(costs, entrant, costs, leader) and not covers(costs, leader, costs, entrant):
                leader = entrant
        picked[i] = leader
    return picked
