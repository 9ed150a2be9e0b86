"""The thief's part in the hybrid. Weights are a rent: the profit that a unit of time is worth."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np

from ntga_framework import Moves, Problem, Search
from ntga_framework.toolkit import Floats, Genomes, Indices, Pace, cheapest, spread
from ntga_framework.tours import empty_queue, nearest_neighbour_tour

from .route import empty_route, load, pack, store
from .tour_search import iterate

if TYPE_CHECKING:
    from .model import Thief


class ThiefMoves(Moves):
    defaults: ClassVar = {"population": 8, "crossover": {"rate": 0.0}, "mutation": {"rate": 0.0}}

    def pace(self, problem: Problem) -> Pace:
        births, points = min(500 * problem.size, 150_000), min(5000, 10**8 // problem.size)
        return Pace(births, founded=4, bred=4, first=1, most=64, points=points, tasks=4)

    def units(self, search: Search) -> Floats:
        return np.array([cast("Thief", search.problem).short_time, max(-search.bounds.perfect[1], 1)])

    def construct(self, weights: Floats, search: Search) -> Genomes:
        """Short tours with no items."""
        data = cast("Thief", search.problem).data
        genomes = np.zeros((len(weights), search.problem.size), np.uint16)
        for genome, start in zip(genomes, search.rng.integers(len(data.points), len(weights)), strict=True):
            tour = nearest_neighbour_tour(data.points, data.near, start)
            genome[: len(tour) - 1] = np.roll(tour, -tour.argmin())[1:] - 1
            _search(genome, np.array([1.0, 0.0]), 1, search)
        return genomes

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        search.problem.repair(genomes, rows, search)
        for row, direction in zip(rows, weights, strict=True):
            _search(genomes[row], direction, 4, search)

    def explore(self, search: Search, subproblems: int) -> bool:
        """The more cities there are, the more steps go to the archive and the fewer to unrelated tours."""
        size = len(cast("Thief", search.problem).data.points)
        if search.generation % (2 + size // 300) == 0:
            return False
        every = search.derived(ThiefMoves, lambda: spread(4096, self.units(search)))
        # At first all work goes into the shortest tour, whose weights come first.
        rows = search.rng.integers(len(every), 4) if search.births > 5 * size else [0]
        search.share([partial(self._improve_archive, every[[row]], every) for row in rows])
        return True

    def _improve_archive(self, weights: Floats, every: Floats, search: Search) -> None:
        """Improves the best member for these weights, and fills the front."""
        data, archive, rng = cast("Thief", search.problem).data, search.archive, search.rng
        size, count = len(data.points), min(2 + 100_000 // search.problem.size, 30)
        best = archive.members(cheapest(weights, archive.costs, np.zeros(len(archive)))).genomes
        self.improve(best, np.arange(1), weights, search)
        # That tour and one of the population's, either way round, are packed for other rents.
        tours = np.vstack([best, search.populations[0].genomes[rng.integers(len(search.populations[0]), 1)]])
        repacked, route = tours[(rng.random(count) < 0.25).astype(int)], empty_route(data)
        repacked[::4, : size - 1] = repacked[::4, size - 2 :: -1]
        for genome, direction in zip(repacked, every[rng.integers(len(every), count)], strict=True):
            load(data, route, genome)
            pack(data, route, _rent(direction))
            store(route, genome, True)
        # Mutants reach the points that are best for no rent.
        mutants = archive.members(rng.integers(len(archive), 2 * count)).genomes
        search.mutate(mutants, np.arange(len(mutants)))
        full = len(archive) >= self.pace(search.problem).points
        search.publish(search.evaluate(best if full else np.vstack([best, repacked, mutants])))


def _rent(weights: Floats) -> float:
    return max(weights[0], 1e-30) / max(weights[1], 1e-30)


def _search(genome: Genomes, weights: Floats, effort: int, search: Search) -> None:
    data = cast("Thief", search.problem).data
    size = len(data.points)
    kicks, queue = effort * min(size // 2, 1 + 800_000 // size), empty_queue(size, 1, work_per_look=0)
    iterate(data, empty_route(data), queue, genome, _rent(weights), kicks, search.rng.state)
    search.births += kicks
