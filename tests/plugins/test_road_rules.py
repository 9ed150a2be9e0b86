import itertools

import moocore
import numpy as np
import pytest

from ntga_framework import Tsp, solve
from ntga_framework.testing import check_problem


def costs(size, closed_share, symmetric):
    """Random costs with closed roads, among which the tour 0, 1, 2, ... stays open."""
    random = np.random.default_rng(size)
    matrices, closed = (
        random.integers(1, 99, (2, size, size)).astype(float),
        random.random((size, size)) < closed_share,
    )
    closed[np.arange(size), np.roll(np.arange(size), -1)] = closed[
        np.roll(np.arange(size), -1), np.arange(size)
    ] = False
    matrices[1][closed] = np.inf
    return np.triu(matrices) + np.triu(matrices, 1).transpose(0, 2, 1) if symmetric else matrices


def lengths(matrices, tours):
    return matrices[:, tours, np.roll(tours, -1, axis=1)].sum(axis=2).T


@pytest.mark.parametrize("algo", ["hybrid", "sntga", "moea_nsm"])
@pytest.mark.parametrize("symmetric", [False, True])
def test_closed_roads_and_fixed_edges_against_brute_force(algo, symmetric):
    matrices = costs(7, 0.2, symmetric)
    tours = np.array([(0, *order) for order in itertools.permutations(range(1, 7))])
    steps = np.argmax(tours == 3, axis=1) - np.argmax(tours == 2, axis=1)
    points = lengths(matrices, tours[(np.abs(steps) if symmetric else steps) == 1])
    exact = moocore.filter_dominated(points[np.isfinite(points).all(axis=1)])
    problem = Tsp(matrices, fixed_edges=[(2, 3)])
    check_problem(problem)
    result = solve(problem, algo, births=20_000)
    assert result.front.tolist() == sorted(exact.tolist()) == lengths(matrices, result.tours).tolist()
    assert result.bounds.nadir.max() < 7 * 99 and result.front.dtype == np.int64


@pytest.mark.parametrize("symmetric", [False, True])
def test_the_hybrid_finds_its_way_where_most_roads_are_closed(symmetric):
    matrices = costs(40, 0.8, symmetric)
    result = solve(matrices, births=100_000)
    assert len(result.front) > 5 and np.array_equal(lengths(matrices, result.tours), result.front)


def test_stops_that_are_cut_off_are_named():
    matrix = np.ones((6, 6))
    matrix[4:, :4] = np.inf
    result = solve([matrix], "sntga", labels=list("ABCDEF"))
    assert result.status == "infeasible" and result.message.endswith("there or back: E, F.")
    assert result.births == 500


def test_where_no_stop_is_cut_off_the_nearest_miss_names_its_closed_road():
    matrix = np.ones((5, 5))
    matrix[:2, 3:] = matrix[3:, :2] = np.inf  # C lies between two pairs, and would be visited twice
    assert "takes the closed road from" in solve([matrix], "sntga", labels=list("ABCDE"), births=999).message


@pytest.mark.parametrize("algo", [None, "hybrid"])
def test_a_subclass_with_costs_of_its_own_gets_the_tours_that_were_scored(algo):
    class Deliveries(Tsp):
        def evaluate(self, genomes):
            return super().evaluate(genomes) + np.outer(np.argmax(genomes == 0, axis=1), [-7.5, 3])

    problem = Deliveries(costs(12, 0, True) / 7)
    result = solve(problem, algo, births=5000)
    assert np.array_equal(problem.evaluate(result.tours), result.front) and result.tours[:, 0].any()


def test_edge_assembly_in_a_genetic_preset_takes_closed_roads():
    matrices = costs(12, 0.2, True)
    result = solve(matrices, "sntga", crossover="eax", births=3_000)
    assert len(result.front) > 1 and np.array_equal(lengths(matrices, result.tours), result.front)
