from dataclasses import dataclass

from ntga_framework import Mutation, Search, kernel, register
from ntga_framework.toolkit import Genomes, Indices, RngState, two_below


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
        gene, step = genomes[row, source], 1 if target > source else -1
        for i in range(source, target, step):
            genomes[row, i] = genomes[row, i + step]
        genomes[row, target] = gene
