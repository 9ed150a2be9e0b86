"""Weighted sums of the objectives, as kernels see them."""

from typing import NamedTuple

import numpy as np

from ntga_framework.kernels.arrays import Floats, Genomes, Indices
from ntga_framework.kernels.jit import inline


class Sum(NamedTuple):
    """One weighted sum, as a problem with a single cost."""

    edges: Floats
    symmetric: bool
    weights: Floats
    near: Genomes
    """For each city, a few that are worth going to, the cheapest first."""
    penalties: Floats
    """By city. They change the cost of every tour alike."""


class Sums(NamedTuple):
    """A weighted sum for each row of `weights`, whose lists and penalties are those of `anchors[row]`."""

    edges: Floats
    symmetric: bool
    weights: Floats
    near: Genomes
    penalties: Floats
    anchors: Indices


@inline
def one_of(sums: Sums, row: int) -> Sum:
    """The sum for one row of the weights."""
    anchor = sums.anchors[row]
    return Sum(sums.edges, sums.symmetric, sums.weights[row], sums.near[anchor], sums.penalties[anchor])


@inline
def cost(by: Sum, source: int, target: int) -> float:
    """The weighted cost of an edge with its cities' penalties. Two objectives never enter the loop."""
    a, b = np.uint64(source), np.uint64(target)
    total = by.weights[0] * by.edges[a, b, 0]
    if len(by.weights) > 1:
        total += by.weights[1] * by.edges[a, b, 1]
        m = np.uint64(2)
        while m < np.uint64(len(by.weights)):
            total += by.weights[m] * by.edges[a, b, m]
            m += np.uint64(1)
    return total + (by.penalties[a] + by.penalties[b])
