from dataclasses import dataclass

from ntga_framework.core.arrays import Genomes
from ntga_framework.core.interfaces import Start
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search


@register("start", "random")
@dataclass(frozen=True)
class RandomStart(Start):
    """Uniformly random permutations."""

    def create(self, count: int, search: Search) -> Genomes:
        return search.rng.permutations(count, search.problem.size)
