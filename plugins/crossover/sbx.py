from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ntga_framework import Crossover, Integer, Real, Search, below, kernel, register, uniform
from ntga_framework.toolkit import Floats, Genomes, Indices, RngState, ranges, require_range


@register("crossover", "sbx")
@dataclass(frozen=True)
class SimulatedBinary(Crossover):
    """Simulated binary crossover of a `share` of the genes. A larger `eta` stays nearer to the parents."""

    encodings: ClassVar = (Real, Integer)
    rate: float = 0.9
    eta: float = 15.0
    share: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("crossover.eta", self.eta, 0)
        require_range("crossover.share", self.share, 0, 1)

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _cross(genomes, rows, *ranges(search), self.eta, self.share, search.rng.state)


@kernel
def _cross(
    genomes: Genomes,
    rows: Indices,
    lower: Floats,
    upper: Floats,
    whole: bool,
    eta: float,
    share: float,
    rng: RngState,
) -> None:
    for row in rows:
        certain = below(rng, genomes.shape[1])  # else short genomes are often copied, and evaluated again
        for gene in range(genomes.shape[1]):
            mother, father = float(genomes[row, gene]), float(genomes[row + 1, gene])
            if mother == father or (gene != certain and uniform(rng) >= share):
                continue
            drawn = uniform(rng)
            spread = (2 * drawn if drawn <= 0.5 else 0.5 / (1 - drawn)) ** (1 / (eta + 1))
            middle, reach = mother / 2 + father / 2, spread * (father / 2 - mother / 2)
            if uniform(rng) < 0.5:  # the children exchange this gene
                reach = -reach
            for child, value in ((row, middle - reach), (row + 1, middle + reach)):
                genomes[child, gene] = min(max(np.rint(value) if whole else value, lower[gene]), upper[gene])
