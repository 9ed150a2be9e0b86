"""Orders of items."""

from typing import ClassVar

import numpy as np

from ntga_framework.encodings.encoding import Encoding, Settings, checked_size, product
from ntga_framework.kernels.arrays import GENE, Genomes, Indices
from ntga_framework.kernels.jit import kernel
from ntga_framework.kernels.rng import Rng


class Permutation(Encoding):
    """An order of the numbers 0 to n - 1. A function gets it as an `int64` array.

    Args:
        n: The number of items, from 3 to 65,535.

    Raises:
        InputError: `n` is outside that range.
    """

    defaults: ClassVar[Settings] = {
        "algo": "ntga2",
        "crossover": {"type": "ox", "rate": 0.6},
        "mutation": {"type": "inversion", "rate": 0.3},
    }
    dtype = GENE

    def __init__(self, n: int) -> None:
        self.size = checked_size(n, "A permutation", 3, int(np.iinfo(GENE).max))

    def sample(self, count: int, rng: Rng) -> Genomes:
        return rng.permutations(count, self.size)

    def first_invalid(self, genomes: np.ndarray) -> int:
        if genomes.dtype != GENE:
            is_item = (genomes >= 0) & (genomes < self.size) & (genomes == np.floor(genomes))
            genomes = np.where(is_item, genomes, GENE(self.size))
        return _first_non_permutation(np.ascontiguousarray(genomes, GENE))

    def decode(self, genome: np.ndarray) -> Indices:
        return genome.astype(np.int64)

    @property
    def count(self) -> float:
        return product(range(1, self.size + 1))


@kernel
def _first_non_permutation(genomes: Genomes) -> int:
    seen_in = np.full(genomes.shape[1], -1)
    for row in range(len(genomes)):
        for gene in genomes[row]:
            if gene >= len(seen_in) or seen_in[gene] == row:
                return row
            seen_in[gene] = row
    return -1
