from dataclasses import dataclass

from ntga_framework import Mutation, Search, kernel, register
from ntga_framework.toolkit import Genomes, Indices, RngState, two_below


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
