from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ntga_framework import Search, register
from ntga_framework.toolkit import Flags, Floats, Genomes, Indices, bare_kernel, inline, require_range
from ntga_framework.tours import (
    CandidateLists,
    Descent,
    Queue,
    Sum,
    Sums,
    Tour,
    begin,
    busy,
    city_at,
    cost,
    empty_queue,
    empty_tour,
    entry_of,
    facing,
    make_move,
    next_city,
    one_of,
    stays_whole,
)

_BREADTH, _CLOSED_LEVELS = 6, 2
"""So many chains leave the first edge. On their first levels all ways to close are tried, later few."""


@register("local_search", "lin_kernighan")
@dataclass(frozen=True)
class LinKernighan(Descent):
    """Exchanges up to `depth` edges in a chain that gains at every link, while the weighted sum falls."""

    depth: int = 10

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("local_search.depth", self.depth, 3, 50)

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        size, sums, depth = genomes.shape[1], CandidateLists.of(search).sums(weights), self.depth
        option, tries = np.zeros((2, depth), np.int64)
        chain = Chain(np.zeros(depth), option, tries, np.zeros(depth, np.bool_), np.zeros(2 * size, np.bool_))
        _descend(sums, genomes, rows, empty_tour(size), empty_queue(size, len(rows), 10_000), chain)


class Chain(NamedTuple):
    """The state of the search at each link."""

    gain: Floats
    option: Indices
    """The next to try: twice a neighbour's rank, plus the side at which it is entered."""
    tries: Indices
    whole: Flags
    """Whether closing the chain here gives a tour."""
    dropped: Flags
    """By end: whether the chain has dropped its edge."""


@bare_kernel
def _descend(sums: Sums, genomes: Genomes, rows: Indices, tour: Tour, queue: Queue, chain: Chain) -> None:
    for i in range(len(rows)):
        by, genome = one_of(sums, i), genomes[rows[i]]
        least = begin(by, tour, queue, genome)
        while busy(queue):
            city = next_city(queue)
            for side in range(0 if by.symmetric else 1, 2):
                count = _find_move(by, tour, entry_of(tour, city) + side, chain, least)
                if count:
                    make_move(tour, count, queue, genome)
                    break


@inline
def _find_move(by: Sum, tour: Tour, first: int, chain: Chain, least: float) -> int:
    """Puts the first chain from the end `first` that gains more than `least` in the joins, and counts them.

    A link may split the tour if the next one mends it. That admits the 3-opt move that reverses nothing,
    which is the only one there is for asymmetric costs. The tour itself is not touched.
    """
    joins, home = tour.joins, facing(tour, first)
    level, count = 0, 0
    _link(tour, chain, 0, first, cost(by, city_at(tour, first), city_at(tour, home)), True)
    while level >= 0:
        end, option = joins[2 * level], chain.option[level]
        if count or option >= 2 * by.near.shape[1] or (chain.tries[level] == 0 and level >= _CLOSED_LEVELS):
            chain.dropped[end] = chain.dropped[facing(tour, end)] = False
            level -= 1
            continue
        chain.option[level] += 1 if by.symmetric else 2
        neighbour = by.near[city_at(tour, end), option >> 1]
        gain = chain.gain[level] - cost(by, city_at(tour, end), neighbour)
        if gain <= 0:
            chain.option[level] = 2 * by.near.shape[1]
            continue
        entry = entry_of(tour, neighbour) + (option & 1)
        if chain.dropped[entry] or neighbour == city_at(tour, facing(tour, end)):
            continue
        if by.symmetric and neighbour == city_at(tour, facing(tour, end ^ 1)):
            continue
        onward = facing(tour, entry)
        joins[2 * level + 1], joins[2 * level + 2], joins[2 * level + 3] = entry, onward, home
        gain += cost(by, city_at(tour, onward), neighbour)
        closes = gain - cost(by, city_at(tour, onward), city_at(tour, home)) > least
        goes_on = chain.tries[level] > 0 and level + 2 < len(chain.gain)
        whole = (closes or goes_on) and stays_whole(tour, level + 2)
        if whole and closes:
            count = level + 2
        elif goes_on and (whole or chain.whole[level]):
            chain.tries[level] -= 1
            level += 1
            _link(tour, chain, level, onward, gain, whole)
    return count


@inline
def _link(tour: Tour, chain: Chain, level: int, end: int, gain: float, whole: bool) -> None:
    tour.joins[2 * level] = end
    chain.dropped[end] = chain.dropped[facing(tour, end)] = True
    chain.gain[level], chain.whole[level], chain.option[level] = gain, whole, 0
    chain.tries[level] = 1 if level else _BREADTH
