from dataclasses import dataclass
from typing import ClassVar

from ntga_framework import Binary, Categorical, Crossover, Integer, Real, Search, kernel, register
from ntga_framework.toolkit import Genomes, Indices, draw_cuts


@register("crossover", "two_point")
@dataclass(frozen=True)
class TwoPoint(Crossover):
    """The parents exchange the segment between two random genes."""

    encodings: ClassVar = (Binary, Categorical, Integer, Real)
    rate: float = 0.9

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _exchange(genomes, rows, draw_cuts(search.rng.state, len(rows), genomes.shape[1], False))


@kernel
def _exchange(genomes: Genomes, rows: Indices, cuts: Indices) -> None:
    for pair, row in enumerate(rows):
        for gene in range(cuts[pair, 0], cuts[pair, 1]):
            genomes[row, gene], genomes[row + 1, gene] = genomes[row + 1, gene], genomes[row, gene]
