"""Pareto moves that give a tour some of the AB-cycles by which another differs from it."""

import numpy as np

from ntga_framework.core.arrays import Costs, Floats, Genomes, RngState
from ntga_framework.core.jit import inline
from ntga_framework.core.population import Population
from ntga_framework.core.rng import below
from ntga_framework.tours.atlas import Atlas
from ntga_framework.tours.cycles import Cycles, add_cycle, empty_cycles, find_cycles
from ntga_framework.tours.lean import lean
from ntga_framework.tours.offers import Offers, change, draft, is_full, keep, promising
from ntga_framework.tours.rewiring import Tour, empty_tour, load

_GROUP = 5
"""Every subset of this many cycles is tried."""


def mix(atlas: Atlas, bases: Population, partners: Genomes, offers: Offers, rng: RngState) -> None:
    """Offers mixtures of base i with each tour of `partners[i]`."""
    size = bases.genomes.shape[1]
    room = (empty_tour(size), empty_cycles(size), np.zeros((size, bases.costs.shape[1])))
    _mix(atlas.edges, atlas.symmetric, bases.genomes, bases.costs, partners, offers, *room, rng)


@lean
def _mix(
    edges: Floats,
    symmetric: bool,
    genomes: Genomes,
    costs: Costs,
    partners: Genomes,
    offers: Offers,
    tour: Tour,
    cycles: Cycles,
    changes: Costs,
    rng: RngState,
) -> None:
    for base in range(len(genomes)):
        load(tour, genomes[base])
        for partner in range(partners.shape[1]):
            if is_full(offers, tour):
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
                    _offer_subset(offers, tour, base, costs[base], cycles, changes, group, subset)


@inline
def _offer_subset(
    offers: Offers,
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
        offers.costs[draft(offers), m] = own[m] + total
    if promising(offers, own):
        count = 0
        for i in range(len(group)):
            if subset >> i & 1:
                count = add_cycle(tour, count, cycles, group[i])
        keep(offers, tour, count, base)
