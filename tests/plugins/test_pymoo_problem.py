import itertools
import subprocess
import sys

import numpy as np
import pytest
from obvious import front_of
from pymoo.core import variable
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.problem import Problem as Vectorised
from pymoo.problems import get_problem
from pymoo.problems.single.traveling_salesman import TravelingSalesman

from ntga_framework import ConfigError, InputError, Permutation, PymooProblem, Real, load_instance, solve


class Each(ElementwiseProblem):
    def __init__(self, values, **declared):
        super().__init__(**declared)
        self.values, self.seen = values, {}

    def _evaluate(self, x, out):
        self.seen[len(self.seen)] = x
        out.update(self.values(x))


def points(result):
    return sorted(map(tuple, result.front.tolist()))


def test_the_front_has_pymoos_values_and_keeps_its_constraints():
    problem = get_problem("osy")
    result = solve(problem, evaluations=3000)
    objectives, constraints = problem.evaluate(np.array(result.solutions))
    assert len(objectives) > 10 and np.array_equal(result.front, objectives) and constraints.max() <= 0


@pytest.mark.parametrize("evaluations", [7, 50, 333])
def test_every_call_counts_against_the_budget(evaluations):
    problem = Each(lambda x: {"F": [x[0], 1 - x[0] + x[1]]}, n_var=2, n_obj=2, xl=0, xu=1)
    assert solve(problem, evaluations=evaluations).evaluations == len(problem.seen) == evaluations


def test_whole_numbers_with_an_equality_give_the_front_of_brute_force():
    def values(x):
        return {"F": [x @ [1, 2, 4], x @ [5, 1, -2]], "G": [x[0] - 3], "H": [x.sum() - 6]}

    problem = Each(values, n_var=3, n_obj=2, n_ieq_constr=1, n_eq_constr=1, xl=-0.5, xu=5.5, vtype=int)
    allowed = [np.array(x) for x in itertools.product(range(6), repeat=3) if sum(x) == 6 and x[0] <= 3]
    assert points(solve(problem, evaluations=3000)) == front_of(values(x)["F"] for x in allowed)
    assert problem.seen[0].dtype == np.int64


def test_named_variables_arrive_as_single_values():
    def values(x):
        price = {"oak": 3, "pine": 1}[x["wood"]]
        return {"F": [price * x["legs"] + x["glue"] + x["gap"], -price - x["legs"] - 2 * x["glue"]]}

    declared = {
        "wood": variable.Choice(options=["oak", "pine"]),
        "legs": variable.Integer(bounds=(3, 5)),
        "glue": variable.Binary(),
        "gap": variable.Real(bounds=(0, 1)),
    }
    problem = Each(values, vars=declared, n_obj=2)
    result = solve(problem, evaluations=3000)
    every = itertools.product(["oak", "pine"], (3, 4, 5), (0, 1), [0])
    assert points(result) == front_of(values(dict(zip(declared, x, strict=True)))["F"] for x in every)
    for solution in (problem.seen[0], result.solutions[0]):
        assert list(map(type, solution.values())) == [str, int, bool, float]


def test_bits_and_orders():
    bits = Each(lambda x: {"F": [x.sum(), (~x).sum()]}, n_var=4, n_obj=2, vtype=bool)
    assert points(solve(bits, evaluations=500)) == [(ones, 4 - ones) for ones in range(5)]
    corners = np.array([[0, 0], [1, 1], [0, 1], [2, 0], [1, 0], [2, 1]])
    assert points(solve(TravelingSalesman(corners), evaluations=500)) == [(6,)]
    order = Each(lambda x: {"F": x @ [1, 2, 3, 4]}, n_var=4, xl=0, xu=3, vtype=int)
    assert solve(order, variables=Permutation(4), evaluations=500).solutions[0].tolist() == [3, 2, 1, 0]


def test_a_value_that_is_not_finite_is_infeasible():
    problem = Each(lambda x: {"F": [x[0], 1 / x[0]]}, n_var=1, n_obj=2, xl=0, xu=1)
    result = solve(problem, evaluations=2000)
    assert min(x[0] for x in problem.seen.values()) == 0 < result.front.min()


@pytest.mark.parametrize(
    ("problem", "variables", "message"),
    [
        (Vectorised(n_var=2), None, "no bounds"),
        (Vectorised(n_var=2, xl=0, xu=np.inf), None, "finite"),
        (Vectorised(n_var=1, vtype=object), None, "the type"),
        (Vectorised(vars={"x": variable.Real()}), None, "'x' no bounds"),
        (Vectorised(n_var=2), Real(0, 1, 3), "has 2 variables"),
        (Vectorised, None, "an instance of"),
    ],
)
def test_what_cannot_be_searched_is_refused(problem, variables, message):
    with pytest.raises(InputError, match=message):
        PymooProblem(problem, variables)


def test_an_instance_takes_pymoos_arguments():
    problem = load_instance("pymoo", name="dtlz2", n_var=8, n_obj=4)
    assert (problem.size, problem.objectives) == (8, ("f1", "f2", "f3", "f4"))
    easy, again, hard = (
        load_instance("pymoo", name="dascmop1", arguments={"difficulty": d}) for d in (1, 1, 9)
    )
    assert easy.digest() == again.digest() != hard.digest() and easy.name != hard.name
    for wrong in ({"name": "zdt9"}, {"name": "bnh", "n_var": 3}, {"name": "wfg1"}, {"arguments": 3}):
        with pytest.raises(ConfigError, match=r"instance\."):
            load_instance("pymoo", **wrong)


def test_problems_that_differ_only_in_their_code_have_different_digests():
    first, second = (
        Each(values, n_var=1, xl=0, xu=1) for values in (lambda x: {"F": x}, lambda x: {"F": -x})
    )
    assert PymooProblem(first).digest() != PymooProblem(second).digest()


def test_without_pymoo_the_plugins_load_and_the_instance_names_the_extra():
    code = "import sys, ntga_framework as n; sys.modules['pymoo'] = None; n.load_instance('pymoo')"
    finished = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "pip install 'ntga_framework[pymoo]'" in finished.stderr.splitlines()[-1]
