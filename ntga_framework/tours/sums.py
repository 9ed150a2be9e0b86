"""Weighted sums of the objectives, each with lists of every city's nearest neighbours."""

from typing import NamedTuple

import numpy as np

from ntga_framework.core.arrays import GENE, Floats, Genomes, Indices
from ntga_framework.core.interfaces import Component
from ntga_framework.core.jit import inline
from ntga_framework.core.problem import Problem, TourProblem
from ntga_framework.core.registry import name_of
from ntga_framework.core.search import Search
from ntga_framework.errors import ConfigError
from ntga_framework.tours.lean import lean
from ntga_framework.tours.weights import closest, directions, spread, units

NEIGHBOURS = 10


class Sum(NamedTuple):
    """One weighted sum, as a problem with a single cost."""

    edges: Floats
    symmetric: bool
    weights: Floats
    near: Genomes
    """For each city, those that are cheapest to go to, the cheapest first."""


class Sums(NamedTuple):
    """A weighted sum for each row of `weights`, whose neighbour lists are `near[anchors[row]]`."""

    edges: Floats
    symmetric: bool
    weights: Floats
    near: Genomes
    anchors: Indices


@inline
def one_of(sums: Sums, row: int) -> Sum:
    return Sum(sums.edges, sums.symmetric, sums.weights[row], sums.near[sums.anchors[row]])


@inline
def cost(by: Sum, source: int, target: int) -> float:
    """The weighted cost of an edge. Two objectives, the usual case, never enter the loop."""
    a, b = np.uint64(source), np.uint64(target)
    total = by.weights[0] * by.edges[a, b, 0]
    if len(by.weights) > 1:
        total += by.weights[1] * by.edges[a, b, 1]
        m = np.uint64(2)
        while m < np.uint64(len(by.weights)):
            total += by.weights[m] * by.edges[a, b, m]
            m += np.uint64(1)
    return total


def require_tour(component: Component, problem: Problem, instead: str) -> None:
    """Refuses a problem that has no edges to work on. `instead` is a choice that works."""
    if not isinstance(problem, TourProblem):
        raise ConfigError(
            f"{component.kind}={name_of(component)} works on the edges of a tour, and the costs of "
            f"{problem.name} are not sums over edges. Use {instead}."
        )


class Atlas:
    """Neighbour lists for a fixed set of weights, the anchors. Other weights borrow the closest one's.

    A list takes a pass over all edges, so it is made when first needed, and large problems have fewer.
    """

    def __init__(self, problem: TourProblem) -> None:
        size, objectives = problem.size, len(problem.objectives)
        count = min(64 * (objectives - 1) + 1, 256, max(10**9 // size**2, 4 * objectives + 1))
        self.edges, self.symmetric = np.ascontiguousarray(problem.edges, np.float64), bool(problem.symmetric)
        self.units = units(self.edges)
        self._weights = spread(count, self.units)
        self._directions = directions(self._weights, self.units)
        self._near = np.zeros((count, size, min(NEIGHBOURS, size - 1)), GENE)
        self._made = np.zeros(count, np.bool_)

    @staticmethod
    def of(search: Search) -> "Atlas":
        problem = search.problem
        assert isinstance(problem, TourProblem)
        return search.derived(Atlas, lambda: Atlas(problem))

    def sums(self, weights: Floats) -> Sums:
        weights = np.ascontiguousarray(weights, np.float64)
        every = np.tile(np.arange(len(self._made)), (len(weights), 1))
        anchors = closest(directions(weights, self.units), self._directions, every)
        for anchor in set(anchors[~self._made[anchors]]):
            by = Sum(self.edges, self.symmetric, self._weights[anchor], self._near[anchor])
            _list_neighbours(by, np.empty(self._near.shape[2]))
            self._made[anchor] = True
        return Sums(self.edges, self.symmetric, weights, self._near, anchors)


@lean
def _list_neighbours(by: Sum, costs: Floats) -> None:
    size, last = len(by.near), len(costs) - 1
    for city in range(size):
        costs[:] = np.inf
        # Starting after the city itself spreads ties over all cities, not over the first few.
        for step in range(city + 1, city + size):
            other = step - size if step >= size else step
            price = cost(by, city, other)
            if price < costs[last]:
                rank = last
                while rank and price < costs[rank - 1]:
                    costs[rank], by.near[city, rank] = costs[rank - 1], by.near[city, rank - 1]
                    rank -= 1
                costs[rank], by.near[city, rank] = price, other
