from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, register
from ntga_framework.plugins.survival.spea2 import raw_fitness, room_around
from ntga_framework.toolkit import Floats, Ranking, ScoredTournament


@register("selection", "strength")
@dataclass(frozen=True)
class Strength(ScoredTournament):
    """SPEA2's fitness: the least summed strength of dominators wins, then the most room around."""

    tournament: int = 2
    archive: bool = False

    def scores(self, population: Population, search: Search) -> Floats:
        entrants = Ranking.of(population, Ranking(search.archive.costs)) if self.archive else population
        costs, scores = entrants.costs[entrants.order], np.empty(len(entrants))
        room = np.sqrt(room_around(costs, np.arange(len(costs))))
        scores[entrants.order] = raw_fitness(costs) + 1 / (room + 2)
        return scores
