from dataclasses import dataclass

import numpy as np

from ntga_framework.core.arrays import Genomes, Indices, RngState
from ntga_framework.core.interfaces import Mutation
from ntga_framework.core.jit import inline, kernel
from ntga_framework.core.registry import register
from ntga_framework.core.rng import below
from ntga_framework.core.search import Search


@register("mutation", "inversion")
@dataclass(frozen=True)
class Inversion(Mutation):
    """Reverses a segment, whose end is drawn uniformly between its start and the end of the genome."""

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _invert(genomes, rows, search.rng.state)


@inline
def reverse(genomes: Genomes, row: int, start: int, end: int) -> None:
    """Reverses genes `start:end` of a row."""
    for i in range((end - start) // 2):
        left, right = np.uint64(start + i), np.uint64(end - 1 - i)
        genomes[row, left], genomes[row, right] = genomes[row, right], genomes[row, left]


@kernel
def _invert(genomes: Genomes, rows: Indices, rng: RngState) -> None:
    size = genomes.shape[1]
    for row in rows:
        start = below(rng, size - 1)
        reverse(genomes, row, start, start + 2 + below(rng, size - 1 - start))
