"""Slow and obvious versions of what the kernels do, and random inputs for them."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

from ntga_framework.config.presets import load_algorithm, options
from ntga_framework.core.search import Search

PRESETS = sorted(options("algo"))


@st.composite
def tied_costs(draw, objectives=(1, 2, 3, 4), most=60):
    """Rows of costs from a few values, so that ties and repeats are common."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = (draw(st.integers(1, most)), draw(st.sampled_from(objectives)))
    return random.integers(-2, draw(st.sampled_from([1, 4, 50])), shape).astype(float)


def dominates(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True)) and tuple(a) != tuple(b)


def front_of(points):
    front = []
    for point in sorted(set(map(tuple, points))):
        if not any(dominates(member, point) for member in front):
            front.append(point)
    return front


def ranks_of(costs):
    ranks, left = {}, set(range(len(costs)))
    for rank in itertools.count():
        best = {a for a in left if not any(dominates(costs[b], costs[a]) for b in left)}
        ranks |= dict.fromkeys(best, rank)
        left -= best
        if not left:
            return [ranks[row] for row in range(len(costs))]


def crowding_of(costs):
    """Of one front. Rows that tie in an objective are taken in the order of their costs."""
    distance = [0.0] * len(costs)
    ordered = sorted(range(len(costs)), key=lambda row: tuple(costs[row]))
    for m in range(len(costs[0])):
        along = ordered[::-1] if m == 1 == len(costs[0]) - 1 else sorted(ordered, key=lambda r: costs[r][m])
        span = costs[along[-1]][m] - costs[along[0]][m]
        for before, row, after in zip(along, along[1:], along[2:], strict=False):
            distance[row] += (costs[after][m] - costs[before][m]) / span if span else 0
        distance[along[0]] = distance[along[-1]] = math.inf
    return distance


def tour_costs(matrices, tour):
    """Exact for whole numbers, and correctly rounded for fractions."""
    tour = [int(city) for city in tour]
    steps = list(zip(tour, tour[1:] + tour[:1], strict=True))
    rows = ([np.asarray(matrix)[a : a + 1, b].tolist()[0] for a, b in steps] for matrix in matrices)
    return tuple(sum(row) if isinstance(row[0], int) else math.fsum(row) for row in rows)


def brute_force(matrices):
    tours = ((0, *rest) for rest in itertools.permutations(range(1, len(matrices[0]))))
    return front_of(tour_costs(matrices, tour) for tour in tours)


def begun(problem, algo="sntga", seed=0, **changes):
    """A search that has its first populations."""
    search = Search(problem, load_algorithm(algo, changes), seed)
    search.algorithm.topology.begin(search)
    return search
