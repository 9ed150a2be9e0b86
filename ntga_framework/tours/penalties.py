"""Held and Karp's penalties on cities.

Adding a city's penalty to each of its edges changes every tour by the same amount. Penalties that make the
minimum spanning tree look like a tour make the edges of good tours the cheap ones, so a search that follows
cheap edges finds better moves among fewer.
"""

import numpy as np

from ntga_framework.kernels.arrays import Floats, Genomes, Indices, Whole
from ntga_framework.kernels.jit import bare_kernel, inline

_STEPS, _DECAY, _MOMENTUM = 40, 0.92, 0.6


def held_karp_penalties(near: Genomes, prices: Floats) -> Floats:
    """Subgradient ascent on the graph in which city i is joined to `near[i]` at the sorted `prices[i]`."""
    penalties, slopes, least = np.zeros((3, len(near)))
    roots, edges = np.zeros((2, len(near)), np.int64)
    step = np.sort(prices[:, near.shape[1] // 2] - prices[:, 0])[len(near) // 2] / 2
    _ascend(near, prices, step, penalties, slopes, roots, edges, least)
    return penalties


@bare_kernel
def _ascend(
    near: Genomes,
    prices: Floats,
    step: float,
    penalties: Floats,
    slopes: Floats,
    roots: Indices,
    edges: Indices,
    least: Floats,
) -> None:
    """Each step grows a minimum spanning forest by Borůvka's method, and moves its degrees towards two."""
    size, width = near.shape
    for _ in range(_STEPS):
        for city in range(size):
            roots[city], slopes[city] = city, _MOMENTUM * slopes[city] - 2
        growing = True
        while growing:
            growing = False
            _cheapest_exits(near, prices, penalties, roots, edges, least)
            for tree in range(size):
                if least[tree] < np.inf:
                    a = edges[tree] // width
                    b = np.int64(near[a, edges[tree] % width])
                    if _root(roots, a) != _root(roots, b):
                        roots[_root(roots, a)], growing = _root(roots, b), True
                        slopes[a] += 1
                        slopes[b] += 1
            for city in range(size):
                roots[city] = _root(roots, city)
        for city in range(size):
            penalties[city] += step * (1 - _MOMENTUM) * slopes[city]
        step *= _DECAY


@inline
def _cheapest_exits(
    near: Genomes, prices: Floats, penalties: Floats, roots: Indices, edges: Indices, least: Floats
) -> None:
    """For each tree, by its root: the cheapest edge that leaves it, and its price."""
    least[:] = np.inf
    for city in range(len(near)):
        for rank, other in enumerate(near[city]):
            if roots[city] != roots[other]:
                price = prices[city, rank] + penalties[city] + penalties[other]
                for tree in (roots[city], roots[other]):
                    if price < least[tree]:
                        least[tree], edges[tree] = price, city * near.shape[1] + rank


@inline
def _root(roots: Indices, city: Whole) -> Whole:
    while roots[city] != city:
        roots[city] = roots[roots[city]]
        city = roots[city]
    return city
