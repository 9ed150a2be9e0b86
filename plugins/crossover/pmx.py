from dataclasses import dataclass

import numpy as np

from ntga_framework import Crossover, Search, kernel, register
from ntga_framework.toolkit import GENE, Genomes, Indices, draw_cuts


@register("crossover", "pmx")
@dataclass(frozen=True)
class PartiallyMapped(Crossover):
    """Each child takes a segment of the other parent, and swaps away the genes that it displaces."""

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        cross_at(genomes, rows, draw_cuts(search.rng.state, len(rows), genomes.shape[1], False))


@kernel
def cross_at(genomes: Genomes, rows: Indices, cuts: Indices) -> None:
    """Crosses each row with the next, exchanging the segment `start:end` given in `cuts`."""
    size = genomes.shape[1]
    places, segments = np.empty(size, GENE), np.empty((2, size), GENE)
    for pair, row in enumerate(rows):
        start, end = cuts[pair, 0], cuts[pair, 1]
        for i in range(start, end):
            segments[0, i], segments[1, i] = genomes[row + 1, i], genomes[row, i]
        for side in range(2):
            child = genomes[row + side]
            for i in range(size):
                places[child[i]] = i
            for i in range(start, end):
                wanted, displaced = segments[side, i], child[i]
                place = places[wanted]
                child[place], places[displaced] = displaced, place
                child[i], places[wanted] = wanted, i
