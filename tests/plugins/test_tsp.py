import csv

import numpy as np
import pytest
from obvious import tour_costs

from ntga_framework import InputError, Tsp, load_instance
from ntga_framework.config.presets import options
from ntga_framework.kernels.rng import Rng
from ntga_framework.plugins.problems.tsp.euclid import generate
from ntga_framework.testing import check_problem

RANDOM = np.random.default_rng(0)
WHOLE = RANDOM.integers(0, 1000, (3, 11, 11))
COSTS = {
    "narrow": WHOLE[:2],
    "wide": WHOLE[:2] * 100_003,
    "too wide to pack": WHOLE[:2] * 10**11 + 1,
    "negative": WHOLE[:2] - 700,
    "zero": WHOLE[:2] * 0,
    "one": WHOLE[:1],
    "three": WHOLE,
    "fractions": RANDOM.normal(size=(3, 11, 11)),
    "tiny": RANDOM.random((2, 11, 11)) * 1e-200,
    "past floats": WHOLE[:2] + 2**55,
    "past int64 when summed": WHOLE[:2] + 2**62,
    "past int64": WHOLE[:2].astype(object) + 10**30,
    "mixed": [WHOLE[0] + 2**55, RANDOM.random((11, 11))],
}


@pytest.mark.parametrize("kind", COSTS)
def test_reported_costs_are_exact(kind):
    problem, tours = Tsp(COSTS[kind]), Rng(0).permutations(20, 11)
    check_problem(problem)
    assert list(map(tuple, problem.exact_costs(tours).tolist())) == [
        tour_costs(COSTS[kind], t) for t in tours
    ]


@pytest.mark.parametrize("objectives", [2, 3])
def test_decimals_are_summed_as_decimals(objectives):
    tours = Rng(0).permutations(20, 11)
    costs = Tsp(WHOLE[:objectives] / 100).exact_costs(tours)
    assert costs.tolist() == [[cost / 100 for cost in tour_costs(WHOLE[:objectives], tour)] for tour in tours]


def test_a_tour_costs_the_same_however_it_is_turned():
    half = RANDOM.random((2, 11, 11))
    tour = RANDOM.permutation(11)
    turned = np.array([np.roll(tour, shift)[::sense] for shift in range(11) for sense in (1, -1)])
    assert len(np.unique(Tsp(half + half.transpose(0, 2, 1)).evaluate(turned), axis=0)) == 1


def test_the_diagonal_is_ignored():
    marked = WHOLE[:2].astype(float)
    marked[:, range(11), range(11)] = np.nan
    assert Tsp(marked).digest() == Tsp(WHOLE[:2]).digest()


def test_one_bare_matrix_is_one_objective():
    assert Tsp(WHOLE[0].tolist()).digest() == Tsp(WHOLE[0]).digest() == Tsp(WHOLE[:1]).digest()


@pytest.mark.parametrize(
    ("matrices", "message"),
    [
        ([], "at least one"),
        ([WHOLE[0], WHOLE[1, :5, :5]], "Matrix 2 has 5 cities"),
        ([WHOLE[0, :4]], "square"),
        ([[[0, 1, 2], [1, 0], [2, 1, 0]]], "different lengths"),
        ([[[0, 1, 2], [1, 0, "x"], [2, 1, 0]]], "only numbers"),
        ([[[0, 1, 2], [1, 0, -np.inf], [2, 1, 0]]], "from 1 to 2 is -inf"),
        ([[[0, 1], [1, 0]]], "must have 3"),
        (["km.csv"], "load_files"),
        (7, "list of cost matrices"),
    ],
)
def test_bad_matrices_are_refused(matrices, message):
    with pytest.raises(InputError, match=message):
        Tsp(matrices)


@pytest.mark.parametrize("rows", [[[0, 1, 2]], [[*range(1, 12)]], [[*range(-1, 10)]], [*range(11)]])
def test_rows_that_would_leave_the_matrix_are_refused(rows):
    with pytest.raises(InputError):
        Tsp(WHOLE).evaluate(np.array(rows))


def test_all_18_euclid_sets(shared):
    with (shared / "data/euclid.csv").open() as file:
        sets = {row["name"]: row for row in csv.DictReader(file)}
    checked = set()
    for name in (name for name in options("instance") if name.startswith("euclid") and name != "euclid"):
        for letter, layout in zip(name[6:8], load_instance(name).layouts, strict=True):
            row = sets[f"euclid{letter}{name[8:]}"]
            assert np.array_equal(layout.points, generate(int(row["seed"]), int(row["cities"])))
            assert layout.points[0].tolist() == [int(row["first_x"]), int(row["first_y"])]
            assert layout.points.sum() == int(row["coordinate_sum"])
            checked.add(row["name"])
    assert len(checked) == 18


@pytest.mark.parametrize("scale", [1, 100])
@pytest.mark.parametrize("highest", [(9, 9, 9), (5, 2**18, 70), (2**18, 3, 2**18), (2**30, 2**30, 2**30)])
def test_three_objectives_are_summed_exactly_in_a_table_of_any_width(highest, scale):
    random = np.random.default_rng(0)
    whole = np.array([random.integers(-3, high, (203, 203)) for high in highest])
    tours = np.array([random.permutation(203) for _ in range(5)], np.uint16)
    sums = whole[:, tours, np.roll(tours, -1, axis=1)].sum(axis=2).T
    assert Tsp(whole / scale).evaluate(tours).tolist() == (sums / scale).tolist()
