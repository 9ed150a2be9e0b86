"""MOEA/D, NSGA-III, SMS-EMOA and SPEA2: their parts against other programs, and whole against true fronts."""

import itertools

import moocore
import numpy as np
import pytest
from obvious import PRESETS, begun, dominates, front_of
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist, pdist

from ntga_framework import (
    Binary,
    Categorical,
    Integer,
    Mixed,
    Permutation,
    Population,
    Problem,
    Real,
    Tsp,
    component,
    solve,
)
from ntga_framework.core import registry
from ntga_framework.pareto.feasibility import penalised
from ntga_framework.plugins.survival.niching import associate, normalised
from ntga_framework.toolkit import reference_directions

BASELINES = ["moead", "nsga2", "nsga3", "smsemoa", "spea2"]


def rows(costs):
    return Population(np.zeros((len(costs), 4), np.uint16), np.array(costs, float))


def searching(objectives):
    return begun(Tsp([np.arange(16).reshape(4, 4)] * objectives), population=4)


def survivors(name, costs, parents, size, **parameters):
    survival, search = component("survival", name, **parameters), searching(len(costs[0]))
    search.generation = 0
    return survival.survivors(rows(costs[:parents]), rows(costs[parents:]), size, search).tolist()


def sphere(count, objectives):
    points = np.abs(np.random.default_rng(objectives).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize(("objectives", "steps", "more"), [(2, 9, 0), (3, 12, 0), (3, 12, 9), (8, 2, 40)])
def test_reference_directions_are_das_and_dennis_then_spread(objectives, steps, more):
    lattice = get_reference_directions("das-dennis", objectives, n_partitions=steps)
    directions = reference_directions(len(lattice) + more, objectives)
    assert directions.shape == (len(lattice) + more, objectives) and directions.min() >= 0
    assert directions.sum(axis=1) == pytest.approx(1)
    assert cdist(lattice, directions).min(axis=1).max() < 1e-9
    assert pdist(directions).min() > pdist(lattice).min() / 3


def test_nsga3_scales_by_the_intercepts_and_finds_the_nearest_line():
    plane = np.vstack([np.eye(3), np.random.default_rng(0).dirichlet([1, 1, 1], 30)])
    assert normalised(plane * [1e-9, 1, 1e9] + [0, -5, 7], np.ones(33, bool)) == pytest.approx(plane)
    directions = reference_directions(10, 3)
    lines = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    distances = np.linalg.norm(np.cross(plane[:, None], lines), axis=2)
    niches, squared = associate(plane, directions)
    assert (niches == distances.argmin(axis=1)).all() and squared == pytest.approx(distances.min(axis=1) ** 2)


def test_nsga3_keeps_the_point_on_each_direction():
    costs = np.vstack([np.random.default_rng(0).dirichlet([1, 1, 1], 30), reference_directions(10, 3)])
    assert sorted(survivors("niching", costs * [1, 50, 1000], 20, 10)) == list(range(30, 40))


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_sms_emoa_drops_the_least_contributor_in_turn(objectives):
    costs = sphere(24, objectives)
    points, kept = (costs - costs.min(axis=0)) / np.ptp(costs, axis=0), set(range(24))

    def volume(members):
        return moocore.hypervolume(points[list(members)], ref=1 + 10 ** (-1 / (objectives - 1)))

    while len(kept) > 10:
        kept = max((kept - {row} for row in kept), key=volume)
    found = survivors("hypervolume", costs, 12, 10)
    assert set(found) == kept if objectives <= 3 else volume(found) > 0.995 * volume(kept)


def test_a_moead_child_takes_the_neighbouring_places_that_it_improves():
    parents = [[0, 8], [3, 7], [5, 5], [7, 3], [8, 0]]
    assert survivors("neighbours", [*parents, [1, 1]], 5, 5, replaced=5) == [0, 5, 5, 5, 4]
    assert survivors("neighbours", [*parents, [1, 1]], 5, 5, neighbours=3, replaced=5) == [0, 5, 5, 3, 4]
    assert survivors("neighbours", [*parents, [1, 1]], 5, 5, replaced=2).count(5) == 2
    assert survivors("neighbours", [*parents, [2, 6]], 5, 5) == [0, 5, 2, 3, 4]


def test_moead_mates_two_neighbours_of_each_place():
    selection, search = component("selection", "neighbours", neighbours=5, local=1), searching(2)
    for search.generation in (0, 1):
        couples = selection.select(rows(np.zeros((40, 2))), 40, search).reshape(20, 2)
        centres = np.clip(np.arange(search.generation, 40, 2), 2, 37)
        assert np.abs(couples - centres[:, None]).max() == 2 and (couples[:, 0] != couples[:, 1]).all()


def test_spea2s_fitness_is_raw_fitness_plus_density():
    costs = np.random.default_rng(0).random((25, 3))
    beats = np.array([[dominates(a, b) for b in costs] for a in costs])
    points = costs / np.ptp(costs, axis=0)
    expected = beats.sum(axis=1) @ beats + 1 / (np.sort(cdist(points, points))[:, 5] + 2)
    assert component("selection", "strength").scores(rows(costs), searching(3)) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["elitist", "hypervolume", "niching", "spea2"])
def test_infeasible_rows_change_nothing_among_the_feasible_and_follow_by_violation(name):
    costs = np.random.default_rng(0).random((30, 2)) * 1e-6
    mixed = penalised(np.vstack([costs, costs[:4]]), np.r_[np.zeros(30), 3, 1, 2, 2])
    for size in (3, 8, 15):
        assert sorted(survivors(name, mixed, 9, size)) == sorted(survivors(name, costs, 9, size))
    assert set(range(32)) - {30} < set(survivors(name, mixed, 9, 32)) <= set(range(34)) - {30}
    assert survivors(name, mixed[30:], 2, 1) == [1]


@pytest.mark.parametrize("name", ["neighbours", "tchebycheff"])
def test_a_place_goes_to_the_feasible_or_the_nearer_miss(name):
    def holders(*violations):
        return survivors(name, penalised(np.ones((3, 2)), np.array(violations)), 2, 2)

    assert holders(0, 5, 0) == holders(1, 5, 2) == [0, 2] and holders(0, 1, 2) == [0, 1]


def test_every_tournament_prefers_the_feasible_and_then_the_nearer_miss():
    population = rows(penalised(np.full((4, 2), 1e-9), np.array([9, 0, 1, 3])))
    search = searching(2)
    search.archive.clear()
    search.archive.add(rows([[0, 2e-9], [2e-9, 0]]))
    for name, cls in registry.components("selection").items():
        if hasattr(cls, "scores"):
            scores = component("selection", name, archive=False).scores(population, search)
            assert np.isfinite(scores).all() and np.argsort(scores).tolist() == [1, 2, 3, 0], name


@pytest.mark.parametrize("algo", BASELINES)
def test_a_baseline_reaches_the_known_volumes_of_zdt1_and_dtlz2(algo):
    for name, whole, share in (("zdt1", 1.21 - 1 / 3, 0.985), ("dtlz2", 1.331 - np.pi / 6, 0.85)):
        front = solve(get_problem(name), algo, population=100, evaluations=15_000).front
        assert share * whole < moocore.hypervolume(front, ref=1.1) < whole


def workshop(x):
    jobs = np.array([3, 1, 2])[x["order"]]
    speed = {"hand": 1, "lathe": 3}[x["tool"]] + np.sum(x["crew"])
    return (
        np.cumsum(jobs) @ [1, 2, 1] - speed - 3 * x["extras"][0],
        speed**2 + x["extras"].sum(),
        3 - speed * x["order"][0],
    )


class Workshop(Problem):
    name, objectives, constraints = "workshop", ("wait", "cost"), ("speed",)
    encoding = Mixed(
        {
            "order": Permutation(3),
            "tool": Categorical(["hand", "lathe"]),
            "crew": Integer(0, 3),
            "extras": Binary(2),
        }
    )

    def evaluate(self, genomes):
        return np.array([workshop(self.encoding.decode(genome)) for genome in genomes])


@pytest.mark.parametrize("algo", [algo for algo in PRESETS if algo != "hybrid"])
def test_a_mixed_and_constrained_problem_gives_the_front_of_brute_force(algo):
    values = (
        workshop(
            {"order": np.array(order), "tool": tool, "crew": np.array([crew]), "extras": np.array(extras)}
        )
        for order in itertools.permutations(range(3))
        for tool, crew, *extras in itertools.product(["hand", "lathe"], range(4), (0, 1), (0, 1))
    )
    expected = front_of(row[:2] for row in values if row[2] <= 0)
    result = solve(Workshop(), algo, births=4000, population=60)
    assert len(expected) > 4 and list(map(tuple, result.front.tolist())) == expected


@pytest.mark.parametrize("algo", BASELINES)
def test_a_small_feasible_region_is_found_from_outside(algo):
    def disc(x):
        return x[:, 0], x[:, 1], ((x - 7) ** 2).sum(axis=1) - 0.01

    result = solve(
        lambda x: np.column_stack(disc(x)),
        algo,
        variables=Real(-10, 10, 2),
        constraints=["inside"],
        vectorised=True,
        population=30,
        evaluations=4000,
    )
    radii = np.linalg.norm(result.front - 7, axis=1)
    assert len(radii) > 10 and np.median(radii) > 0.09 and radii.max() <= 0.1 + 1e-12
