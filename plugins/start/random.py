from dataclasses import dataclass

from ntga_framework import Search, Start, register
from ntga_framework.toolkit import Genomes


@register("start", "random")
@dataclass(frozen=True)
class RandomStart(Start):
    """Uniformly random permutations."""

    def create(self, count: int, search: Search) -> Genomes:
        return search.rng.permutations(count, search.problem.size)
