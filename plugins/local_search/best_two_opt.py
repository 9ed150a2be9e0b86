"""MOEA/NSM's local search: the single best 2-opt move.

A move swaps two edges for two others, so at one of its ends the new edge is cheaper than the old by at
least half the gain. Once a gain is known, a city need try only the neighbours that near: the result is
that of the full scan.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ntga_framework.core.algorithm import Algorithm
from ntga_framework.core.arrays import GENE, Floats, Genomes, Indices
from ntga_framework.core.interfaces import LocalSearch
from ntga_framework.core.jit import inline, kernel
from ntga_framework.core.problem import Problem, TourProblem
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search
from ntga_framework.errors import ConfigError

from ..mutation.inversion import reverse

_LISTED = 48
"""Neighbours listed per city. A city that gets past them tries every other."""


@register("local_search", "best_two_opt")
@dataclass(frozen=True)
class BestTwoOpt(LocalSearch):
    """Makes the one 2-opt move that gains most. Fastest on symmetric costs and weights of 0 and 1."""

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        if not isinstance(problem, TourProblem):
            raise ConfigError(
                f"local_search=best_two_opt needs costs that are sums over a tour's edges, and those of "
                f"{problem.name} are not. Set local_search=none."
            )

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        problem = search.problem
        assert isinstance(problem, TourProblem)
        if not (problem.symmetric and ((weights == 0) | (weights == 1)).all()):
            scan_all(genomes, rows, problem.edges, weights, problem.symmetric)
            return
        kinds = weights @ 2.0 ** np.arange(weights.shape[1])
        for kind in set(kinds.tolist()):
            alike = np.flatnonzero(kinds == kind)
            shared = weights[alike[0]]
            near = search.derived(("best_two_opt", kind), partial(neighbours, problem.edges, shared))
            scan_near(genomes, rows[alike], problem.edges, shared, *near)


def neighbours(edges: Floats, weights: Floats) -> tuple[Genomes, Floats]:
    """Each city's nearest others under the weighted cost, in order, and the costs of reaching them."""
    listed = min(_LISTED, len(edges) - 1)
    cities, costs = np.empty((len(edges), listed), GENE), np.empty((len(edges), listed))
    for city in range(len(edges)):
        row = (edges[city] * weights).sum(axis=1)
        row[city] = np.inf
        near = np.flatnonzero(row <= np.partition(row, listed - 1)[listed - 1])
        cities[city] = near[np.argsort(row[near], kind="stable")[:listed]]
        costs[city] = row[cities[city]]
    return cities, costs


@inline
def _cost(edges: Floats, weights: Floats, a: int, b: int) -> float:
    cost = 0.0
    for m in range(len(weights)):
        cost += weights[m] * edges[a, b, m]
    return cost


@kernel
def scan_near(
    genomes: Genomes, rows: Indices, edges: Floats, weights: Floats, near: Genomes, near_costs: Floats
) -> None:
    size, listed = near.shape
    tour, places, lengths = np.empty(size + 1, GENE), np.empty(size, GENE), np.empty(size)
    for row in rows:
        # Edge i leaves place i. A move that drops edges i < j reverses the places i + 1 to j.
        for i in range(size):
            tour[i], places[genomes[row, i]] = genomes[row, i], i
        tour[size] = tour[0]
        for i in range(size):
            lengths[i] = _cost(edges, weights, tour[i], tour[i + 1])
        best, first, second = 0.0, 0, 0
        longest = int(np.argmax(lengths))  # the likeliest to give a large gain, which prunes the rest
        for turn in range(size):
            i = longest + turn - (size if longest + turn >= size else 0)
            for end in range(2):
                city, far = tour[i + end], tour[i + 1 - end]
                for k in range(listed + size):
                    other = near[city, k] if k < listed else GENE(k - listed)
                    half = lengths[i] - (
                        near_costs[city, k] if k < listed else _cost(edges, weights, city, other)
                    )
                    if 2 * half <= best or other == city:
                        if k < listed:
                            break
                        continue
                    j = int(places[other]) - end + (size if places[other] < end else 0)
                    gain = half + lengths[j] - _cost(edges, weights, far, tour[j + 1 - end])
                    if gain > best and 1 < abs(i - j) < size - 1:
                        best, first, second = gain, min(i, j), max(i, j)
        reverse(genomes, row, first + 1, second + 1)


@kernel
def scan_all(genomes: Genomes, rows: Indices, edges: Floats, weights: Floats, symmetric: bool) -> None:
    size = genomes.shape[1]
    tour, lengths, turned = np.empty(size + 1, GENE), np.empty(size), np.zeros(size + 1)
    for number, row in enumerate(rows):
        weight = weights[number]
        for i in range(size):
            tour[i] = genomes[row, i]
        tour[size] = tour[0]
        # turned[i] is what the edges before i gain by being travelled backwards.
        for i in range(size):
            lengths[i] = _cost(edges, weight, tour[i], tour[i + 1])
            if not symmetric:
                turned[i + 1] = turned[i] + lengths[i] - _cost(edges, weight, tour[i + 1], tour[i])
        best, first, second = 0.0, 0, 0
        for i in range(size - 2):
            for j in range(i + 2, size - (symmetric and i == 0)):
                added = _cost(edges, weight, tour[i], tour[j]) + _cost(
                    edges, weight, tour[i + 1], tour[j + 1]
                )
                gain = lengths[i] + lengths[j] - added + (turned[j] - turned[i + 1])
                if gain > best:
                    best, first, second = gain, i, j
        reverse(genomes, row, first + 1, second + 1)
