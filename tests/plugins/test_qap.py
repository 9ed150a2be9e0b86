import itertools
from pathlib import Path

import numpy as np
import pytest
from obvious import front_of

from ntga_framework import InputError, Search, load_instance, solve
from ntga_framework.config.presets import load_algorithm
from ntga_framework.plugins.problems.qap.model import Qap
from ntga_framework.testing import check_problem

SMALL = """facilities = 3 objectives = 1 max_distances = 9 seed = 5
0 1 2
3 0 4
5 6 0

0 7 0
0 0 8
9 0 0
"""


def costs_of(problem, location):
    distance, flows = (matrix.tolist() for matrix in problem.matrices)
    pairs = list(itertools.product(range(len(location)), repeat=2))
    return tuple(
        sum(flow[i][j] * distance[location[i] - 1][location[j] - 1] for i, j in pairs) for flow in flows
    )


def checked_front(problem, result):
    front = [tuple(row) for row in result.front.tolist()]
    assert all(sorted(each["location"]) == list(range(1, problem.size + 1)) for each in result.solutions)
    assert front == [costs_of(problem, solution["location"]) for solution in result.solutions]
    return set(front)


def lopsided(size, objectives):
    """Asymmetric, with diagonals and negative numbers."""
    distances, *flows = np.random.default_rng(size).integers(-5, 40, (1 + objectives, size, size))
    return Qap(distances, flows)


def read(text):
    Path("q.dat").write_bytes(text.encode())
    return load_instance("qap", path="q.dat")


@pytest.mark.parametrize("name", ["KC10-2fl-1uni", "KC10-2fl-1rl"])
def test_the_published_front_has_its_costs_and_is_found(shared, name):
    problem = load_instance("qap", path=str(shared / f"data/qap/{name}.dat"))
    published = np.loadtxt(shared / f"data/qap/{name}.PO", int)
    assert np.array_equal(problem.evaluate(published[:, :10] - 1), published[:, 10:])
    assert checked_front(problem, solve(problem, births=1_000_000)) == set(
        map(tuple, published[:, 10:].tolist())
    )


@pytest.mark.parametrize(("size", "objectives"), [(3, 2), (6, 1), (6, 2), (5, 3)])
def test_the_hybrid_agrees_with_brute_force(size, objectives):
    problem = lopsided(size, objectives)
    every = np.array([costs_of(problem, order) for order in itertools.permutations(range(1, size + 1))])
    assert checked_front(problem, solve(problem, births=50_000)) == set(front_of(every))
    assert (problem.bounds.perfect <= every).all() and (every <= problem.bounds.nadir).all()


def test_no_swap_improves_what_the_tabu_search_returns():
    problem, weights = lopsided(12, 2), np.array([[0.25, 0.75]] * 8)
    search = Search(problem, load_algorithm("hybrid", {}, problem), 0)
    genomes = search.rng.permutations(8, 12)
    problem.moves.improve(genomes, np.arange(8), weights, search)
    for location in genomes + 1:
        reached = weights[0] @ costs_of(problem, location)
        for pair in itertools.combinations(range(12), 2):
            swapped = location.copy()
            swapped[list(pair)] = location[list(pair[::-1])]
            assert weights[0] @ costs_of(problem, swapped) >= reached


@pytest.mark.parametrize("algo", ["nsga2", "ntga2", "bntga"])
def test_genetic_presets_report_true_costs(algo):
    problem = load_instance("qap")
    assert checked_front(problem, solve(problem, algo, births=2000))


def test_a_run_starts_from_the_solutions_of_another():
    problem = load_instance("qap")
    first = solve(problem, births=500)
    again = solve(problem, "nsga2", initial=first.solutions, births=1)
    assert set(map(tuple, first.front.tolist())) <= set(map(tuple, again.front.tolist()))
    for wrong in [{"location": [*range(8)]}, {"location": "abc"}, [1]]:
        with pytest.raises(InputError, match="A solution needs"):
            solve(problem, initial=[wrong])


def test_the_contract_is_kept():
    check_problem(load_instance("qap"))


def test_the_view_counts_from_one():
    text = read(SMALL).view(np.empty((0, 3))).describe({"location": [2, 3, 1]})
    assert text.splitlines()[::2] == ["Facility 1 at location 2", "Facility 3 at location 1"]


@pytest.mark.parametrize("text", [SMALL, SMALL.replace(" =", ":").replace("\n", " \r\n").replace(" ", "\t ")])
def test_flows_go_by_facility_and_distances_by_location(text):
    assert read(text).evaluate(np.array([[1, 2, 0]])).tolist() == [[7 * 4 + 8 * 5 + 9 * 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: expected a header"),
        (SMALL.replace("= 3", "= 3.5"), "line 1: expected a header"),
        (SMALL.replace("3 0 4", "3 0"), "line 3: this row has 2 numbers for 3 facilities"),
        (SMALL.replace("0 7 0", "0 7,5 0"), "line 6: '7,5' is not a whole number"),
        (SMALL.removesuffix("9 0 0\n"), "line 7: the header calls for 2 matrices of 3 rows, but there are 5"),
        (SMALL + "1 2 3\n", "line 9: the header calls for 2 matrices of 3 rows, but there are 7"),
        (SMALL.replace("6", "6" * 15), "costs stay below"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
