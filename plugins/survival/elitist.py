from dataclasses import dataclass

from ntga_framework.core.arrays import Indices
from ntga_framework.core.interfaces import Survival
from ntga_framework.core.population import Population, Standings
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search


@register("survival", "elitist")
@dataclass(frozen=True)
class Elitist(Survival):
    """NSGA-II's: parents and children compete for the places by rank, then by crowding distance."""

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        return Standings.of(parents, children).best(size)
