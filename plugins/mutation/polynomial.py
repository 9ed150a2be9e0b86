from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ntga_framework import Integer, Real, Search, kernel, register, uniform
from ntga_framework.toolkit import (
    Floats,
    GeneMutation,
    Genomes,
    Indices,
    RngState,
    draw_genes,
    ranges,
    require_range,
)


@register("mutation", "polynomial")
@dataclass(frozen=True)
class Polynomial(GeneMutation):
    """Moves genes by a step of about their range over `eta` + 2. An integer moves by at least 1.

    A share `jumps` of the steps end anywhere up to the bound instead, which can regain a lost region.
    """

    encodings: ClassVar = (Real, Integer)
    eta: float = 20.0
    jumps: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("mutation.eta", self.eta, 0)
        require_range("mutation.jumps", self.jumps, 0, 1)

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        lower, upper, whole = ranges(search)
        if len(free := np.flatnonzero(lower < upper)):
            _move(
                genomes, rows, free, lower, upper, whole, self.genes, self.eta, self.jumps, search.rng.state
            )


@kernel
def _move(
    genomes: Genomes,
    rows: Indices,
    free: Indices,
    lower: Floats,
    upper: Floats,
    whole: bool,
    genes: float,
    eta: float,
    jumps: float,
    rng: RngState,
) -> None:
    drawn = np.empty_like(free)
    for row in rows:
        for i in range(draw_genes(rng, genes, drawn)):
            gene = free[drawn[i]]
            old, low, high = float(genomes[row, gene]), lower[gene], upper[gene]
            up = old == low or (old < high and uniform(rng) < 0.5)
            if uniform(rng) < jumps:  # a few overshoot, so that the bound itself is reached
                step = 1.2 * uniform(rng) * (high - old if up else old - low)
            else:
                step = (1 - uniform(rng) ** (1 / (eta + 1))) * (high - low)
            step = np.floor(step) + 1 if whole else step
            if up:
                genomes[row, gene] = min(max(old + step, np.nextafter(old, high)), high)
            else:
                genomes[row, gene] = max(min(old - step, np.nextafter(old, low)), low)
