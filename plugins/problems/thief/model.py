"""A thief visits every city once and takes items on the way. The more he carries, the slower he goes."""

import hashlib

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import Binary, Bounds, InputError, Mixed, Permutation, Problem, Search
from ntga_framework.toolkit import EXACT, Costs, Genomes, Indices, Solution, numeric
from ntga_framework.tours import near_cities, nearest_neighbour_tour

from .moves import ThiefMoves
from .route import Data, empty_route, score
from .view import ThiefView


class Thief(Problem):
    """The bi-objective travelling thief. A genome orders the cities after the first, then has a bit per item.

    Args:
        points: The x and y of each city. A leg's length is rounded up.
        items: Each one's profit, weight and city, as whole numbers. Cities count from 1.
        capacity: The most weight that can be carried.
        speeds: With a full knapsack, and with an empty one.
        name: For reports.

    Raises:
        InputError: A table has the wrong shape, or a number is outside its range.
    """

    thread_safe = True
    objectives, maximise, constraints = ("time", "profit"), ("profit",), ("capacity",)
    moves = ThiefMoves()

    def __init__(
        self,
        points: ArrayLike,
        items: ArrayLike,
        capacity: float,
        speeds: tuple[float, float],
        name: str = "thief",
    ) -> None:
        xy = np.ascontiguousarray(numeric(points, f"The table of cities of {name}"), np.float64)
        table, (slow, fast) = numeric(items, f"The table of items of {name}").astype(np.float64), speeds
        if xy.shape[1:] != (2,) or not 4 <= len(xy) <= 65_536 or not np.abs(xy).max() < 1e10:
            raise InputError(f"{name} needs 4 to 65,536 cities, each with an x and a y below 1e10.")
        if table.shape[1:] != (3,) or not 0 < table.sum() < EXACT or table.min() < 0 or (table % 1).any():
            raise InputError(f"{name} needs items of three whole numbers from 0 up, below 2**53 in all.")
        if not 1 <= table[:, 2].min() <= table[:, 2].max() <= len(xy):
            raise InputError(f"{name} has an item outside the cities 1 to {len(xy):,}.")
        if not (1e-15 < 1e-6 * fast <= slow <= fast < 1e9 and 1 <= capacity < EXACT):
            raise InputError(f"{name} needs a capacity, and a least speed of 1e-6 to 1 times the greatest.")
        profit, weight, city = table.T.copy()
        ratio = np.where(weight > 0, profit / np.maximum(weight, 1), profit.max() + 1)
        by_city, near = np.lexsort((-ratio, city)), near_cities(xy)
        first = np.searchsorted(city[by_city], np.arange(len(xy) + 1) + 1)
        limits = map(float, (ratio.max(), capacity, fast, (fast - slow) / capacity))
        self.data = Data(xy, near, profit, weight, by_city, first, *limits)
        self.name, self._items, self._by_ratio = name, table.astype(int), np.argsort(-ratio, kind="stable")
        self.encoding = Mixed({"tour": Permutation(len(xy) - 1), "items": Binary(len(table))})
        self.description = (f"{len(xy):,} cities, {len(table):,} items, a capacity of {capacity:,.0f}",)
        walk = xy[nearest_neighbour_tour(xy, near, 0)]
        legs = np.ceil(np.linalg.norm([xy - xy[near[:, 0]], walk - np.roll(walk, 1, axis=0)], axis=2))
        least_time, self.short_time = legs[0].sum() / fast, max(legs[1].sum(), 1) / fast
        richest = np.interp(capacity, weight[self._by_ratio].cumsum(), profit[self._by_ratio].cumsum())
        # No point of the front is slower than a short tour at the least speed.
        self.bounds = Bounds(np.array([least_time, richest]), np.array([self.short_time * fast / slow, 0]))

    def evaluate(self, genomes: Genomes) -> Costs:
        return score(self.data, empty_route(self.data), self.checked(genomes))

    def repair(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        """Drops the items of least profit per weight until the rest fit."""
        bits = rows[:, None], len(self.data.points) - 1 + self._by_ratio
        genomes[bits] &= (genomes[bits] * self.data.weights[self._by_ratio]).cumsum(1) <= self.data.capacity

    def solution(self, genome: Genomes) -> dict[str, list[int]]:
        tour, taken = np.split(genome.astype(np.int64), [len(self.data.points) - 1])
        return {"tour": [1, *(tour + 2).tolist()], "items": (np.flatnonzero(taken) + 1).tolist()}

    def genome(self, solution: Solution) -> np.ndarray:
        try:
            tour, numbers = list(solution["tour"]), range(1, len(self._items) + 1)
            bits = np.bincount([numbers.index(item) for item in solution["items"]], minlength=len(numbers))
            return self.encoding.encode({"tour": np.roll(tour, -tour.index(1))[1:] - 2, "items": bits})
        except (LookupError, TypeError, ValueError):
            raise InputError("A solution needs a 'tour' of all cities and 'items', counted from 1.") from None

    def view(self, genomes: Genomes) -> ThiefView:
        return ThiefView(self.data.points.tolist(), self._items.tolist(), self.data.capacity)

    def digest(self) -> str:
        given = self.data.points.tolist(), self._items.tolist(), self.data[-3:]
        return hashlib.sha256(repr(given).encode()).hexdigest()
