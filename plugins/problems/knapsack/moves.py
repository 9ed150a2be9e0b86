"""The knapsack's move: exchange a few of the worst items inside for a few of the best outside."""

from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from ntga_framework import Moves, Population, Problem, Search, below, kernel
from ntga_framework.toolkit import (
    Candidates,
    Floats,
    Genomes,
    Indices,
    Pace,
    RngState,
    add_candidate,
    inline,
    is_new,
    submit,
)

if TYPE_CHECKING:
    from .model import Knapsack

_BUNDLES = 128
"""The sets tried on either side of an exchange: single items from a long list, or fours from a short one."""
_NOISE = 0.2
"""Of an item's worth, so that a second look at a solution tries other items."""


class Items(NamedTuple):
    """An instance: a row per item and a column per knapsack."""

    profits: Floats
    weights: Floats
    capacities: Floats


class KnapsackMoves(Moves):
    def pace(self, problem: Problem) -> Pace:
        return Pace(births=3_000_000, founded=8, bred=8, explored=128)

    def construct(self, weights: Floats, search: Search) -> Genomes:
        """Takes everything, then drops the items of least worth."""
        genomes = np.ones((len(weights), search.problem.size), np.uint8)
        for row, order in enumerate(_by_worth(weights, search)):
            drop_until_it_fits(_items(search), genomes, np.array([row]), order)
        return genomes

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        """Makes the best exchange until none raises the weighted profit."""
        search.problem.repair(genomes, rows, search)
        candidates = Candidates.of(search)
        for row, direction, order in zip(rows, weights, _by_worth(weights, search), strict=True):
            while _exchange(_items(search), genomes[row], order, direction, candidates, search.rng.state):
                pass
        submit(candidates, search)

    def explore(self, search: Search, subproblems: int) -> bool:
        """When every member of the archive has had its turn, all get another, with other bundles."""
        if (explored := search.archive.marks("explored")).all():
            explored[:] = 0
        return super().explore(search, subproblems)

    def neighbours(self, bases: Population, search: Search) -> None:
        """Offers the archive every exchange of each base."""
        candidates, weights = Candidates.of(search), search.weights_towards(bases.costs)
        for genome, direction, order in zip(bases.genomes, weights, _by_worth(weights, search), strict=True):
            _exchange(_items(search), genome.copy(), order, direction, candidates, search.rng.state)
        submit(candidates, search)


def _items(search: Search) -> Items:
    return cast("Knapsack", search.problem).items


def _by_worth(weights: Floats, search: Search) -> Indices:
    """For each row of weights, the items from the least to the most weighted profit per room taken."""
    items = _items(search)
    scarcity = (0.5 + search.rng.random(weights.size).reshape(weights.shape)) / (items.capacities + 1)
    room = (scarcity[:, None] * items.weights).sum(axis=2) + 1e-30
    worth = (weights[:, None] * items.profits).sum(axis=2) / room
    return np.argsort(
        worth * (1 + _NOISE * search.rng.random(worth.size).reshape(worth.shape)), kind="stable"
    )


@kernel
def drop_until_it_fits(items: Items, genomes: Genomes, rows: Indices, order: Indices) -> None:
    """Keeps items from the end of `order` for as long as they fit, and drops the rest."""
    room = np.empty(len(items.capacities))
    for row in rows:
        fits = True
        for k in range(len(room)):
            room[k] = items.capacities[k]
        for item in order[::-1]:
            for k in range(len(room) if genomes[row, item] else 0):
                room[k] -= items.weights[item, k]
                fits &= room[k] >= 0
            genomes[row, item] &= fits


class _Bundles(NamedTuple):
    """Small sets of the items on a shortlist, the empty set first."""

    shortlist: Indices
    members: Indices
    """Bit i says whether the set has item `shortlist[i]`."""
    profits: Floats
    weights: Floats


@kernel
def _bundles(items: Items, shortlist: Indices, largest: int) -> _Bundles:
    members, sizes = np.zeros(_BUNDLES, np.int64), np.zeros(_BUNDLES, np.int64)
    profits, weights = np.zeros((2, _BUNDLES, len(items.capacities)))
    count = 1
    for bit, item in enumerate(shortlist):
        for smaller in range(count):
            if sizes[smaller] < largest and count < _BUNDLES:
                members[count], sizes[count] = members[smaller] | 1 << bit, sizes[smaller] + 1
                for k in range(len(items.capacities)):
                    profits[count, k] = profits[smaller, k] + items.profits[item, k]
                    weights[count, k] = weights[smaller, k] + items.weights[item, k]
                count += 1
    return _Bundles(shortlist, members[:count], profits, weights)


@kernel
def _exchange(
    items: Items, genome: Genomes, order: Indices, direction: Floats, candidates: Candidates, rng: RngState
) -> bool:
    """Offers every exchange that fits and gains in some knapsack. Makes the best one, if it gains overall."""
    knapsacks = len(items.capacities)
    profit, room, costs = np.zeros(knapsacks), items.capacities.copy(), np.empty(knapsacks)
    inside, outside, ins, outs = np.empty_like(order), np.empty_like(order), 0, len(order)
    for item in order:
        if genome[item]:
            inside[ins], ins = item, ins + 1
            for k in range(knapsacks):
                profit[k] += items.profits[item, k]
                room[k] -= items.weights[item, k]
        else:
            outside[outs - 1], outs = item, outs - 1
    old = _bundles(items, inside[:ins][:63], 1 + below(rng, 4))
    new = _bundles(items, outside[outs:][:63], 1 + below(rng, 4))
    best, best_old, best_new = 0.0, 0, 0
    for i in range(len(old.members)):
        for j in range(len(new.members)):
            fits, gains = True, False
            for k in range(knapsacks):
                fits &= new.weights[j, k] - old.weights[i, k] <= room[k]
                gains |= new.profits[j, k] > old.profits[i, k]
            if not (fits and gains):
                continue
            gain = 0.0
            for k in range(knapsacks):
                change = new.profits[j, k] - old.profits[i, k]
                costs[k] = -(profit[k] + change)  # a search minimises
                gain += direction[k] * change
            if gain > best + 1e-12 * abs(costs[0]):
                best, best_old, best_new = gain, i, j
            if is_new(candidates, costs):
                _flip(genome, old, i, new, j)
                add_candidate(candidates, genome, costs)
                _flip(genome, old, i, new, j)
    _flip(genome, old, best_old, new, best_new)
    return best > 0


@inline
def _flip(genome: Genomes, old: _Bundles, i: int, new: _Bundles, j: int) -> None:
    for bit, item in enumerate(old.shortlist):
        genome[item] ^= old.members[i] >> bit & 1
    for bit, item in enumerate(new.shortlist):
        genome[item] ^= new.members[j] >> bit & 1
