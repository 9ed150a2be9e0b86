"""The knapsack's move: exchange up to two of the worst items inside for up to two of the best outside."""

from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from ntga_framework import Moves, Population, Problem, Search, kernel
from ntga_framework.toolkit import (
    Candidates,
    Floats,
    Genomes,
    Indices,
    Pace,
    add_candidate,
    inline,
    is_new,
    submit,
)

if TYPE_CHECKING:
    from .model import Knapsack

_SHORTLIST = 14
"""How many items on either side may take part in an exchange."""
_NOISE = 0.2
"""Of an item's worth, so that a second look at a solution tries other items."""


class Items(NamedTuple):
    """An instance: a row per item and a column per knapsack."""

    profits: Floats
    weights: Floats
    capacities: Floats


class KnapsackMoves(Moves):
    def pace(self, problem: Problem) -> Pace:
        return Pace(births=3_000_000, founded=16, bred=16, explored=128)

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
            while _exchange(_items(search), genomes[row], order, direction, candidates):
                pass
        submit(candidates, search)

    def neighbours(self, bases: Population, search: Search) -> None:
        """Offers the archive every exchange of each base."""
        candidates, weights = Candidates.of(search), search.weights_towards(bases.costs)
        for genome, direction, order in zip(bases.genomes, weights, _by_worth(weights, search), strict=True):
            _exchange(_items(search), genome.copy(), order, direction, candidates)
        submit(candidates, search)


def _items(search: Search) -> Items:
    return cast("Knapsack", search.problem).items


def _by_worth(weights: Floats, search: Search) -> Indices:
    """For each row of weights, the items from the least to the most weighted profit per room taken."""
    items = _items(search)
    room = (items.weights / (items.capacities + 1)).sum(axis=1) + 1e-30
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
    """Sets of at most two items, with their summed profits and weights. An empty place holds -1."""

    members: Indices
    profits: Floats
    weights: Floats


@kernel
def _bundles(items: Items, genome: Genomes, order: Indices, taken: bool) -> _Bundles:
    """The bundles of the first items in `order` that are taken, or else of the last that are not."""
    shortlist, found = np.full(_SHORTLIST + 1, -1), 1
    for rank in range(len(order)):
        item = order[rank if taken else -1 - rank]
        if genome[item] == taken and found <= _SHORTLIST:
            shortlist[found] = item
            found += 1
    count, knapsacks = 1 + found * (found - 1) // 2, len(items.capacities)
    bundles = _Bundles(np.full((count, 2), -1), np.zeros((count, knapsacks)), np.zeros((count, knapsacks)))
    for second in range(found):
        for first in range(second):
            count -= 1
            for place, item in enumerate((shortlist[first], shortlist[second])):
                bundles.members[count, place] = item
                for k in range(knapsacks if item >= 0 else 0):
                    bundles.profits[count, k] += items.profits[item, k]
                    bundles.weights[count, k] += items.weights[item, k]
    return bundles


@kernel
def _exchange(
    items: Items, genome: Genomes, order: Indices, direction: Floats, candidates: Candidates
) -> bool:
    """Offers every exchange that fits and gains in some knapsack. Makes the best one, if it gains overall."""
    knapsacks = len(items.capacities)
    profit, room, costs = np.zeros(knapsacks), items.capacities.copy(), np.empty(knapsacks)
    for item in range(len(genome)):
        for k in range(knapsacks):
            profit[k] += genome[item] * items.profits[item, k]
            room[k] -= genome[item] * items.weights[item, k]
    old, new = _bundles(items, genome, order, np.bool_(True)), _bundles(items, genome, order, np.bool_(False))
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
                _flip(genome, old.members[i], new.members[j])
                add_candidate(candidates, genome, costs)
                _flip(genome, old.members[i], new.members[j])
    _flip(genome, old.members[best_old], new.members[best_new])
    return best > 0


@inline
def _flip(genome: Genomes, old: Indices, new: Indices) -> None:
    for item in (old[0], old[1], new[0], new[1]):
        if item >= 0:
            genome[item] ^= 1
