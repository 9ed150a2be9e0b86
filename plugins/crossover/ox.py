from dataclasses import dataclass

import numpy as np

from ntga_framework.core.arrays import GENE, Genomes, Indices
from ntga_framework.core.interfaces import Crossover
from ntga_framework.core.jit import inline, kernel
from ntga_framework.core.lanes import COUNTS, LANES, SQUEEZES, copy_items, shuffle_genes
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search

from .cuts import Cuts, draw_cuts


@register("crossover", "ox")
@dataclass(frozen=True)
class OrderCrossover(Crossover):
    """Keeps a segment of one parent, and fills the rest in the other's order from the second cut."""

    cuts: Cuts = "independent"

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        cross_at(
            genomes, rows, draw_cuts(search.rng.state, len(rows), genomes.shape[1], self.cuts == "ordered")
        )


@inline
def _sift(twice: Genomes, end: int, wanted: np.ndarray, masks: np.ndarray, rest: Genomes) -> None:
    """Writes the wanted genes to `rest`, from the second cut on. `twice` is the donor twice over."""
    for block in range(len(masks)):
        at, mask = np.uint64(end + LANES * block), np.uint64(0)
        for lane in range(LANES):
            mask = mask + mask + np.uint64(wanted[twice[at + np.uint64(LANES - 1 - lane)]])
        masks[block] = mask
    filled = 0
    for block, mask in enumerate(masks):
        shuffle_genes(twice, end + LANES * block, SQUEEZES, 16 * np.int64(mask), rest, filled)
        filled += COUNTS[mask]


@inline
def _fill(genomes: Genomes, row: int, start: int, end: int, rest: Genomes) -> None:
    """Lays `rest` round the segment: from the second cut to the end, then up to the first cut."""
    size = genomes.shape[1]
    copy_items(rest, 0, genomes, row * size + end, size - end)
    copy_items(rest, size - end, genomes, row * size, start)


@kernel
def cross_at(genomes: Genomes, rows: Indices, cuts: Indices) -> None:
    """Crosses each row with the next, keeping the segment `start:end` given in `cuts`."""
    size = genomes.shape[1]
    mother_lacks, father_lacks = np.empty(size, np.uint8), np.empty(size, np.uint8)
    mother_twice, father_twice = np.zeros(2 * size + LANES, GENE), np.zeros(2 * size + LANES, GENE)
    daughter, son = np.empty(size + 2 * LANES, GENE), np.empty(size + 2 * LANES, GENE)
    masks = np.empty((size + LANES - 1) // LANES, np.uint8)
    for pair, mother in enumerate(rows):
        father, start, end = mother + 1, cuts[pair, 0], cuts[pair, 1]
        for to in (0, size):
            copy_items(genomes, mother * size, mother_twice, to, size)
            copy_items(genomes, father * size, father_twice, to, size)
        for gene in range(size):
            mother_lacks[gene] = 1
        copy_items(mother_lacks, 0, father_lacks, 0, size)
        for first in range(start, end, 2):  # four loads before four stores, which then need not wait on them
            here, there = np.uint64(first), np.uint64(min(first + 1, end - 1))
            a, b, c, d = mother_twice[here], mother_twice[there], father_twice[here], father_twice[there]
            mother_lacks[a] = mother_lacks[b] = father_lacks[c] = father_lacks[d] = 0
        _sift(father_twice, end, mother_lacks, masks, daughter)
        _sift(mother_twice, end, father_lacks, masks, son)
        _fill(genomes, mother, start, end, daughter)
        _fill(genomes, father, start, end, son)
