from dataclasses import dataclass

from ntga_framework import Mutation, Search, kernel, register
from ntga_framework.toolkit import Genomes, Indices, RngState, shuffle, two_below


@register("mutation", "scramble")
@dataclass(frozen=True)
class Scramble(Mutation):
    """Shuffles the genes between two cuts."""

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _scramble(genomes, rows, search.rng.state)


@kernel
def _scramble(genomes: Genomes, rows: Indices, rng: RngState) -> None:
    size = genomes.shape[1]
    for row in rows:
        a, b = two_below(rng, size)
        shuffle(rng, genomes[row, min(a, b) : max(a, b) + 1])
