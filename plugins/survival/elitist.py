from dataclasses import dataclass

from ntga_framework import Population, Search, Survival, register
from ntga_framework.toolkit import Indices, Ranking


@register("survival", "elitist")
@dataclass(frozen=True)
class Elitist(Survival):
    """NSGA-II's: parents and children compete for the places by rank, then by crowding distance."""

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        return Ranking.of(parents, children).best(size)
