from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ntga_framework import Categorical, Integer, Real, Search, kernel, register, uniform
from ntga_framework.toolkit import Floats, GeneMutation, Genomes, Indices, RngState, draw_genes, ranges


@register("mutation", "random_reset")
@dataclass(frozen=True)
class RandomReset(GeneMutation):
    """Gives about `genes` genes, and at least one, any other of their values."""

    encodings: ClassVar = (Categorical, Integer, Real)

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        lower, upper, whole = ranges(search)
        if len(free := np.flatnonzero(lower < upper)):
            _reset(genomes, rows, free, lower, upper, whole, self.genes, search.rng.state)


@kernel
def _reset(
    genomes: Genomes,
    rows: Indices,
    free: Indices,
    lower: Floats,
    upper: Floats,
    whole: bool,
    genes: float,
    rng: RngState,
) -> None:
    drawn = np.empty_like(free)
    for row in rows:
        for i in range(draw_genes(rng, genes, drawn)):
            gene = free[drawn[i]]
            offset = uniform(rng) * (upper[gene] - lower[gene])
            value = lower[gene] + (np.floor(offset) if whole else offset)
            genomes[row, gene] = min(value + (whole and value >= genomes[row, gene]), upper[gene])
