from dataclasses import dataclass

import numpy as np

from ntga_framework.core.arrays import GENE, Genomes, Indices
from ntga_framework.core.interfaces import Crossover
from ntga_framework.core.jit import inline, kernel
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search

from .cuts import draw_cuts


@register("crossover", "ox")
@dataclass(frozen=True)
class OrderCrossover(Crossover):
    """Keeps a segment of one parent, and fills the rest in the other's order from the second cut."""

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        cross_at(genomes, rows, draw_cuts(search.rng.state, len(rows), genomes.shape[1]))


@inline
def _sift(
    genomes: Genomes,
    row: np.uint64,
    first: int,
    end: int,
    wanted: np.ndarray,
    rest: Genomes,
    filled: np.uint64,
) -> np.uint64:
    """Appends the wanted genes of a stretch to `rest`. Always writing, and not always counting, is faster."""
    for i in range(np.uint64(first), np.uint64(end)):
        gene = genomes[row, i]
        rest[filled] = gene
        filled += np.uint64(wanted[gene])
    return filled


@kernel
def cross_at(genomes: Genomes, rows: Indices, cuts: Indices) -> None:
    """Crosses each row with the next, keeping the segment `start:end` given in `cuts`."""
    size = genomes.shape[1]
    wanted = np.empty(size, np.uint8)
    rests = (np.empty(size + 1, GENE), np.empty(size + 1, GENE))
    for pair in range(len(rows)):
        start, end = cuts[pair, 0], cuts[pair, 1]
        for side in range(2):
            keeper, donor = np.uint64(rows[pair] + side), np.uint64(rows[pair] + 1 - side)
            for gene in range(size):
                wanted[gene] = 1
            for i in range(np.uint64(start), np.uint64(end)):
                wanted[genomes[keeper, i]] = 0
            filled = _sift(genomes, donor, end, size, wanted, rests[side], np.uint64(0))
            _sift(genomes, donor, 0, end, wanted, rests[side], filled)
        for side in range(2):
            keeper, rest = np.uint64(rows[pair] + side), rests[side]
            for i in range(size - end):
                genomes[keeper, np.uint64(end + i)] = rest[i]
            for i in range(start):
                genomes[keeper, i] = rest[np.uint64(size - end + i)]
