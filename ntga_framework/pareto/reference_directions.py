"""Evenly spread directions from the ideal point, as NSGA-III and MOEA/D use."""

import itertools
import math

import numpy as np

from ntga_framework.kernels.arrays import Floats, Indices
from ntga_framework.kernels.jit import kernel
from ntga_framework.pareto.weights import even_weights


def reference_directions(count: int, objectives: int) -> Floats:
    """`count` rows that sum to one: the finest Das-Dennis lattice that fits, then its widest gaps."""
    if objectives <= 2 or count <= objectives:
        return even_weights(count, objectives)
    steps = 1
    while math.comb(steps + objectives, objectives - 1) <= count:
        steps += 1
    walls = np.array(list(itertools.combinations(range(steps + objectives - 1), objectives - 1)))
    lattice = (np.diff(walls, axis=1, prepend=-1, append=steps + objectives - 1) - 1) / steps
    points = np.vstack([lattice, even_weights(20 * (count - len(lattice)), objectives)])
    return points[_farthest(points, len(lattice), count)]


@kernel
def _farthest(points: Floats, given: int, count: int) -> Indices:
    """The first `given` rows, then each time the row that is farthest from those taken."""
    taken, nearest = np.arange(count), np.full(len(points), np.inf)
    for i in range(count):
        if i >= given:
            taken[i] = given + nearest[given:].argmax()
        for row in range(given, len(points)):
            distance = 0.0
            for m in range(points.shape[1]):
                distance += (points[row, m] - points[taken[i], m]) ** 2
            nearest[row] = min(nearest[row], distance)
    return taken
