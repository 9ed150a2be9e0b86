from dataclasses import dataclass

import numpy as np

from ntga_framework import Search, register
from ntga_framework.toolkit import Floats, Genomes, Indices, bare_kernel, inline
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
)


@register("local_search", "two_opt")
@dataclass(frozen=True)
class TwoOpt(Descent):
    """Reverses stretches of the tour while that joins a city to a near one and lowers the weighted sum."""

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        size, sums = genomes.shape[1], CandidateLists.of(search).sums(weights)
        _descend(sums, genomes, rows, empty_tour(size), empty_queue(size, len(rows)), np.zeros(size + 1))


@bare_kernel
def _descend(sums: Sums, genomes: Genomes, rows: Indices, tour: Tour, queue: Queue, skew: Floats) -> None:
    for i in range(len(rows)):
        by, genome = one_of(sums, i), genomes[rows[i]]
        least = begin(by, tour, queue, genome)
        doubt = _measure_skew(by, genome, skew)
        while busy(queue):
            city = next_city(queue)
            if _find_move(by, tour, city, skew, least + doubt):
                make_move(tour, 2, queue, genome)
                doubt = _measure_skew(by, genome, skew)


@bare_kernel
def _measure_skew(by: Sum, genome: Genomes, skew: Floats) -> float:
    """Sets `skew[p]` to the extra cost of the first p edges if run backwards. Returns its rounding error."""
    bulk = 0.0
    for place in range(0 if by.symmetric else len(genome)):
        here, there = genome[place], genome[place + 1 - len(genome)]
        extra = cost(by, there, here) - cost(by, here, there)
        skew[place + 1], bulk = skew[place] + extra, bulk + abs(extra)
    return 1e-14 * bulk


@inline
def _find_move(by: Sum, tour: Tour, city: int, skew: Floats, least: float) -> bool:
    """Puts the best move at `city` in the tour's joins, if it gains more than `least`."""
    best = least
    for side in range(2):
        end = entry_of(tour, city) + side
        old = cost(by, city, city_at(tour, facing(tour, end)))
        for neighbour in by.near[city]:
            if by.symmetric and cost(by, city, neighbour) >= old:
                continue
            other = entry_of(tour, neighbour) + side
            # The edges a-b and c-d become a-c and b-d, and the stretch from b to c is reversed.
            a, c = (end, other) if side else (facing(tour, end), facing(tour, other))
            b, d = facing(tour, a), facing(tour, c)
            gain = _between(by, tour, a, b) + _between(by, tour, c, d)
            gain -= _between(by, tour, a, c) + _between(by, tour, b, d)
            gain -= skew[c >> 1] - skew[b >> 1] + (skew[len(skew) - 1] if c < b else 0.0)
            if gain > best:
                best = gain
                tour.joins[0], tour.joins[1], tour.joins[2], tour.joins[3] = a, c, b, d
    return best > least


@inline
def _between(by: Sum, tour: Tour, source: int, target: int) -> float:
    return cost(by, city_at(tour, source), city_at(tour, target))
