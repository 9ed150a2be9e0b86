"""Pareto moves that give a tour some of the AB-cycles by which another differs from it."""

import numpy as np

from ntga_framework import Population, below
from ntga_framework.toolkit import Costs, Floats, Genomes, RngState, bare_kernel, inline
from ntga_framework.tours import (
    CandidateLists,
    Cycles,
    Tour,
    add_cycle,
    empty_cycles,
    empty_tour,
    find_cycles,
    load,
)

from .move_buffer import MoveBuffer, change, draft, is_full, keep, promising

_GROUP = 5
"""Every subset of this many cycles is tried."""


def mix(
    candidates: CandidateLists, bases: Population, partners: Genomes, moves: MoveBuffer, rng: RngState
) -> None:
    """Offers mixtures of base i with each tour of `partners[i]`."""
    size = bases.genomes.shape[1]
    room = (empty_tour(size), empty_cycles(size), np.zeros((size, bases.costs.shape[1])))
    _mix(candidates.edges, candidates.symmetric, bases.genomes, bases.costs, partners, moves, *room, rng)


@bare_kernel
def _mix(
    edges: Floats,
    symmetric: bool,
    genomes: Genomes,
    costs: Costs,
    partners: Genomes,
    moves: MoveBuffer,
    tour: Tour,
    cycles: Cycles,
    changes: Costs,
    rng: RngState,
) -> None:
    for base in range(len(genomes)):
        load(tour, genomes[base])
        for partner in range(partners.shape[1]):
            if is_full(moves, tour):
                return
            found = find_cycles(tour, partners[base, partner], symmetric, cycles, rng)
            order = cycles.walk  # free until the next search for cycles
            for cycle in range(found):
                count = add_cycle(tour, 0, cycles, cycle)
                for m in range(costs.shape[1]):
                    changes[cycle, m] = change(edges, tour, count, m)
                other = below(rng, cycle + 1)
                order[cycle] = order[other]
                order[other] = cycle
            for first in range(0, found, _GROUP):
                group = order[first : min(first + _GROUP, found)]
                for subset in range(1, 1 << len(group)):
                    _offer_subset(moves, tour, base, costs[base], cycles, changes, group, subset)


@inline
def _offer_subset(
    moves: MoveBuffer,
    tour: Tour,
    base: int,
    own: Floats,
    cycles: Cycles,
    changes: Costs,
    group: np.ndarray,
    subset: int,
) -> None:
    for m in range(len(own)):
        total = 0.0
        for i in range(len(group)):
            total += changes[group[i], m] * (subset >> i & 1)
        moves.costs[draft(moves), m] = own[m] + total
    if promising(moves, own):
        count = 0
        for i in range(len(group)):
            if subset >> i & 1:
                count = add_cycle(tour, count, cycles, group[i])
        keep(moves, tour, count, base)
