"""Moves that may add to the front. They are priced by their changed edges, and only the best become tours."""

from typing import NamedTuple

import numpy as np

from ntga_framework.toolkit import GENE, Costs, Floats, Genomes, Indices, bare_kernel, inline
from ntga_framework.tours import Tour, city_at, empty_tour, facing, stays_whole, write_moved

ROUNDING = 2e-15
"""Costs that differ by less than this share may belong to the same tour, summed in another order."""

_KEPT, _PRICED = range(2)


class MoveBuffer(NamedTuple):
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


def empty_buffer(room: int, size: int, front: Costs) -> MoveBuffer:
    return MoveBuffer(
        costs=np.empty((room + 1, front.shape[1])),
        bases=np.empty(room, np.int64),
        starts=np.zeros(room + 1, np.int64),
        joins=np.empty(32 * room + 4 * size, np.int64),
        counts=np.zeros(2, np.int64),
        front=front,
    )


@inline
def is_full(moves: MoveBuffer, tour: Tour) -> bool:
    kept = moves.counts[_KEPT]
    return kept == len(moves.bases) or moves.starts[kept] + len(tour.joins) > len(moves.joins)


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
def draft(moves: MoveBuffer) -> int:
    """The row of `costs` that the next move's costs go in."""
    return moves.counts[_KEPT]


@inline
def promising(moves: MoveBuffer, own: Floats) -> bool:
    """Whether the drafted costs may be new to the front. Past two objectives, only `own` is compared."""
    moves.counts[_PRICED] += 1
    costs, front, row = moves.costs, moves.front, draft(moves)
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
def keep(moves: MoveBuffer, tour: Tour, count: int, base: int) -> None:
    """Keeps the tour's move with the drafted costs, if it gives one tour and there is room."""
    if not is_full(moves, tour) and stays_whole(tour, count):
        row = draft(moves)
        for i in range(2 * count):
            moves.joins[moves.starts[row] + i] = tour.joins[i]
        moves.bases[row], moves.starts[row + 1] = base, moves.starts[row] + 2 * count
        moves.counts[_KEPT] += 1


def moved(moves: MoveBuffer, chosen: Indices, bases: Genomes) -> Genomes:
    """The tours that the chosen moves make."""
    genomes = np.empty((len(chosen), bases.shape[1]), GENE)
    _move(moves, chosen, bases, empty_tour(bases.shape[1]), genomes)
    return genomes


@bare_kernel
def _move(moves: MoveBuffer, chosen: Indices, bases: Genomes, tour: Tour, genomes: Genomes) -> None:
    for row, move in enumerate(chosen):
        start, length = moves.starts[move], moves.starts[move + 1] - moves.starts[move]
        for i in range(length):
            tour.joins[i] = moves.joins[start + i]
        base = Tour(bases[moves.bases[move]], tour.places, tour.joins, tour.cuts, tour.joined, tour.across)
        write_moved(base, length // 2, genomes[row])
