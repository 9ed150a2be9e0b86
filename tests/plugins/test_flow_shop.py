import itertools

import numpy as np
import pytest
from matplotlib.figure import Figure

from ntga_framework import FlowShop, Observer, Search, load_flow_shop, load_instance, solve
from ntga_framework.config.presets import load_algorithm, options
from ntga_framework.plugins.problems.flow_shop import beam_search
from ntga_framework.plugins.problems.flow_shop.iterated_greedy import insert
from ntga_framework.testing import check_problem
from ntga_framework.toolkit import Candidates


def taillard(seed, jobs, machines):
    """His generator, which rebuilds each instance from its seed."""
    times = []
    for _ in range(jobs * machines):
        seed = seed * 16807 % (2**31 - 1)
        times.append(1 + 99 * seed // (2**31 - 1))
    return np.reshape(times, (machines, jobs)).T.tolist()


TA001 = taillard(873654221, 20, 5)


def obvious_costs(times, order):
    done = [[0] * (len(times[0]) + 1)]
    for job in order:
        done.append([0])
        for machine, time in enumerate(times[job - 1], 1):
            done[-1].append(max(done[-2][machine], done[-1][-1]) + time)
    return done[-1][-1], sum(row[-1] for row in done)


def checked_front(times, result):
    for costs, solution in zip(result.front.tolist(), result.solutions, strict=True):
        assert sorted(solution["order"]) == list(range(1, len(times) + 1))
        assert obvious_costs(times, solution["order"]) == pytest.approx(costs, rel=1e-12)
    return result.front.tolist()


@pytest.mark.parametrize(
    ("order", "costs"),
    [
        ([3, 17, 9, 15, 14, 8, 19, 13, 16, 6, 7, 1, 2, 4, 5, 18, 20, 12, 11, 10], (1339, 14033)),
        ([3, 17, 8, 9, 6, 16, 15, 14, 5, 18, 2, 7, 11, 13, 4, 19, 1, 10, 20, 12], (1278, 14765)),
    ],
)
def test_the_published_orders(shared, order, costs):
    problem = load_flow_shop(shared / "data/flowshop/ta001.txt")
    assert (
        tuple(problem.evaluate(problem.genome({"order": order})[None])[0])
        == obvious_costs(TA001, order)
        == costs
    )


def test_the_default_search_reaches_both_published_optima():
    result = solve(FlowShop(TA001), births=3_000_000)
    assert np.min(checked_front(TA001, result), axis=0).tolist() == [1278, 14033]


@pytest.mark.parametrize(
    "times",
    [
        taillard(1, 7, 4),
        taillard(2, 3, 1),
        (np.array(taillard(3, 6, 9)) % 3).tolist(),
        (np.array(taillard(4, 6, 3)) * 2.0**300).tolist(),
        (np.array(taillard(5, 6, 3)) / 4).tolist(),
        [[0, 0]] * 4,
    ],
    ids=["plain", "one machine", "ties and noughts", "huge", "fractions", "no work"],
)
def test_a_small_shop_gets_the_front_of_all_orders(times):
    every = {obvious_costs(times, order) for order in itertools.permutations(range(1, len(times) + 1))}
    exact = [
        list(a) for a in sorted(every) if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in every)
    ]
    assert checked_front(times, solve(FlowShop(times))) == exact


@pytest.mark.parametrize("jobs", [5, 40, 64])
def test_an_insertion_takes_the_best_place(jobs):
    times = taillard(jobs, jobs, 4)
    search = Search(FlowShop(times), load_algorithm("bntga"), 0)
    order, weights = search.rng.permutations(1, jobs)[0], np.array([20.0, 1.0])
    rest = (order + 1).tolist()
    job = rest.pop(2)
    least = min(weights @ obvious_costs(times, [*rest[:at], job, *rest[at:]]) for at in range(jobs))
    assert insert(search.moves.shop(), order, 2, weights, search.rng.state, Candidates.of(search)) == least
    assert weights @ obvious_costs(times, (order + 1).tolist()) == least


def test_the_beam_alone_nears_the_best_known_values_of_a_large_shop():
    problem = FlowShop(taillard(896678084, 100, 5))
    search = Search(problem, load_algorithm("bntga"), 0)
    search.begin()
    problem.moves.begin(search)
    for guide in [*beam_search.GUIDES] * 10:
        beam_search.advance(problem.moves.times, problem.moves.scale, guide, search)
    assert (search.archive.costs.min(axis=0) <= 1.005 * np.array([5493, 252687])).all()


def test_a_search_resumes_in_the_middle_of_a_beam():
    class Saver(Observer):
        state = None

        def on_generation(self, engine):
            if self.state is None and engine.search.memory["beam0"][1] > 0:
                self.state = {key: array.copy() for key, array in engine.search.state().items()}
            if engine.search.generation == 20:
                self.search = engine.search
                engine.stop()

    times, saver = taillard(6, 120, 6), Saver()
    checked_front(times, solve(FlowShop(times), observers=[saver]))
    search = Search(FlowShop(times), saver.search.algorithm, 0)
    search.restore(saver.state)
    assert search.generation < 18
    while search.generation < 20:
        search.algorithm.topology.step(search)
        search.generation += 1
    assert np.array_equal(search.archive.costs, saver.search.archive.costs)
    assert np.array_equal(search.memory["beam0.orders"], saver.search.memory["beam0.orders"])


@pytest.mark.parametrize("algo", options("algo"))
def test_every_preset_reports_true_costs(algo):
    assert checked_front(TA001, solve(FlowShop(TA001), algo, births=2000))


def test_a_subclass_with_other_costs_gets_no_moves():
    class Reversed(FlowShop):
        def evaluate(self, genomes):
            return super().evaluate(genomes[:, ::-1])

    result = solve(Reversed(TA001), births=500)
    assert [list(obvious_costs(TA001, tour[::-1] + 1)) for tour in result.tours] == result.front.tolist()


def test_the_view_of_a_schedule_worked_by_hand():
    problem = FlowShop([[3, 2], [1, 4], [2, 0]], labels=["$a$", "b", "c"], machines=["saw", "sand"])
    view, solution, figure = problem.view(np.empty((0, 3))), {"order": [2, 1, 3]}, Figure()
    assert view.describe(solution) == "Jobs, first to last: b, $a$, c"
    assert [tuple(row.values()) for row in view.table(solution)] == [
        ("b", "saw", 0, 1),
        ("b", "sand", 1, 5),
        ("$a$", "saw", 1, 4),
        ("$a$", "sand", 5, 7),
        ("c", "saw", 4, 6),
        ("c", "sand", 7, 7),
    ]
    assert view.draw(solution, figure)
    (axes,) = figure.axes
    assert axes.collections[0].get_paths()[3].get_extents().bounds == pytest.approx((5, 0.6, 2, 0.8))
    assert [label.get_text() for label in axes.get_yticklabels()] == ["saw", "sand"]
    assert [text.get_text() for text in axes.texts if not text.get_parse_math()] == [*"bb", "$a$", "$a$", "c"]


def test_the_packaged_example_keeps_the_contract():
    check_problem(load_instance("flow_shop"))
