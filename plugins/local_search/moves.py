from dataclasses import dataclass

from ntga_framework import LocalSearch, Problem, Search, register
from ntga_framework.toolkit import Floats, Genomes, Indices


@register("local_search", "moves")
@dataclass(frozen=True)
class OwnMoves(LocalSearch):
    """The problem's own search for given weights."""

    def misfit(self, problem: Problem) -> str | None:
        return None if problem.moves else f"needs a problem that brings moves, and {problem.name} has none"

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        search.moves.improve(genomes, rows, weights, search)
