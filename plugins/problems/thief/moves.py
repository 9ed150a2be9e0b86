"""Iterated local search on tour and packing together, for the most profit less `rent` times the time."""

from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np

from ntga_framework import Moves, Problem, Search, kernel, uniform
from ntga_framework.toolkit import (
    Floats,
    Genomes,
    Indices,
    Pace,
    RngState,
    cheapest,
    inline,
    spread,
)

from .packing import pack, repacked
from .route import TIME, Data, Route, empty_route, load, nearest_neighbour_tour, refresh, store
from .tour_search import Move, descend, double_bridge, empty_move, reverse, wake

if TYPE_CHECKING:
    from .model import Thief

P = dict(kicks=800, share=0.3, slack=1.0, period=2, pure=0.25, fill=40, pop=8)
_HURRY = 1e30
"""A rent at which no item is worth its weight."""


class ThiefMoves(Moves):
    defaults: ClassVar = {"population": 8, "crossover": {"rate": 0.0}, "mutation": {"rate": 0.0}}

    def pace(self, problem: Problem) -> Pace:
        return Pace(births=100_000, founded=1, bred=1, first=1, most=max(4_000_000 // problem.size, 8))

    def units(self, search: Search) -> Floats:
        problem = cast("Thief", search.problem)
        return np.array([problem.short_length / problem.data.max_speed, max(-search.bounds.perfect[1], 1)])

    def construct(self, weights: Floats, search: Search) -> Genomes:
        """A short tour, in the direction that packs better."""
        data = _data(search)
        size, genomes = len(data.points), np.zeros((len(weights), search.problem.size), np.uint16)
        for genome, (time, profit) in zip(genomes, weights, strict=True):
            tour = nearest_neighbour_tour(data, search.rng.integers(size, 1)[0])
            genome[: size - 1] = np.roll(tour, -tour.argmin())[1:] - 1
            _search(genome, _HURRY, search, P["pure"])
            both = np.array([genome, genome])
            both[1, : size - 1] = genome[size - 2 :: -1]
            rents = np.full(2, _rent(time, profit))
            costs = repacked(data, empty_route(data), both, rents)
            genome[:] = both[np.argmin(rents * costs[:, 0] + costs[:, 1])]
        return genomes

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        """Searches, and offers the archive each new tour with the packings of other rents too."""
        search.problem.repair(genomes, rows, search)
        data = _data(search)
        for row, (time, profit) in zip(rows, weights, strict=True):
            _search(genomes[row], _rent(time, profit), search)
            count = min(2 + 120_000 // search.problem.size, P["fill"])
            usual = np.divide(*self.units(search)[::-1])
            rents = np.clip(_rent(time, profit), usual / 100, usual * 100) * np.exp(
                search.rng.numpy().laplace(0, 1.0, count)
            )
            others = np.tile(genomes[row], (count, 1))
            costs = repacked(data, empty_route(data), others, rents)
            if (new := ~search.archive.covers(costs)).any():
                search.publish(search.evaluate(others[new]))

    def explore(self, search: Search, subproblems: int) -> bool:
        """Improves the archive's best for a random rent. The more cities, the more steps go to that."""
        size = len(_data(search).points)
        if search.generation % (P["period"] + size // 300) == 0:
            return False
        every = search.derived(ThiefMoves, lambda: spread(4096, self.units(search)))
        weights = every[search.rng.integers(len(every) if search.births > 5 * size else 1, 1)]
        costs = search.archive.costs
        genomes = search.archive.members(cheapest(weights, costs, np.zeros(len(costs)))).genomes
        self.improve(genomes, np.arange(1), weights, search)
        search.publish(search.evaluate(genomes))
        return True


def _data(search: Search) -> Data:
    return cast("Thief", search.problem).data


def _rent(time: float, profit: float) -> float:
    return min(max(time, 1 / _HURRY) / max(profit, 1 / _HURRY), _HURRY)


def _search(genome: Genomes, rent: float, search: Search, effort: float = 1.0) -> None:
    data = _data(search)
    size = len(data.points)
    kicks = int(effort * min(3 * size, P["kicks"] + size // 8))
    repacking = P["share"] * min(1, 300 / size) * (rent < _HURRY)
    _iterate(
        data,
        empty_route(data),
        empty_move(size),
        genome,
        rent,
        kicks,
        repacking,
        P["slack"],
        search.rng.state,
    )
    search.births += kicks


@kernel
def _iterate(
    data: Data,
    route: Route,
    move: Move,
    best: Genomes,
    rent: float,
    kicks: int,
    repacking: float,
    slack: float,
    rng: RngState,
) -> None:
    """Kicks the tour and descends, and goes on from there unless that is a leg's time worse than the `best`.

    A share of the kicks is followed by a new packing, or else the descent would only undo a large one.
    """
    current, profit = best.copy(), load(data, route, best)
    record = profit - rent * route.sums[TIME, -1]
    for trial in range(-1, kicks):
        repacks = trial < 0 or uniform(rng) < repacking
        if trial < 0:
            for city in range(len(route.place)):
                wake(move, city)
        elif repacks and uniform(rng) < 0.5:
            reverse(data, route, move, rng)
        else:
            double_bridge(data, route, move, rng)
        new_profit = pack(data, route, rent) if repacks else profit
        descend(data, route, move)
        new_profit = pack(data, route, rent) if repacks else profit
        value = new_profit - rent * route.sums[TIME, -1]
        if value >= record - slack * rent * route.sums[TIME, -1] / len(route.place):
            profit = new_profit
            store(route, current, repacks)
            if value > record:
                record = value
                for gene in range(len(best)):
                    best[gene] = current[gene]
        elif repacks:
            load(data, route, current)
        else:
            _restore_tour(data, route, current)


@inline
def _restore_tour(data: Data, route: Route, genome: Genomes) -> None:
    """As `load`, where only a stretch of the tour differs."""
    start, stop = np.int64(0), len(route.place)
    while start + 1 < stop and route.order[start + 1] == genome[start] + 1:
        start += 1
    while start + 1 < stop and route.order[stop - 1] == genome[stop - 2] + 1:
        stop -= 1
    for place in range(start + 1, stop):
        route.order[place] = genome[place - 1] + 1
    refresh(data, route, start, stop)
