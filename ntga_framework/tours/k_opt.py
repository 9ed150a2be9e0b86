"""Moves that exchange any number of a tour's edges.

The city at place p has two *ends*: 2p, where the tour comes in, and 2p + 1, where it goes out. A move is a
list of `joins`: a new edge leads from end `joins[2i]` to end `joins[2i + 1]`, and the old edges at all those
ends go. A move that joins only odd ends to even ones reverses nothing, and so suits asymmetric costs.
"""

from typing import NamedTuple

import numpy as np

from ntga_framework.kernels.arrays import GENE, Genomes, Indices
from ntga_framework.kernels.jit import bare_kernel, inline


class Tour(NamedTuple):
    """A tour, and room to try a move on it."""

    cities: Genomes
    places: Genomes
    """The inverse of `cities`."""
    joins: Indices
    cuts: Indices
    """The move's odd ends, in order."""
    joined: Indices
    """For each end in the move, the end that it is joined to."""
    across: Indices
    """For each end in the move, the far end of its uncut stretch of the tour."""


def empty_tour(size: int) -> Tour:
    """Room for a tour of so many cities."""
    ends = np.zeros((4, 2 * size + 2), np.int64)
    return Tour(np.zeros(size, GENE), np.zeros(size, GENE), *ends)


@inline
def load(tour: Tour, genome: Genomes) -> None:
    """Copies a genome into the tour."""
    for place in range(len(genome)):
        tour.cities[place] = genome[place]
        tour.places[genome[place]] = place


@inline
def city_at(tour: Tour, end: int) -> int:
    """The city that an end belongs to."""
    return tour.cities[np.uint64(end >> 1)]


@inline
def entry_of(tour: Tour, city: int) -> int:
    """The even end of a city."""
    return 2 * np.int64(tour.places[np.uint64(city)])  # type: ignore[return-value]


@inline
def facing(tour: Tour, end: int) -> int:
    """The end at the other side of the tour's edge at `end`."""
    other, ends = end + 2 * (end & 1) - 1, 2 * len(tour.cities)
    return ends - 1 if other < 0 else 0 if other == ends else other


@bare_kernel
def cut(tour: Tour, count: int) -> None:
    """Fills `cuts`, `joined` and `across` for the move made of the first `count` joins."""
    cuts, found = tour.cuts, 0
    for i in range(2 * count):
        end = tour.joins[i]
        tour.joined[end] = tour.joins[i ^ 1]
        cuts[found] = end
        found += end & 1
    gap = count
    while gap > 1:  # Shell's sort, which for the usual few cuts is an insertion sort
        gap = gap // 5 | 1
        for i in range(gap, count):
            end, j = cuts[i], i
            while j >= gap and cuts[j - gap] > end:
                cuts[j] = cuts[j - gap]
                j -= gap
            cuts[j] = end
    head = facing(tour, cuts[count - 1])
    for i in range(count):
        tour.across[head], tour.across[cuts[i]] = cuts[i], head
        head = facing(tour, cuts[i])


@inline
def stays_whole(tour: Tour, count: int) -> bool:
    """Whether the move gives one tour, not several rings."""
    cut(tour, count)
    first = tour.joins[0]
    end, stretches = tour.across[tour.joined[first]], 1
    while end != first:
        end, stretches = tour.across[tour.joined[end]], stretches + 1
    return stretches == count


@bare_kernel
def write_moved(tour: Tour, count: int, genome: Genomes) -> None:
    """Writes the tour after a move that keeps it whole, in the sense that the first join has."""
    cut(tour, count)
    size, filled, end = len(genome), 0, tour.joins[0]
    for _ in range(count):
        head = tour.joined[end]
        end = tour.across[head]
        place, sense = head >> 1, 1 - 2 * (head & 1)
        left = (sense * ((end >> 1) - place)) % size + 1
        while left:  # twice if the stretch runs over the edge of the array
            run = min(left, size - place if sense > 0 else place + 1)
            for i in range(run):
                genome[np.uint64(filled + i)] = tour.cities[np.uint64(place + sense * i)]
            filled, left, place = filled + run, left - run, 0 if sense > 0 else size - 1
