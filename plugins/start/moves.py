from dataclasses import dataclass

from ntga_framework import Problem, Search, register
from ntga_framework.toolkit import Floats, Genomes, WeightedStart, spread


@register("start", "moves")
@dataclass(frozen=True)
class Constructed(WeightedStart):
    """The problem's own first solutions, for evenly spread weights."""

    def misfit(self, problem: Problem) -> str | None:
        return None if problem.moves else f"needs a problem that brings moves, and {problem.name} has none"

    def create(self, count: int, search: Search) -> Genomes:
        return self.create_for(spread(count, search.moves.units(search)), search)

    def create_for(self, weights: Floats, search: Search) -> Genomes:
        return search.moves.construct(weights, search)
