"""MOEA/NSM's local search: the single best 2-opt move.

A move swaps two edges for two others, so at one of its ends the new edge is cheaper than the old by at
least half the gain. Once a gain is known, a city need try only the neighbours that near: the result is
that of the full scan.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ntga_framework import LocalSearch, Problem, Search, kernel, register
from ntga_framework.toolkit import (
    GENE,
    Algorithm,
    Floats,
    Genomes,
    Indices,
    TourProblem,
    copy_items,
    inline,
    reverse,
)
from ntga_framework.tours import OnEdges

_LISTED = 256
"""Neighbours listed per city. A city that gets past them tries every other."""


@register("local_search", "best_two_opt")
@dataclass(frozen=True)
class BestTwoOpt(OnEdges, LocalSearch):
    """Makes the one 2-opt move that gains most. Fastest on symmetric costs and weights of 0 and 1."""

    def memory_needed(self, problem: Problem, algorithm: Algorithm) -> int:
        return (len(problem.objectives) + 1) * problem.size * (2 * problem.size + 10 * _LISTED)

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        problem = search.problem
        assert isinstance(problem, TourProblem)
        if not (problem.symmetric and ((weights == 0) | (weights == 1)).all()):
            scan_all(genomes, rows, problem.edges, weights, problem.symmetric)
            return
        kinds = weights @ 2.0 ** np.arange(weights.shape[1])
        for kind in set(kinds.tolist()):
            alike = np.flatnonzero(kinds == kind)
            cost = search.derived(
                ("best_two_opt", kind), partial(_named_cost, problem.edges, weights[alike[0]])
            )
            scan_near(genomes, rows[alike], *cost)


def _named_cost(edges: Floats, weights: Floats) -> tuple[np.ndarray, Floats, Genomes, Floats]:
    """Edges and weights that give the cost, and by rank each city's nearest others and their costs.

    The scan waits on memory, so small whole costs get a matrix of their own and low ranks lie together.
    """
    size, listed = len(edges), min(_LISTED, len(edges) - 1)
    cities, costs = np.empty((listed, size), GENE), np.empty((listed, size))
    narrow, fits = np.empty((size, size, 1), np.uint16), True
    for city in range(size):
        row = (edges[city] * weights).sum(axis=1)
        fits = fits and np.array_equal(row, row.round().clip(0, 2**16 - 1))
        if fits:
            narrow[city, :, 0] = row
        row[city] = np.inf
        near = np.flatnonzero(row <= np.partition(row, listed - 1)[listed - 1])
        cities[:, city] = near[np.argsort(row[near], kind="stable")[:listed]]
        costs[:, city] = row[cities[:, city]]
    return (narrow, np.ones(1), cities, costs) if fits else (edges, weights, cities, costs)


@inline
def _cost(edges: Floats, weights: Floats, a: int | np.integer, b: int | np.integer) -> float:
    cost = 0.0
    for m in range(len(weights)):
        cost += weights[m] * edges[a, b, m]
    return cost


@kernel
def scan_near(
    genomes: Genomes, rows: Indices, edges: Floats, weights: Floats, near: Genomes, near_costs: Floats
) -> None:
    listed, size = near.shape
    tour, nearest = np.empty(size + 1, GENE), near_costs[0]
    # By sense of travel and city: the next city, the cost of going there, and the most that could save.
    onward, lengths, slack = np.empty((2, size), GENE), np.empty((2, size)), np.empty((2, size))
    for row in rows:
        copy_items(genomes, row * size, tour, 0, size)
        tour[size] = tour[0]
        longest, start = -np.inf, 0
        for i in range(size):
            a, b = tour[i], tour[i + 1]
            length = _cost(edges, weights, a, b)
            onward[0, a], lengths[0, a], slack[0, a] = b, length, length - nearest[b]
            onward[1, b], lengths[1, b], slack[1, b] = a, length, length - nearest[a]
            if length > longest:  # the likeliest to give a large gain, which prunes the rest
                longest, start = length, i
        best, move = 0.0, (GENE(0), GENE(0), 0)
        for sense in range(2):
            for turn in range(size):
                city = tour[np.uint64(start + turn - (size if start + turn >= size else 0))]
                length, far = lengths[sense, city], onward[sense, city]
                if 2 * (length - nearest[city]) <= best:
                    continue
                for k in range(listed + size):
                    other = near[k, city] if k < listed else GENE(k - listed)
                    half = length - (
                        near_costs[k, city] if k < listed else _cost(edges, weights, city, other)
                    )
                    if k < listed and 2 * half <= best:
                        break
                    if half + slack[sense, other] > best:
                        gain = half + lengths[sense, other] - _cost(edges, weights, far, onward[sense, other])
                        if gain > best and other != city and other != far and onward[sense, other] != city:
                            best, move = gain, (city, other, sense)
        if best > 0:
            city, other, sense = move
            first = last = 0
            for i in range(size):
                if tour[i] == city or tour[i] == other:
                    first, last = last, i
            reverse(genomes, row, first + 1 - sense, last + 1 - sense)


@kernel
def scan_all(genomes: Genomes, rows: Indices, edges: Floats, weights: Floats, symmetric: bool) -> None:
    size = genomes.shape[1]
    tour, lengths, turned = np.empty(size + 1, GENE), np.empty(size), np.zeros(size + 1)
    for number, row in enumerate(rows):
        weight = weights[number]
        copy_items(genomes, row * size, tour, 0, size)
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
