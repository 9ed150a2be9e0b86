from dataclasses import dataclass
from typing import ClassVar

from ntga_framework import Binary, Categorical, Crossover, Integer, Real, Search, kernel, register, uniform
from ntga_framework.toolkit import Genomes, Indices, RngState, require_range


@register("crossover", "uniform")
@dataclass(frozen=True)
class Uniform(Crossover):
    """The parents exchange each gene with probability `share`."""

    encodings: ClassVar = (Binary, Categorical, Integer, Real)
    rate: float = 0.9
    share: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("crossover.share", self.share, 0, 1)

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _cross(genomes, rows, self.share, search.rng.state)


@kernel
def _cross(genomes: Genomes, rows: Indices, share: float, rng: RngState) -> None:
    for row in rows:
        for gene in range(genomes.shape[1]):
            mother, father = genomes[row, gene], genomes[row + 1, gene]
            if mother != father and uniform(rng) < share:
                genomes[row, gene], genomes[row + 1, gene] = father, mother
