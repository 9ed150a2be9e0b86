from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, kernel, register
from ntga_framework.toolkit import Floats, Indices, ScoredTournament


@register("selection", "crowding")
@dataclass(frozen=True)
class Crowding(ScoredTournament):
    """NSGA-II's crowded comparison: the lowest rank wins, then the largest crowding distance."""

    def scores(self, population: Population, search: Search) -> Floats:
        members = search.archive.crowding if self.archive else np.empty(0)
        return _crowded(population.ranks, population.crowding, members)


@kernel
def _crowded(ranks: Indices, crowding: Floats, archive_crowding: Floats) -> Floats:
    # A finite crowding distance is at most the number of objectives, so ranks never overlap.
    scores = np.empty(len(ranks) + len(archive_crowding))
    for row in range(len(ranks)):
        scores[row] = 128.0 * ranks[row] - min(crowding[row], 64.0)
    for member in range(len(archive_crowding)):
        scores[len(ranks) + member] = -min(archive_crowding[member], 64.0)
    return scores
