from dataclasses import dataclass

from ntga_framework.core.arrays import Genomes, Indices, RngState
from ntga_framework.core.interfaces import Mutation
from ntga_framework.core.jit import kernel
from ntga_framework.core.registry import register
from ntga_framework.core.rng import two_below
from ntga_framework.core.search import Search


@register("mutation", "swap")
@dataclass(frozen=True)
class Swap(Mutation):
    """Exchanges two genes."""

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _swap(genomes, rows, search.rng.state)


@kernel
def _swap(genomes: Genomes, rows: Indices, rng: RngState) -> None:
    size = genomes.shape[1]
    for row in rows:
        a, b = two_below(rng, size)
        genomes[row, a], genomes[row, b] = genomes[row, b], genomes[row, a]
