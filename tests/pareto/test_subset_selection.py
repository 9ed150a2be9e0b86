import itertools

import moocore
import numpy as np
import pytest

from ntga_framework import solve
from ntga_framework.pareto.subset_selection import most_hypervolume


def front(seed, objectives):
    points = np.random.default_rng(seed).dirichlet(np.ones(objectives), 11) ** (0.5 + seed % 2)
    return points[np.argsort(points[:, 0])]


def volume(points):
    return moocore.hypervolume(points, ref=np.full(points.shape[1], 1.2))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("size", [1, 2, 5, 10])
def test_two_objectives_against_every_subset(seed, size):
    points = front(seed, 2)
    best = max(volume(points[list(rows)]) for rows in itertools.combinations(range(11), size))
    rows = most_hypervolume(points, size, np.full(2, 1.2))
    assert len(set(rows)) == size and volume(points[rows]) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
def test_three_objectives_against_plain_greed(seed):
    points, chosen = front(seed, 3), []
    for _ in range(6):
        chosen.append(max(range(11), key=lambda row: volume(points[[*chosen, row]])))
    assert most_hypervolume(points, 6, np.full(3, 1.2)).tolist() == sorted(chosen)


def test_a_run_keeps_the_points_with_the_most_hypervolume():
    whole = solve("euclidAB100", "sntga", births=20_000)
    few = solve("euclidAB100", "sntga", births=20_000, archive={"max_points": 3, "keep": "hypervolume"})
    subsets = itertools.combinations(whole.bounds.normalise(whole.front), 3)
    assert few.measures.hv == pytest.approx(max(moocore.hypervolume(s, ref=[1, 1]) for s in subsets))
