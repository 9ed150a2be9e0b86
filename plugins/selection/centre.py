from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, kernel, register
from ntga_framework.toolkit import Costs, Floats, Indices, ScoredTournament


@register("selection", "centre")
@dataclass(frozen=True)
class Centre(ScoredTournament):
    """The lowest rank wins, then the nearest to the ideal point, which presses on the front's centre."""

    def scores(self, population: Population, search: Search) -> Floats:
        members = search.archive.costs if self.archive else population.costs[:0]
        return _scores(population.ranks, population.costs, members, *search.archive.extent())


@kernel
def _scores(ranks: Indices, costs: Costs, members: Costs, best: Floats, worst: Floats) -> Floats:
    scores = np.zeros(len(costs) + len(members))
    for m in range(len(best)):
        scale = 1 / (worst[m] - best[m]) if worst[m] > best[m] else 0.0
        for row in range(len(costs)):
            scores[row] += ((costs[row, m] - best[m]) * scale) ** 2
        for member in range(len(members)):
            scores[len(costs) + member] += ((members[member, m] - best[m]) * scale) ** 2
    for row in range(len(scores)):
        distance = min(scores[row], 1e300)  # an infeasible row's may have overflowed
        scores[row] = distance / (1 + distance) + (ranks[row] if row < len(costs) else 0)
    return scores
