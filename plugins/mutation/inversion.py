from dataclasses import dataclass

import numpy as np

from ntga_framework.core.arrays import Genomes, Indices, RngState
from ntga_framework.core.interfaces import Mutation
from ntga_framework.core.jit import bare_kernel, inline
from ntga_framework.core.registry import register
from ntga_framework.core.rng import below, two_below
from ntga_framework.core.search import Search

from ..crossover.cuts import Cuts


@register("mutation", "inversion")
@dataclass(frozen=True)
class Inversion(Mutation):
    """Reverses a segment. With `ordered` cuts its end is uniform between its start and the genome's end."""

    cuts: Cuts = "ordered"

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _invert(genomes, rows, self.cuts == "ordered", search.rng.state)


@inline
def reverse(genomes: Genomes, row: int, start: int, end: int) -> None:
    """Reverses genes `start:end` of a row."""
    for i in range((end - start) // 2):
        left, right = np.uint64(start + i), np.uint64(end - 1 - i)
        genomes[row, left], genomes[row, right] = genomes[row, right], genomes[row, left]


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
