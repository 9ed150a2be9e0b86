from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ntga_framework import Binary, Search, kernel, register
from ntga_framework.toolkit import GeneMutation, Genomes, Indices, RngState, draw_genes


@register("mutation", "bit_flip")
@dataclass(frozen=True)
class BitFlip(GeneMutation):
    """Flips about `genes` bits, and at least one."""

    encodings: ClassVar = (Binary,)

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _flip(genomes, rows, self.genes, search.rng.state)


@kernel
def _flip(genomes: Genomes, rows: Indices, genes: float, rng: RngState) -> None:
    drawn = np.empty(genomes.shape[1], np.int64)
    for row in rows:
        for i in range(draw_genes(rng, genes, drawn)):
            genomes[row, drawn[i]] ^= 1
