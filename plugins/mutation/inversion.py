from dataclasses import dataclass

from ntga_framework import Mutation, Search, below, register
from ntga_framework.toolkit import Cuts, Genomes, Indices, RngState, bare_kernel, reverse, two_below


@register("mutation", "inversion")
@dataclass(frozen=True)
class Inversion(Mutation):
    """Reverses a segment. With `ordered` cuts its end is uniform between its start and the genome's end."""

    cuts: Cuts = "ordered"

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _invert(genomes, rows, self.cuts == "ordered", search.rng.state)


@bare_kernel
def _invert(genomes: Genomes, rows: Indices, ordered: bool, rng: RngState) -> None:
    size = genomes.shape[1]
    for row in rows:
        if ordered:
            a = below(rng, size - 1)
            b = a + 1 + below(rng, size - 1 - a)
        else:
            a, b = two_below(rng, size)
        reverse(genomes, row, min(a, b), max(a, b) + 1)
