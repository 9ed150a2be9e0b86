"""One set of items goes into every knapsack. Each has its own capacity, weights and profits."""

import hashlib

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import Binary, Bounds, InputError, Problem, Search
from ntga_framework.toolkit import EXACT, MAX_OBJECTIVES, Costs, Genomes, Indices, Solution, numeric

from .moves import Items, KnapsackMoves, drop_until_it_fits
from .view import KnapsackView


class Knapsack(Problem):
    """The multi-objective knapsack. A genome has a 1 for each item that is taken.

    Args:
        profits: Whole numbers, with a row per item and a column per knapsack.
        weights: Likewise.
        capacities: One per knapsack. Filling it exactly is allowed.
        name: For reports.

    Raises:
        InputError: The shapes differ, or a number is negative or too large, or an item's is not whole.
    """

    thread_safe = True
    moves = KnapsackMoves()

    def __init__(
        self, profits: ArrayLike, weights: ArrayLike, capacities: ArrayLike, name: str = "knapsack"
    ) -> None:
        self.items = items = Items(
            _amounts(profits, f"The profits of {name}"),
            _amounts(weights, f"The weights of {name}"),
            _amounts(capacities, f"The capacities of {name}"),
        )
        if (items.profits % 1).any() or (items.weights % 1).any():
            raise InputError(f"The profits and weights of {name} must be whole numbers.")
        if not (items.profits.shape == items.weights.shape == (len(items.weights), *items.capacities.shape)):
            raise InputError(f"{name} needs a profit and a weight for each item and each capacity.")
        if items.capacities.ndim != 1 or len(items.capacities) > MAX_OBJECTIVES:
            raise InputError(f"{name} must have a list of 1 to {MAX_OBJECTIVES} capacities.")
        count, knapsacks = items.profits.shape
        self.name, self.encoding = name, Binary(count)
        self.objectives = self.maximise = tuple(f"profit_{k + 1}" for k in range(knapsacks))
        self.constraints = tuple(f"capacity_{k + 1}" for k in range(knapsacks))
        self.bounds = Bounds(items.profits.sum(axis=0), np.zeros(knapsacks))
        self.description = (f"{count:,} items, {knapsacks} knapsack{'s' * (knapsacks > 1)}",)

    def evaluate(self, genomes: Genomes) -> Costs:
        """The profits, and then the weight by which each capacity is exceeded."""
        taken = self.checked(genomes).astype(np.float64)
        return np.hstack([taken @ self.items.profits, taken @ self.items.weights - self.items.capacities])

    def repair(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        """Zitzler and Thiele's rule: drops first the items whose best profit per weight is lowest."""
        order = search.derived(
            Knapsack,
            lambda: np.argsort((self.items.profits / (self.items.weights + 1e-9)).max(axis=1), kind="stable"),
        )
        drop_until_it_fits(self.items, genomes, rows, order)

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        return self.evaluate(genomes)[:, : len(self.objectives)].astype(np.int64)

    def solution(self, genome: Genomes) -> dict[str, list[int]]:
        return {"items": (np.flatnonzero(genome) + 1).tolist()}

    def genome(self, solution: Solution) -> np.ndarray:
        try:
            taken = [range(1, self.size + 1).index(item) for item in solution["items"]]
            return self.encoding.encode(np.bincount(taken, minlength=self.size))
        except (LookupError, TypeError, ValueError):
            raise InputError(f"A solution needs 'items': different numbers from 1 to {self.size}.") from None

    def view(self, genomes: Genomes) -> KnapsackView:
        profits, weights, capacities = self.items
        return KnapsackView(profits.astype(int).tolist(), weights.astype(int).tolist(), capacities.tolist())

    def digest(self) -> str:
        return hashlib.sha256(repr([values.tolist() for values in self.items]).encode()).hexdigest()


def _amounts(values: ArrayLike, what: str) -> np.ndarray:
    amounts = np.ascontiguousarray(numeric(values, what), np.float64)
    if not (amounts.size and (amounts >= 0).all() and amounts.sum() < EXACT):
        raise InputError(f"{what} must be numbers from 0 up, with a sum below 2**53.")
    return amounts
