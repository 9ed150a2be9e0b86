from dataclasses import dataclass

from ntga_framework import Mutation, Search, kernel, register
from ntga_framework.toolkit import Genomes, Indices, RngState, move_gene, two_below


@register("mutation", "insertion")
@dataclass(frozen=True)
class Insertion(Mutation):
    """Moves one gene to another place."""

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _insertion(genomes, rows, search.rng.state)


@kernel
def _insertion(genomes: Genomes, rows: Indices, rng: RngState) -> None:
    size = genomes.shape[1]
    for row in rows:
        source, target = two_below(rng, size)
        move_gene(genomes[row], source, target)
