import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from obvious import front_of

from ntga_framework import InputError, load_instance, solve
from ntga_framework.plugins.problems.knapsack.model import Knapsack
from ntga_framework.testing import check_problem

SMALL = """knapsack problem specification (2 knapsacks, 2 items)
=
knapsack 1:
 capacity: +10
 item 1:
  weight: +4
  profit: +5
 item 2:
  weight: +6
  profit: +7
=
knapsack 2:
 capacity: +11
 item 1:
  weight: +8
  profit: +1
 item 2:
  weight: +3
  profit: +2
"""


def profits_of(problem, items):
    """The profits of these item numbers, or None if they do not fit."""
    profits, weights, capacities = (values.tolist() for values in problem.items)
    for k, capacity in enumerate(capacities):
        if sum(weights[item - 1][k] for item in items) > capacity:
            return None
    return tuple(sum(profits[item - 1][k] for item in items) for k in range(len(capacities)))


def checked_front(problem, result):
    front = [tuple(row) for row in result.front.tolist()]
    assert front == [profits_of(problem, solution["items"]) for solution in result.solutions]
    return set(front)


def read(text):
    Path("k.txt").write_bytes(text.encode())
    return load_instance("knapsack", path="k.txt")


def test_the_published_solution_has_its_profits(shared):
    path = shared / "data/knapsack/knapsack.100.2"
    problem, items = (
        load_instance("knapsack", path=str(path)),
        json.loads(Path(f"{path}.check.jsonl").read_text()),
    )
    genome = np.isin(np.arange(1, 101), items["items"]).astype(np.uint8)
    assert problem.evaluate(genome[None]).tolist() == [[4266, 3215, 0, -2]]
    assert (problem.name, problem.solution(genome)) == ("knapsack.100.2", items)


def test_the_hybrid_finds_the_published_front(shared):
    path = shared / "data/knapsack/knapsack.100.2"
    problem = load_instance("knapsack", path=str(path))
    exact = np.loadtxt(f"{path}.exact.csv", delimiter=",", skiprows=1)
    assert checked_front(problem, solve(problem, births=4_000_000)) == set(map(tuple, exact.tolist()))


@pytest.mark.parametrize(
    ("count", "knapsacks", "share"), [(11, 1, 0.5), (11, 2, 0.3), (10, 3, 0.6), (1, 2, 1), (5, 2, 0)]
)
def test_the_hybrid_agrees_with_brute_force(count, knapsacks, share):
    profits, weights = np.random.default_rng(count).integers(0, 30, (2, count, knapsacks))
    problem = Knapsack(profits, weights, (share * weights.sum(axis=0)).round())
    sets = (items for size in range(count + 1) for items in itertools.combinations(range(1, count + 1), size))
    every = np.array(list({profits_of(problem, items) for items in sets} - {None}))
    exact = {tuple(-np.array(row)) for row in front_of(-every)}
    assert checked_front(problem, solve(problem, births=20_000)) == exact


@pytest.mark.parametrize("algo", ["nsga2", "ntga2", "bntga"])
def test_genetic_presets_report_sets_that_fit(algo):
    problem = load_instance("knapsack")
    assert checked_front(problem, solve(problem, algo, births=2000))


def test_a_run_starts_from_the_solutions_of_another():
    problem = load_instance("knapsack")
    first = solve(problem, births=500)
    again = solve(problem, "nsga2", initial=first.solutions, births=1)
    assert set(map(tuple, first.front.tolist())) <= set(map(tuple, again.front.tolist()))
    for wrong in [{"items": [0]}, {"items": [31]}, {"items": [2, 2]}, {"items": [1.5]}, [1]]:
        with pytest.raises(InputError, match="A solution needs"):
            solve(problem, initial=[wrong])


def test_the_contract_is_kept():
    check_problem(load_instance("knapsack"))


def test_the_view_names_items_and_loads():
    view = read(SMALL).view(np.empty((0, 2)))
    assert view.describe({"items": [2]}).splitlines() == [
        "Take 1 of 2 items: 2",
        "Knapsack 1 holds 6 of 10",
        "Knapsack 2 holds 3 of 11",
    ]
    assert view.table({"items": [2]}) == [
        {"item": 2, "profit_1": 7, "profit_2": 2, "weight_1": 6, "weight_2": 3}
    ]


@pytest.mark.parametrize(
    "text", [SMALL, SMALL.replace("\n", "\r\n\r\n").replace(" ", " \t"), SMALL.replace("+", "")]
)
def test_a_file_is_read_whatever_its_spacing(text):
    assert [values.tolist() for values in read(text).items] == [[[5, 1], [7, 2]], [[4, 8], [6, 3]], [10, 11]]


def test_no_items_are_a_solution():
    assert read(SMALL).genome({"items": []}).tolist() == [0, 0]


def test_a_capacity_may_have_a_fraction():
    assert read(SMALL.replace("+11", "+10.5")).evaluate(np.array([[1, 1]])).tolist() == [[12, 3, 0, 0.5]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: expected a title"),
        (SMALL.replace("+6", "-6"), "line 9: expected 'weight:' and a whole number"),
        (SMALL.replace("+7", "+7.5"), "line 10: expected 'profit:' .* found 'profit: \\+7.5'"),
        (SMALL.replace("2 items", "3 items"), "line 11: expected 'item 3:'"),
        (SMALL.replace("2 knapsacks", "1 knapsack"), "line 12: 'knapsack 2:' follows the last item"),
        (SMALL[: SMALL.rindex("=")], "line 10: expected '=' before knapsack 2, but the file ends"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "given", [([[1]], [[1, 2]], [3]), ([[1]], [[-1]], [3]), ([[0.5]], [[1]], [3]), ([1], [1], 3)]
)
def test_wrong_arrays_are_refused(given):
    with pytest.raises(InputError):
        Knapsack(*given)
