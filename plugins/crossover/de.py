from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ntga_framework import Crossover, Integer, Real, Search, below, kernel, register, uniform
from ntga_framework.toolkit import Floats, Genomes, Indices, RngState, ranges, require_range, two_below


@register("crossover", "de")
@dataclass(frozen=True)
class DifferentialEvolution(Crossover):
    """DE/rand/1/bin: a `share` of the genes become the mate's plus `scale` times two parents' difference."""

    encodings: ClassVar = (Real, Integer)
    rate: float = 1.0
    scale: float = 0.5
    share: float = 0.9

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("crossover.scale", self.scale, 0, 2)
        require_range("crossover.share", self.share, 0, 1)

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _cross(genomes, rows, *ranges(search), self.scale, self.share, search.rng.state)


@kernel
def _cross(
    genomes: Genomes,
    rows: Indices,
    lower: Floats,
    upper: Floats,
    whole: bool,
    scale: float,
    share: float,
    rng: RngState,
) -> None:
    parents, size = genomes.copy(), genomes.shape[1]
    for row in rows:
        for child, mate in ((row, row + 1), (row + 1, row)):
            (a, b), certain = two_below(rng, len(parents)), below(rng, size)
            for gene in range(size):
                if gene == certain or uniform(rng) < share:
                    value = parents[mate, gene] + scale * (parents[a, gene] - parents[b, gene])
                    if whole:  # rounded at random, so that half a step is not always lost
                        value = np.floor(value + uniform(rng))
                    genomes[child, gene] = min(max(value, lower[gene]), upper[gene])
