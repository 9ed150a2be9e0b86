"""Moves that may add to the front. They are priced by their changed edges, and only the best become tours."""

from typing import NamedTuple

import numpy as np

from ntga_framework.core.arrays import GENE, Costs, Floats, Genomes, Indices
from ntga_framework.core.jit import inline
from ntga_framework.tours.lean import lean
from ntga_framework.tours.rewiring import Tour, city_at, empty_tour, facing, stays_whole, write_moved

ROUNDING = 2e-15
"""Costs that differ by less than this share may belong to the same tour, summed in another order."""

_KEPT, _PRICED = range(2)


class Offers(NamedTuple):
    """Move i changes the tour `bases[i]` by `joins[starts[i]:starts[i + 1]]` into one that has `costs[i]`."""

    costs: Costs
    bases: Indices
    starts: Indices
    joins: Indices
    counts: Indices
    front: Costs
    """The archive's sorted costs."""

    @property
    def kept(self) -> int:
        return int(self.counts[_KEPT])

    @property
    def priced(self) -> int:
        return int(self.counts[_PRICED])


def empty_offers(room: int, size: int, front: Costs) -> Offers:
    return Offers(
        costs=np.empty((room + 1, front.shape[1])),
        bases=np.empty(room, np.int64),
        starts=np.zeros(room + 1, np.int64),
        joins=np.empty(32 * room + 4 * size, np.int64),
        counts=np.zeros(2, np.int64),
        front=front,
    )


@inline
def is_full(offers: Offers, tour: Tour) -> bool:
    kept = offers.counts[_KEPT]
    return kept == len(offers.bases) or offers.starts[kept] + len(tour.joins) > len(offers.joins)


@inline
def change(edges: Floats, tour: Tour, count: int, objective: int) -> float:
    """What the tour's move adds to one cost. Unless costs are symmetric, it must reverse nothing."""
    total = 0.0
    for i in range(count):
        end = tour.joins[2 * i]
        city = city_at(tour, end)
        total += edges[city, city_at(tour, tour.joins[2 * i + 1]), objective]
        total -= edges[city, city_at(tour, facing(tour, end)), objective]
    return total


@inline
def draft(offers: Offers) -> int:
    """The row of `costs` that the next move's costs go in."""
    return offers.counts[_KEPT]


@inline
def promising(offers: Offers, own: Floats) -> bool:
    """Whether the drafted costs may be new to the front. Past two objectives, only `own` is compared."""
    offers.counts[_PRICED] += 1
    costs, front, row = offers.costs, offers.front, draft(offers)
    if len(own) > 2:
        better = False
        for m in range(len(own)):
            better |= costs[row, m] < own[m]
        return better
    last = len(own) - 1
    first, second = costs[row, 0], costs[row, last]
    first, second = first + ROUNDING * abs(first), second + ROUNDING * abs(second)
    member, width = 0, len(front)
    while width > 1:
        half = width >> 1
        member += half * (front[np.uint64(member + half), 0] <= first)
        width -= half
    return front[member, 0] > first or front[member, last] > second


@inline
def keep(offers: Offers, tour: Tour, count: int, base: int) -> None:
    """Keeps the tour's move with the drafted costs, if it gives one tour and there is room."""
    if not is_full(offers, tour) and stays_whole(tour, count):
        row = draft(offers)
        for i in range(2 * count):
            offers.joins[offers.starts[row] + i] = tour.joins[i]
        offers.bases[row], offers.starts[row + 1] = base, offers.starts[row] + 2 * count
        offers.counts[_KEPT] += 1


def moved(offers: Offers, chosen: Indices, bases: Genomes) -> Genomes:
    """The tours that the chosen moves make."""
    genomes = np.empty((len(chosen), bases.shape[1]), GENE)
    _move(offers, chosen, bases, empty_tour(bases.shape[1]), genomes)
    return genomes


@lean
def _move(offers: Offers, chosen: Indices, bases: Genomes, tour: Tour, genomes: Genomes) -> None:
    for row, move in enumerate(chosen):
        start, length = offers.starts[move], offers.starts[move + 1] - offers.starts[move]
        for i in range(length):
            tour.joins[i] = offers.joins[start + i]
        base = Tour(bases[offers.bases[move]], tour.places, tour.joins, tour.cuts, tour.joined, tour.across)
        write_moved(base, length // 2, genomes[row])
