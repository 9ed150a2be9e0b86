from dataclasses import dataclass

import numpy as np

from ntga_framework import Crossover, Search, kernel, register
from ntga_framework.toolkit import GENE, Genomes, Indices


@register("crossover", "cycle")
@dataclass(frozen=True)
class Cycle(Crossover):
    """The parents exchange every second cycle of places, so each gene stays where one parent had it."""

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _exchange_cycles(genomes, rows)


@kernel
def _exchange_cycles(genomes: Genomes, rows: Indices) -> None:
    size = genomes.shape[1]
    places, settled = np.empty(size, GENE), np.empty(size, np.bool_)
    for row in rows:
        mother, father = genomes[row], genomes[row + 1]
        for i in range(size):
            places[mother[i]], settled[i] = i, mother[i] == father[i]
        exchange = False
        for start in range(size):
            if settled[start]:
                continue
            place = start
            while not settled[place]:
                settled[place], gene = True, father[place]
                if exchange:
                    mother[place], father[place] = gene, mother[place]
                place = int(places[gene])
            exchange = not exchange
