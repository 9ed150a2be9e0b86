import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from ntga_framework import InputError, Search, load_instance, solve
from ntga_framework.config.presets import load_algorithm
from ntga_framework.pareto.measures import hypervolume
from ntga_framework.plugins.problems.thief.model import Thief
from ntga_framework.testing import check_problem

SMALL = """PROBLEM NAME: \tsquare
DIMENSION:\t4
NUMBER OF ITEMS: \t3
CAPACITY OF KNAPSACK: \t10
MIN SPEED: \t0.5
MAX SPEED: \t1
EDGE_WEIGHT_TYPE:\tCEIL_2D
NODE_COORD_SECTION\t(INDEX, X, Y):
1 0 0
2 2.5 0
3 2.5 4e0
4 0 4
ITEMS SECTION\t(INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER):
1 30 5 2
2 40 5 4
3 1 1 4
"""


def obvious(given, tour, items):
    """The time and the profit, from the arguments of `Thief`."""
    points, table, capacity, (slowest, fastest) = given
    profits, weights, cities = zip(*table, strict=True)
    assert tour[0] == 1 and sorted(tour) == list(range(1, len(points) + 1)) and len(set(items)) == len(items)
    time = load = 0
    for city, following in zip(tour, [*tour[1:], 1], strict=True):
        load += sum(weights[item - 1] for item in items if cities[item - 1] == city)
        if load > capacity:
            return None
        speed = fastest - (fastest - slowest) * load / capacity
        time += math.ceil(math.dist(points[city - 1], points[following - 1])) / speed
    return time, sum(profits[item - 1] for item in items)


def checked_front(given, result):
    again = [obvious(given, **solution) for solution in result.solutions]
    assert len(again) and None not in again
    np.testing.assert_allclose(result.front, again, rtol=1e-12)
    return result.front


def drawn(size, items, span=50, speeds=(0.1, 1.0)):
    """With items in the first city, items that weigh nothing, and cities that coincide if `span` is small."""
    random = np.random.default_rng(size)
    profits, weights = random.integers(0, 12, (2, items)).tolist()
    cities = random.integers(1, size + 1, items).tolist()
    table = list(zip(profits, weights, cities, strict=True))
    return random.integers(0, span, (size, 2)).tolist(), table, sum(weights) // 2 + 1, speeds


def read(text):
    Path("t.ttp").write_bytes(text.encode())
    return load_instance("thief", path="t.ttp")


def genome_of(problem, tour, items):
    taken = np.isin(np.arange(1, len(problem.data.weights) + 1), items)
    return np.r_[np.array(tour[1:]) - 2, taken].astype(np.uint16)


def test_the_published_solution_has_its_time_and_profit(shared):
    problem = load_instance("thief", path=str(shared / "data/thief/a280-n279.txt"))
    solution = json.loads((shared / "data/thief/a280-n279.check.jsonl").read_text())
    genome = genome_of(problem, **solution)
    assert problem.evaluate(genome[None])[0, :2] == pytest.approx([20427.224599, 10238], abs=1e-6)
    assert problem.solution(genome) == solution | {"items": sorted(solution["items"])}


def test_a_short_run_beats_the_ntga_entry_within_the_limit_on_points(shared):
    path = shared / "data/thief/a280-n279.txt"
    lines = path.read_text().splitlines()
    points, items = np.loadtxt(lines[10:290])[:, 1:], np.loadtxt(lines[291:], int)[:, 1:]
    limit = {"keep": "hypervolume", "max_points": 100}
    result = solve(load_instance("thief", path=str(path)), births=60_000, archive=limit)
    front = checked_front((points.tolist(), items.tolist(), 25936, (0.1, 1)), result)
    assert len(front) <= 100
    assert hypervolume((front - [2613, 42036]) / [5444.206782 - 2613, -42036], np.ones(2)) > 0.883706


@pytest.mark.parametrize("given", [drawn(4, 6), drawn(6, 7), drawn(5, 6, span=2), drawn(5, 5, speeds=(2, 2))])
def test_the_hybrid_agrees_with_brute_force(given):
    size, count = len(given[0]), len(given[1])
    packings = [items for k in range(count + 1) for items in itertools.combinations(range(1, count + 1), k)]
    tours = [[1, *order] for order in itertools.permutations(range(2, size + 1))]
    every = {obvious(given, tour, items) for tour in tours for items in packings} - {None}
    front = checked_front(given, solve(Thief(*given), births=10_000))
    for time, profit in every:
        assert ((front[:, 0] <= time + 1e-9) & (front[:, 1] >= profit)).any()


def test_improving_gains_on_a_random_solution_under_any_weights():
    given = drawn(9, 20)
    problem, weights = Thief(*given), np.array([[1, 1e-9], [0.5, 0.5], [0.1, 0.9], [1e-9, 1]])
    search = Search(problem, load_algorithm("hybrid", {}, problem), 0)
    before = search.evaluate(problem.encoding.sample(4, search.rng))
    genomes = before.genomes.copy()
    problem.moves.improve(genomes, np.arange(4), weights, search)
    for genome, old, direction in zip(genomes, before.costs, weights, strict=True):
        time, profit = obvious(given, **problem.solution(genome))
        assert direction @ [time, -profit] < direction @ old


@pytest.mark.parametrize("algo", ["nsga2", "ntga2", "bntga"])
def test_genetic_presets_report_loads_that_fit(algo):
    given = drawn(12, 30)
    checked_front(given, solve(Thief(*given), algo, births=1000))


def test_a_run_starts_from_the_solutions_of_another():
    problem = load_instance("thief")
    first = solve(problem, births=500)
    again = solve(problem, "nsga2", initial=first.solutions, births=1)
    assert set(map(tuple, first.front.tolist())) <= set(map(tuple, again.front.tolist()))
    for wrong in [{"tour": [*range(20)], "items": []}, {"tour": [*range(1, 21)], "items": [39]}, [1]]:
        with pytest.raises(InputError, match="A solution needs"):
            solve(problem, initial=[wrong])


def test_the_contract_is_kept():
    check_problem(load_instance("thief"))


def test_the_view_shows_the_items_where_they_are_taken():
    view, solution = read(SMALL).view(np.empty((0, 6))), {"tour": [1, 4, 3, 2], "items": [2, 3]}
    assert view.describe(solution).endswith("\n1, 4 [2 3], 3, 2")
    assert view.table(solution)[1] == {"name": 4, "x": 0, "y": 4, "items": "2 3", "profit": 41, "load": 6}
    figure = Figure()
    assert view.draw(solution, figure)
    legs, taken, _ = figure.axes[0].collections
    assert legs.get_array().tolist() == [0, 6, 6, 6]
    assert taken.get_offsets().tolist() == [[0, 4]]


@pytest.mark.parametrize("text", [SMALL, SMALL.replace("\n", " \r\n\r\n").replace("\t", "  ") + "EOF"])
def test_legs_are_rounded_up_and_direction_matters(text):
    problem = read(text)
    genomes = np.array([genome_of(problem, tour, [1, 2]) for tour in ([1, 2, 3, 4], [1, 4, 3, 2])])
    expected = [[3 + 7 / 0.75 + 4 / 0.5, 70, 0], [4 + 7 / 0.75 + 3 / 0.5, 70, 0]]
    np.testing.assert_allclose(problem.evaluate(genomes), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends, and DIMENSION is missing"),
        (SMALL[: SMALL.index("ITEMS SECTION")], "line 12: the file ends, and ITEMS SECTION is missing"),
        (SMALL.removesuffix("3 1 1 4\n"), "line 15: NUMBER OF ITEMS is 3, but there are 2"),
        (SMALL.replace("CEIL_2D", "EUC_2D"), "line 7: the distances must be CEIL_2D"),
        (SMALL.replace("MAX SPEED", "MIN SPEED"), "line 6: MIN SPEED is given twice"),
        (SMALL.replace("0.5", "0,5"), "line 5: '0,5' is not a number"),
        (SMALL.replace("0.5", "0"), "line 5: MIN SPEED must be"),
        (SMALL.replace("4 0 4", "5 0 4"), "line 12: expected 'city, x, y' for number 4"),
        (SMALL.replace("30 5 2", "30 -5 2"), "line 14: '-5' is not a whole number"),
        (SMALL.replace("40 5 4", "40 5 5"), "line 15: there is no city 5"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
