"""A thief visits every city once and takes items on the way. The more he carries, the slower he goes."""

import hashlib

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import Binary, Bounds, InputError, Mixed, Permutation, Problem, Search
from ntga_framework.toolkit import EXACT, Costs, Genomes, Indices, numeric

from .moves import ThiefMoves
from .route import Data, empty_route, near_cities, nearest_neighbour_tour, score
from .view import ThiefView

_MOST_CITIES = 65_536


class Thief(Problem):
    """The bi-objective travelling thief. A genome orders the cities after the first, then has a bit per item.

    Args:
        points: The x and y of each city. A leg's length is rounded up.
        profits: A whole number for each item.
        weights: Likewise.
        cities: Where each item lies, counted from 1.
        capacity: The most weight that can be carried.
        speeds: With a full knapsack, and with an empty one.
        name: For reports.

    Raises:
        InputError: The lists do not match, or a number is outside its range.
    """

    objectives, maximise, constraints = ("time", "profit"), ("profit",), ("capacity",)
    moves = ThiefMoves()

    def __init__(
        self,
        points: ArrayLike,
        profits: ArrayLike,
        weights: ArrayLike,
        cities: ArrayLike,
        capacity: float,
        speeds: tuple[float, float] = (0.1, 1.0),
        name: str = "thief",
    ) -> None:
        xy = np.ascontiguousarray(numeric(points, f"The points of {name}"), np.float64)
        items = numeric([profits, weights, cities], f"The table of items of {name}").astype(np.float64)
        if xy.shape[1:] != (2,) or not 4 <= len(xy) <= _MOST_CITIES or not (np.abs(xy) < 1e10).all():
            raise InputError(f"{name} needs 4 to {_MOST_CITIES:,} cities, each with an x and a y below 1e10.")
        if (
            not (items.ndim == 2 and items.size and 0 <= items.min() <= items.sum() < EXACT)
            or (items % 1).any()
        ):
            raise InputError(
                f"{name} needs items with whole profits and weights from 0 up, below 2**53 in all."
            )
        if not 1 <= items[2].min() <= items[2].max() <= len(xy):
            raise InputError(f"{name} has an item outside the cities 1 to {len(xy):,}.")
        if not (
            1e-6 * speeds[1] <= speeds[0] <= speeds[1] and 1e-30 < speeds[1] < 1e30 and 1 <= capacity < EXACT
        ):
            raise InputError(
                f"{name} needs a capacity from 1 up, and a least speed from a millionth of the greatest up to it."
            )
        profit, weight, city = items
        ratio = np.where(weight > 0, profit / np.maximum(weight, 1), profit.max() + 1)
        by_city = np.lexsort((-ratio, city))
        first = np.searchsorted(city[by_city], np.arange(len(xy) + 1) + 1)
        limits = map(float, (ratio.max(), capacity, speeds[1], (speeds[1] - speeds[0]) / capacity))
        self.data = Data(xy, near_cities(xy), profit, weight, by_city, first, *limits)
        self.name, self._items, self._by_ratio = (
            name,
            items.T.astype(np.int64),
            np.argsort(-ratio, kind="stable"),
        )
        self.encoding = Mixed({"tour": Permutation(len(xy) - 1), "items": Binary(len(profit))})
        self.description = (f"{len(xy):,} cities, {len(profit):,} items, a capacity of {capacity:,.0f}",)

        # A short tour at the least speed is as slow as a point of the front can be.
        shortest_legs = np.ceil(np.linalg.norm(xy - xy[self.data.near[:, 0]], axis=1)).sum()
        walk = xy[nearest_neighbour_tour(self.data, 0)]
        self.short_length = max(np.ceil(np.linalg.norm(walk - np.roll(walk, 1, axis=0), axis=1)).sum(), 1.0)
        richest = np.interp(capacity, *np.cumsum([weight[self._by_ratio], profit[self._by_ratio]], axis=1))
        self.bounds = Bounds(
            np.array([shortest_legs / speeds[1], richest]),
            np.array([self.short_length / speeds[0], 0.0]),
        )

    def evaluate(self, genomes: Genomes) -> Costs:
        """The time, the profit, and the weight by which the capacity is exceeded."""
        return score(self.data, empty_route(self.data), self.checked(genomes))

    def repair(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        """Drops the items of least profit per weight until the rest fit."""
        columns = rows[:, None], len(self.data.points) - 1 + self._by_ratio
        loads = np.cumsum(genomes[columns] * self.data.weights[self._by_ratio], axis=1)
        genomes[columns] &= loads <= self.data.capacity

    def solution(self, genome: Genomes) -> dict[str, list[int]]:
        tour, taken = np.split(genome.astype(np.int64), [len(self.data.points) - 1])
        return {"tour": [1, *(tour + 2).tolist()], "items": (np.flatnonzero(taken) + 1).tolist()}

    def view(self, genomes: Genomes) -> ThiefView:
        return ThiefView(self.data.points.tolist(), self._items.tolist(), self.data.capacity)

    def digest(self) -> str:
        limits = np.array([self.data.capacity, self.data.max_speed, self.data.drag, len(self._items)])
        return hashlib.sha256(
            limits.tobytes() + self.data.points.tobytes() + self._items.tobytes()
        ).hexdigest()
