"""Pareto moves that exchange a chain of edges, mostly for ones that tours nearby on the front have."""

from typing import NamedTuple

import numpy as np

from ntga_framework import Population, below
from ntga_framework.toolkit import Costs, Flags, Floats, Genomes, Indices, RngState, bare_kernel, inline
from ntga_framework.tours import Sum, Sums, Tour, city_at, cost, empty_tour, entry_of, facing, load, one_of

from .move_buffer import MoveBuffer, change, draft, is_full, keep, promising

_UNSEEN_EDGE_CHARGE = 3
"""A chain pays 1 for each edge that a partner has, this for another near edge, and nothing for its last."""
_UNSEEN_NEIGHBOURS = 6
_WAYS = 10
_LINKS_PER_START, _MOST_STARTS = 400, 2_000
_POOLED, _LONGEST_POOLED = 127, 5


class Ways(NamedTuple):
    """By place in the tour: the edges that a chain may take from there, the cheapest first."""

    filled: Indices
    entry: Indices
    price: Floats
    toll: Indices
    old: Floats
    """By end: the price of the tour's own edge."""


class Chain(NamedTuple):
    """The state of the search at each link."""

    gain: Floats
    option: Indices
    credit: Indices
    dropped: Flags
    """By end: whether the chain has dropped its edge."""


class Pool(NamedTuple):
    """Short closed chains on one tour, in a hash table whose slots keep the one that loses least."""

    joins: Indices
    counts: Indices
    changes: Costs
    losses: Floats


def probe(
    sums: Sums,
    bases: Population,
    partners: Genomes,
    slacks: Floats,
    credit: int,
    moves: MoveBuffer,
    rng: RngState,
) -> None:
    """Offers the chains on base i that `credit` pays for and that never raise its sum by `slacks[i]`."""
    size = bases.genomes.shape[1]
    entry, toll = np.zeros((2, size, _WAYS), np.int64)
    ways = Ways(np.zeros(size, np.int64), entry, np.zeros((size, _WAYS)), toll, np.zeros(2 * size))
    option, credits = np.zeros((2, credit + 1), np.int64)
    credits[0] = credit
    chain = Chain(np.zeros(credit + 1), option, credits, np.zeros(2 * size, np.bool_))
    joins, changes = (
        np.zeros((_POOLED, 2 * _LONGEST_POOLED), np.int64),
        np.zeros((_POOLED, len(bases.costs.T))),
    )
    room = empty_tour(size), ways, chain, Pool(joins, np.zeros(_POOLED, np.int64), changes, np.zeros(_POOLED))
    _probe(sums, bases.genomes, bases.costs, partners, slacks, moves, *room, rng)


@bare_kernel
def _probe(
    sums: Sums,
    genomes: Genomes,
    costs: Costs,
    partners: Genomes,
    slacks: Floats,
    moves: MoveBuffer,
    tour: Tour,
    ways: Ways,
    chain: Chain,
    pool: Pool,
    rng: RngState,
) -> None:
    for base in range(len(genomes)):
        by = one_of(sums, base)
        load(tour, genomes[base])
        _list_ways(by, tour, partners[base], ways)
        ends, pool.losses[:] = 2 * genomes.shape[1], np.inf
        offset = 2 * below(rng, ends // 2)
        for turn in range(1, min(ends, _MOST_STARTS), 1 if by.symmetric else 2):
            first = (offset + turn) % ends
            if is_full(moves, tour):
                return
            chain.gain[0] = slacks[base] + ways.old[first]
            _offer_chains(by, tour, first, ways, chain, pool, moves, base, costs[base])
        _offer_pairs(tour, pool, slacks[base], chain.dropped, moves, base, costs[base])


@bare_kernel
def _list_ways(by: Sum, tour: Tour, partners: Genomes, ways: Ways) -> None:
    size = len(tour.cities)
    ways.filled[:] = 0
    for partner in range(len(partners)):
        here = entry_of(tour, partners[partner, size - 1])
        for city in partners[partner]:
            there = entry_of(tour, city)
            if there - here != 2 and (here - there != 2 or not by.symmetric):
                for side in range(1 + by.symmetric):
                    _add_way(by, tour, ways, there if side else here, here if side else there, 1)
            here = there
    for place in range(size):
        city, out = tour.cities[place], 2 * place + 1
        ways.old[out] = ways.old[facing(tour, out)] = cost(by, city, city_at(tour, facing(tour, out)))
        for neighbour in by.near[city, :_UNSEEN_NEIGHBOURS]:
            _add_way(by, tour, ways, 2 * place, entry_of(tour, neighbour), _UNSEEN_EDGE_CHARGE)


@inline
def _add_way(by: Sum, tour: Tour, ways: Ways, source: int, target: int, toll: int) -> None:
    place = source >> 1
    rank = ways.filled[place]
    known = target == facing(tour, source + 1) or (by.symmetric and target + 1 == facing(tour, source))
    for way in range(rank):
        known |= ways.entry[place, way] == target
    if known or rank == _WAYS:
        return
    ways.filled[place] += 1
    price = cost(by, city_at(tour, source), city_at(tour, target))
    while rank and price < ways.price[place, rank - 1]:
        ways.entry[place, rank], ways.toll[place, rank] = (
            ways.entry[place, rank - 1],
            ways.toll[place, rank - 1],
        )
        ways.price[place, rank] = ways.price[place, rank - 1]
        rank -= 1
    ways.entry[place, rank], ways.price[place, rank], ways.toll[place, rank] = target, price, toll


@inline
def _offer_chains(
    by: Sum,
    tour: Tour,
    first: int,
    ways: Ways,
    chain: Chain,
    pool: Pool,
    moves: MoveBuffer,
    base: int,
    own: Floats,
) -> None:
    """Searches depth first from the end `first`. A chain may split the tour, and mend it by later links."""
    joins, home, level, links = tour.joins, facing(tour, first), 0, 0
    joins[0], chain.option[0] = first, 0
    chain.dropped[first] = chain.dropped[home] = True
    while level >= 0:
        end, option = joins[2 * level], chain.option[level]
        place, way = end >> 1, option >> 1
        if (
            way >= ways.filled[place]
            or ways.price[place, way] >= chain.gain[level]
            or links > _LINKS_PER_START
        ):
            chain.dropped[end] = chain.dropped[facing(tour, end)] = False
            level -= 1
            continue
        chain.option[level] += 1 if by.symmetric else 2
        entry, credit = ways.entry[place, way] + (option & 1), chain.credit[level] - ways.toll[place, way]
        if credit < 0 or chain.dropped[entry]:
            continue
        onward, gain = facing(tour, entry), chain.gain[level] - ways.price[place, way] + ways.old[entry]
        joins[2 * level + 1], joins[2 * level + 2], joins[2 * level + 3] = entry, onward, home
        links += 1
        if gain > cost(by, city_at(tour, onward), city_at(tour, home)):
            for m in range(len(own)):
                moves.costs[draft(moves), m] = own[m] + change(by.edges, tour, level + 2, m)
            if level + 2 <= _LONGEST_POOLED:
                _remember(by, tour, level + 2, moves.costs[draft(moves)], own, pool)
            if promising(moves, own):
                keep(moves, tour, level + 2, base)
        if credit:
            level += 1
            chain.gain[level], chain.credit[level], chain.option[level] = gain, credit, 0
            chain.dropped[entry] = chain.dropped[onward] = True


@inline
def _remember(by: Sum, tour: Tour, count: int, costs: Floats, own: Floats, pool: Pool) -> None:
    slot, loss = 0, 0.0
    for i in range(count):  # the same from whichever end the chain was begun
        slot += tour.joins[2 * i] * tour.joins[2 * i + 1]
    for m in range(len(own)):
        loss += by.weights[m] * (costs[m] - own[m])
    slot %= _POOLED
    if loss < pool.losses[slot]:
        pool.counts[slot], pool.losses[slot] = count, loss
        for i in range(2 * count):
            pool.joins[slot, i] = tour.joins[i]
        for m in range(len(own)):
            pool.changes[slot, m] = costs[m] - own[m]


@inline
def _offer_pairs(
    tour: Tour, pool: Pool, slack: float, dropped: Flags, moves: MoveBuffer, base: int, own: Floats
) -> None:
    """Two chains at once. One may mend the tour that the other splits, as in a double bridge."""
    for first in range(_POOLED):
        if pool.losses[first] == np.inf:
            continue
        length = 2 * pool.counts[first]
        for i in range(length):
            tour.joins[i], dropped[pool.joins[first, i]] = pool.joins[first, i], True
        for second in range(first):
            fits = length + 2 * pool.counts[second] <= len(dropped)
            if fits and pool.losses[first] + pool.losses[second] < slack:
                clash = False
                for i in range(2 * pool.counts[second]):
                    tour.joins[length + i] = pool.joins[second, i]
                    clash |= dropped[pool.joins[second, i]]
                for m in range(len(own)):
                    moves.costs[draft(moves), m] = own[m] + pool.changes[first, m] + pool.changes[second, m]
                if not clash and promising(moves, own):
                    keep(moves, tour, pool.counts[first] + pool.counts[second], base)
        for i in range(length):
            dropped[pool.joins[first, i]] = False
