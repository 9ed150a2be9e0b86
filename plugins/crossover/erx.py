from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ntga_framework import Crossover, Search, below, kernel, register
from ntga_framework.toolkit import GENE, Genomes, Indices, RngState, TourProblem, inline


@register("crossover", "erx")
@dataclass(frozen=True)
class EdgeRecombination(Crossover):
    """Walks along the parents' edges: a shared one first, else to the city with the fewest edges left."""

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        directed = not (isinstance(search.problem, TourProblem) and search.problem.symmetric)
        _recombine(genomes, rows, directed, search.rng.state)


class _Walk(NamedTuple):
    links: Genomes
    """By city: the next in each parent, then the one before in each."""
    waiting: Genomes
    """The cities, those not yet visited first."""
    places: Genomes
    """Where each city is in `waiting`."""


@inline
def _next_city(walk: _Walk, city: int, left: int, ways: int, rng: RngState) -> int:
    """Chooses among the first `ways` links to the `left` cities not yet visited; at a dead end, any."""
    links, places = walk.links, walk.places
    chosen, fewest, ties = -1, 5, 0
    for way in range(ways):
        other = links[city, way]
        if places[other] >= left:
            continue
        onward = 0
        for its in range(ways):
            if its != way and links[city, its] == other:
                return int(other)
            onward += places[links[other, its]] < left
        ties = 1 if onward < fewest else ties + (onward == fewest)
        if onward < fewest or (onward == fewest and below(rng, ties) == 0):
            chosen, fewest = int(other), onward
    return chosen if chosen >= 0 else int(walk.waiting[below(rng, left)])


@kernel
def _recombine(genomes: Genomes, rows: Indices, directed: bool, rng: RngState) -> None:
    size = genomes.shape[1]
    walk = _Walk(np.empty((size, 4), GENE), np.empty(size, GENE), np.empty(size, GENE))
    links, waiting, places = walk
    for row in rows:
        for side in range(2):
            before = genomes[row + side, size - 1]
            for gene in genomes[row + side]:
                links[before, side], links[gene, 2 + side] = gene, before
                before = gene
        for child in range(row, row + 2):
            for city in range(size):
                waiting[city] = places[city] = city
            city = int(genomes[child, 0])
            for left in range(size - 1, 0, -1):
                last, place = waiting[left], places[city]
                waiting[place], places[last], places[city] = last, place, left
                city = _next_city(walk, city, left, 2 if directed else 4, rng)
                genomes[child, size - left] = city
