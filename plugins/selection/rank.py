from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, register
from ntga_framework.toolkit import Floats, ScoredTournament


@register("selection", "rank")
@dataclass(frozen=True)
class Rank(ScoredTournament):
    """The lowest rank wins. Archive members have the best."""

    def scores(self, population: Population, search: Search) -> Floats:
        ranks = population.ranks
        scores = np.zeros(len(ranks) + (len(search.archive.costs) if self.archive else 0))
        scores[: len(ranks)] = ranks
        return scores
