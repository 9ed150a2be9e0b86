"""AB-cycles: how two tours differ, as closed walks that drop an edge of A and take one of B in turn."""

from typing import NamedTuple

import numpy as np

from ntga_framework.kernels.arrays import Flags, Genomes, Indices, RngState
from ntga_framework.kernels.jit import bare_kernel, inline
from ntga_framework.kernels.rng import below
from ntga_framework.tours.k_opt import Tour, entry_of, facing


class Cycles(NamedTuple):
    """Cycle i is `ends[starts[i]:starts[i + 1]]`: the ends at which it enters the edges that it drops."""

    ends: Indices
    starts: Indices
    loose: Flags
    """By end: its edge is not in B, and no cycle has it yet."""
    theirs: Indices
    """By loose end: the end that B's edge leads to."""
    novel: Indices
    """The places in B that are reached by an edge that A lacks."""
    walk: Indices
    depth: Indices
    """By end: where in `walk` its edge was put."""


def empty_cycles(size: int) -> Cycles:
    """Room for the cycles between two tours of so many cities."""
    ends, starts, theirs, novel, walk, depth = np.zeros((6, 2 * size), np.int64)
    return Cycles(ends, starts, np.zeros(2 * size, np.bool_), theirs, novel, walk, depth)


@bare_kernel
def find_cycles(tour: Tour, other: Genomes, symmetric: bool, cycles: Cycles, rng: RngState) -> int:
    """Splits the difference from `tour` to `other` into short cycles, at random, and counts them."""
    differing = _match_ends(tour, other, symmetric, cycles, rng)
    loose, walk, count = cycles.loose, cycles.walk, 0
    for i in range(2 * differing):
        end = entry_of(tour, other[cycles.novel[i >> 1]]) + (i & 1)
        if not symmetric and end & 1:
            continue
        length = 0
        while loose[end]:
            # A walk that meets a city again in the same role has closed a shorter cycle.
            far = facing(tour, end)
            before = cycles.depth[end ^ 1]
            if before < length and walk[before] == end ^ 1:
                count, length = _close(cycles, count, before, length), before
            walk[length], cycles.depth[end], cycles.depth[far] = end, length, length
            loose[end] = loose[far] = False
            length += 1
            before = cycles.depth[far ^ 1]
            if before < length and walk[before] == facing(tour, far ^ 1):
                count, length = _close(cycles, count, before + 1, length), before + 1
            end = cycles.theirs[far]
        if length:
            count = _close(cycles, count, 0, length)
    return count


@inline
def _match_ends(tour: Tour, other: Genomes, symmetric: bool, cycles: Cycles, rng: RngState) -> int:
    """Ties each of B's own edges to two loose ends, and counts those edges."""
    size, loose, differing = len(other), cycles.loose, 0
    loose[:] = True
    here = entry_of(tour, other[size - 1])
    for place in range(size):
        there = entry_of(tour, other[place])
        if there - here == 2 or here - there == 2 * size - 2:
            loose[np.uint64(here + 1)] = loose[np.uint64(there)] = False
        elif symmetric and (here - there == 2 or there - here == 2 * size - 2):
            loose[np.uint64(here)] = loose[np.uint64(there + 1)] = False
        else:
            cycles.novel[differing] = place
            cycles.theirs[here] = cycles.theirs[here + 1] = cycles.theirs[there] = cycles.theirs[
                there + 1
            ] = -1
            differing += 1
        here = there
    for place in cycles.novel[:differing]:
        source, target = entry_of(tour, other[place - 1]) + 1, entry_of(tour, other[place])
        if symmetric:
            source, target = _free_end(cycles, source ^ below(rng, 2)), _free_end(cycles, target)
        cycles.theirs[source], cycles.theirs[target] = target, source
    return differing


@inline
def _free_end(cycles: Cycles, end: int) -> int:
    return end if cycles.loose[end] and cycles.theirs[end] < 0 else end ^ 1


@inline
def _close(cycles: Cycles, count: int, first: int, stop: int) -> int:
    start = cycles.starts[count]
    for i in range(stop - first):
        cycles.ends[start + i] = cycles.walk[first + i]
    cycles.starts[count + 1] = start + stop - first
    return count + 1


@inline
def add_cycle(tour: Tour, count: int, cycles: Cycles, cycle: int) -> int:
    """Appends a cycle to the first `count` joins of the tour's move, and returns their new number."""
    first, stop = cycles.starts[cycle], cycles.starts[cycle + 1]
    previous = cycles.ends[stop - 1]
    for i in range(first, stop):
        tour.joins[2 * count], tour.joins[2 * count + 1] = facing(tour, previous), cycles.ends[i]
        previous, count = cycles.ends[i], count + 1
    return count
