import math

import moocore
import numpy as np
import pytest

from ntga_framework.reports.indicators import coverage, epsilon, hv_ratio, igd_plus, non_dominated, purity
from ntga_framework.reports.purity import purities
from ntga_framework.system.errors import InputError

A = [[1, 9], [3, 5], [6, 4], [9, 1]]
B = [[2, 8], [3, 5], [5, 4], [8, 3], [9, 2]]


def dominates(a, b):
    return all(a <= b) and any(a < b)


def tied_front(rng, width):
    points = rng.integers(0, 9, (rng.integers(1, 25), width))
    return non_dominated(points[points.sum(axis=1) >= min(3 * width, points.sum(axis=1).max())])


def test_purity_of_a_worked_example():
    assert purity(A, B) == 3 / 4  # (5, 4) beats (6, 4); the shared (3, 5) is not beaten
    assert purity(B, A) == 4 / 5  # (9, 1) beats (9, 2)
    assert purity(A, A) == 1
    assert (purity([[5, 5]], [[4, 4]]), purity([[4, 4]], [[5, 5]])) == (0, 1)


def test_the_reference_measures_of_a_worked_example():
    reference = [[0, 4], [2, 2], [4, 0]]
    front = [[1, 3], [2, 2], [5, 1]]
    assert hv_ratio(front, reference) == 5 / 4
    assert coverage(front, reference) == 1 / 3
    assert igd_plus(front, reference) == pytest.approx((1 + 0 + math.sqrt(2)) / 3)
    assert epsilon(front, reference) == 1


@pytest.mark.parametrize("width", [1, 2, 3, 5])
def test_shares_equal_their_definitions_on_fronts_with_ties(width):
    rng = np.random.default_rng(width)
    for _ in range(60):
        a, b = tied_front(rng, width), tied_front(rng, width)
        assert purity(a, b) == np.mean([not any(dominates(q, p) for q in b) for p in a])
        assert coverage(a, b) == np.mean([any(all(p <= q) for p in a) for q in b])


def test_the_shortcuts_in_the_plane_agree_with_moocore():
    rng = np.random.default_rng(0)
    for _ in range(200):
        a, b = (tied_front(rng, 2) + rng.integers(-3, 4, 2) for _ in "ab")
        assert igd_plus(a, b) == pytest.approx(moocore.igd_plus(a, ref=b))
        assert epsilon(a, b) == pytest.approx(moocore.epsilon_additive(a, ref=b))


@pytest.mark.parametrize("width", [2, 3])
def test_purity_of_whole_methods_is_that_of_each_pair_of_runs(width):
    rng = np.random.default_rng(1)
    fronts = {
        name: [tied_front(rng, width) for _ in range(runs)] for name, runs in (("a", 4), ("b", 5), ("c", 1))
    }
    found = purities(fronts)
    assert len(found) == 6
    for (a, b), values in found.items():
        assert sorted(values) == pytest.approx(sorted(purity(x, y) for x in fronts[a] for y in fronts[b]))


def test_many_runs_of_three_objectives_each_meet_a_rival():
    fronts = {"a": [np.array([[run, 0, 0]]) for run in range(40)], "b": [np.array([[9.5, 0, 0]])] * 30}
    assert purities(fronts)["a", "b"].tolist() == [1] * 10 + [0] * 30


@pytest.mark.parametrize("base", [2**60, 10**30])
def test_costs_that_floats_would_round_stay_apart(base):
    better, worse = np.array([[base, base + 1]]), np.array([[base + 1, base + 1]])
    assert (purity(worse, better), coverage(worse, better)) == (0, 0)
    assert purities({"w": [worse], "b": [better]})["w", "b"].tolist() == [0]


def test_a_reference_without_volume_has_no_ratio():
    assert math.isnan(hv_ratio([[3]], [[2]]))
    assert (igd_plus([[3]], [[2]]), epsilon([[3]], [[2]])) == (1, 1)


def test_fronts_of_different_widths_are_refused():
    with pytest.raises(InputError, match="same number of columns"):
        coverage([[1, 2]], [[1, 2, 3]])
