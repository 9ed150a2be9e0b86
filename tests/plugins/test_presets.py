from functools import partial

import numpy as np
import pytest
from obvious import PRESETS, brute_force, front_of, tour_costs

from ntga_framework import ConfigError, solve
from ntga_framework.config.presets import load_algorithm
from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS


def matrices(kind, size):
    random = np.random.default_rng(size)
    whole = random.integers(1, 1000, (8, size, size))
    both_ways = whole + whole.transpose(0, 2, 1)
    fractions = random.random((2, size, size))
    return {
        "symmetric": both_ways[:2],
        "asymmetric": whole[:2],
        "fractional": fractions + fractions.transpose(0, 2, 1),
        "one objective": both_ways[:1],
        "three objectives": both_ways[:3],
        "eight objectives": whole,
        "negative": fractions - 0.7,
        "zero": whole[:2] * 0,
        "huge": both_ways[:2] * 1001 + 2**61,
    }[kind]


def assert_true_front(result, costs):
    front = list(map(tuple, result.front.tolist()))
    assert (np.sort(result.tours, axis=1) == np.arange(len(costs[0]))).all()
    assert front == [tour_costs(costs, tour) for tour in result.tours]
    assert front[:150] == front_of(front[:150])


@pytest.mark.parametrize("algo", PRESETS)
@pytest.mark.parametrize(
    "kind",
    [
        "symmetric",
        "asymmetric",
        "fractional",
        "one objective",
        "eight objectives",
        "negative",
        "zero",
        "huge",
    ],
)
def test_every_reported_tour_has_the_costs_of_its_row(algo, kind):
    costs = matrices(kind, 14)
    assert_true_front(solve(costs, algo, births=1500), costs)


@pytest.mark.parametrize("algo", PRESETS)
def test_one_seed_gives_one_front(algo):
    first, again, other = (solve(matrices("symmetric", 60), algo, births=3000, seed=s) for s in (0, 0, 1))
    assert np.array_equal(first.front, again.front) and np.array_equal(first.tours, again.tours)
    assert not np.array_equal(first.tours, other.tours)


@pytest.mark.parametrize("algo", PRESETS)
@pytest.mark.parametrize("size", [3, 4, 5])
def test_tiny_instances_are_solved(algo, size):
    costs = matrices("asymmetric", size)
    assert list(map(tuple, solve(costs, algo, births=3000).front.tolist())) == brute_force(costs)


@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "fractional", "three objectives"])
def test_the_front_of_eight_cities_equals_brute_force(kind):
    costs = matrices(kind, 8)
    expected = brute_force(costs)
    for algo in ("sntga", "cntga", "bntga"):
        assert list(map(tuple, solve(costs, algo, births=200_000).front.tolist())) == expected


NO_ARCHIVE = {"selection=gap": "archive.cumulative=true", "scheduler=alternate": "archive.cumulative=true"}
NOT_ELITIST = {"topology=tables": "survival=elitist"}
REFUSED = {
    "sntga": NOT_ELITIST | {"topology=hybrid": "prevent_clones=false"},
    "cntga": NOT_ELITIST | {"topology=hybrid": "prevent_clones=false"},
    "nsga2": NO_ARCHIVE | {"topology=hybrid": "no effect"},
    "moead": NO_ARCHIVE | {"topology=hybrid": "no effect"},
    "moea_nsm": NO_ARCHIVE | {"topology=hybrid": "no effect", "survival=generational": "survival=elitist"},
    "hybrid": NOT_ELITIST
    | {f"survival={name}": "no effect" for name in registry.components("survival") if name != "generational"},
}
NOT_FOR_ORDERS = {
    "crossover": ["de", "mixed", "sbx", "two_point", "uniform"],
    "mutation": ["bit_flip", "mixed", "polynomial", "random_reset"],
}


@pytest.mark.parametrize("algo", REFUSED)
def test_every_part_works_in_a_preset_but_those_that_are_refused_with_their_reason(algo):
    costs = matrices("symmetric", 12)
    for kind in PARTS:
        for name, part in registry.components(kind).items():
            run = partial(solve, costs, algo, births=300, population=40, **{kind: name})
            reason = (
                "Permutation" if name in NOT_FOR_ORDERS.get(kind, ()) else REFUSED[algo].get(f"{kind}={name}")
            )
            if reason:
                with pytest.raises(ConfigError, match=reason):
                    run()
            elif part.__module__.startswith("ntga_framework."):
                assert_true_front(run(), costs)


@pytest.mark.parametrize("algo", PRESETS)
def test_max_points_is_filled_and_keeps_the_best_of_each_objective(algo):
    costs = matrices("three objectives", 7)
    best = np.array(brute_force(costs))
    front = solve(costs, algo, births=6000, archive={"max_points": 4}).front
    assert len(best) > 8 and len(front) == 4
    assert front.min(axis=0).tolist() == best.min(axis=0).tolist()


@pytest.mark.parametrize(
    ("algo", "population", "tournament", "crossover", "mutation"),
    [
        ("nsga2", 500, 2, ("ox", 0.8), ("swap", 0.1)),
        ("ntga", 500, 25, ("ox", 0.4), ("inversion", 0.005)),
        ("ntga_published", 500, 25, ("ox", 0.4), ("inversion", 0.005)),
        ("sntga", 500, 25, ("ox", 0.6), ("inversion", 0.005)),
        ("cntga", 500, 25, ("ox", 0.7), ("inversion", 0.0025)),
        ("moea_nsm", 100, 2, ("ox", 0.8), ("swap", 0.1)),
    ],
)
def test_the_papers_table_of_parameters(algo, population, tournament, crossover, mutation):
    spec = load_algorithm(algo).spec()
    assert (spec["population"], spec["selection"]["tournament"]) == (population, tournament)
    assert [(spec[kind]["type"], spec[kind]["rate"]) for kind in ("crossover", "mutation")] == [
        crossover,
        mutation,
    ]


@pytest.mark.parametrize(
    ("algo", "changes", "message"),
    [
        ("sntag", {}, "Did you mean 'sntga'"),
        ("sntga", {"crossover": "oxx"}, "Did you mean 'ox'"),
        ("sntga", {"crossover": {"rat": 1}}, "Did you mean 'crossover.rate'"),
        ("sntga", {"topology": {"share": 0.5}}, "It is for topology=coevolution"),
        ("sntga", {"crossover": {"rate": 1.5}}, "between 0 and 1"),
        ("sntga", {"crossover": {"rate": True}}, "finite number"),
        ("sntga", {"population": 0}, "population must be between 2"),
        ("sntga", {"population": 2.5}, "whole number"),
        ("sntga", {"scheduler": {"duration": 2_000_000}}, "must be below scheduler.each"),
        ("sntga", {"archive": {"max_points": 1}}, "every extreme"),
        ("sntga", {"seed": -1}, "seed must be at least 0"),
        ("sntga", {"seconds": 0}, "above 0"),
        ("sntga", {"topology": "tables"}, "survival=elitist"),
        ("sntga", {"topology": "islands", "population": 10}, "too small for 4 islands"),
        ("cntga", {"topology": {"share": 1}}, "fewer than two"),
        ("nsga2", {"selection": "gap"}, "archive.cumulative=true"),
    ],
)
def test_nonsense_is_refused_with_the_reason(algo, changes, message):
    with pytest.raises(ConfigError, match=message):
        solve(matrices("symmetric", 6), algo, births=1, **changes)
