from dataclasses import dataclass

from ntga_framework.core.arrays import Genomes, Indices, RngState
from ntga_framework.core.interfaces import Mutation
from ntga_framework.core.jit import kernel
from ntga_framework.core.registry import register
from ntga_framework.core.rng import shuffle, two_below
from ntga_framework.core.search import Search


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
