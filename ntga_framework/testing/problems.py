"""The contract of a problem, and small problems of every sort to try components on."""

import json

import numpy as np

from ntga_framework import Binary, Categorical, Encoding, Integer, Mixed, Permutation, Problem, Real, Tsp
from ntga_framework.core.name_clashes import without_clashes
from ntga_framework.core.problem import overrides, signs_of
from ntga_framework.kernels.rng import Rng
from ntga_framework.system.atomic import plain
from ntga_framework.tours.problem import TourProblem


def expect(holds: object, fault: str) -> None:
    """An assertion that `python -O` keeps."""
    if not holds:
        raise AssertionError(fault)


def check_problem(problem: Problem) -> None:
    """Checks that a problem keeps its contract, on a few random genomes.

    Args:
        problem: The problem to try.

    Raises:
        AssertionError: It breaks the contract. The message says how.
    """
    expect(isinstance(problem, Problem), f"{problem!r} is no Problem. Wrap one of pymoo in PymooProblem.")
    problem = without_clashes(problem)
    who, encoding, objectives = f"The problem '{problem.name}'", problem.encoding, len(problem.objectives)
    expect(len(set(problem.labels)) == len(problem.labels), f"{who} has two items with one label.")
    genomes = encoding.sample(12, Rng(0))
    valid = genomes.dtype == encoding.dtype and encoding.first_invalid(genomes) < 0
    expect(valid, f"{who} has an encoding that samples rows which are not its genomes.")
    given = genomes.copy()
    values = np.array(problem.evaluate(given), float)
    expect(np.array_equal(given, genomes), f"{who} changed the genomes that it evaluated.")
    expect(
        values.shape == (12, objectives + len(problem.constraints)),
        f"{who} gave costs of shape {values.shape}.",
    )
    costs = values[:, :objectives]
    expect(problem.nan_is_infeasible or np.isfinite(costs).all(), f"{who} gave a cost that is not finite.")
    alone = np.vstack([np.array(problem.evaluate(row[None].copy()), float) for row in genomes])
    expect(
        np.array_equal(alone, values, equal_nan=True),
        f"{who} gave a row other costs when it was evaluated alone.",
    )
    kept = (values[:, objectives:] <= 0).all(axis=1) & np.isfinite(costs).all(axis=1)
    if not kept.any():
        return
    genomes, costs = genomes[kept], costs[kept]
    exact = np.array(problem.exact_costs(problem.canonical(genomes.copy())), float)
    expect(np.allclose(exact, costs + problem.origin()), f"{who} reports other costs than it evaluates.")
    for genome in problem.canonical(genomes.copy()):
        _check_solution(problem, genome, who)
    if problem.bounds is not None:
        signs = signs_of(problem.objectives, problem.maximise)
        perfect, nadir = (np.multiply(ends, signs) for ends in problem.bounds)
        inside = (perfect <= nadir).all() and (problem.bounds.normalise(costs) > -1e-9).all()
        expect(inside, f"{who} gave a cost outside its bounds.")
    if isinstance(problem, TourProblem) and not problem.constraints:
        sums = problem.edges[genomes, np.roll(genomes, -1, axis=1)].sum(axis=1)
        expect(np.allclose(sums, costs), f"{who} has costs that are not the sums of its edges.")


def _check_solution(problem: Problem, genome: np.ndarray, who: str) -> None:
    try:
        json.dumps(problem.solution(genome), default=plain)
    except (TypeError, ValueError) as error:
        raise AssertionError(f"{who} gave a solution that cannot be saved: {error}.") from error
    if overrides(problem, "genome"):
        back = problem.checked(problem.genome(problem.solution(genome))[None])
        expect(
            np.array_equal(problem.evaluate(back), problem.evaluate(genome[None].copy())),
            f"{who} has a `genome` that does not undo its `solution`.",
        )


class _Vector(Problem):
    objectives, maximise, constraints = ("spread", "total"), ("total",), ("first is the largest",)

    def __init__(self, encoding: Encoding) -> None:
        self.name, self.encoding = f"a constrained problem of {type(encoding).__name__} variables", encoding

    def evaluate(self, genomes: np.ndarray) -> np.ndarray:
        genes = genomes.astype(float)
        return np.column_stack(
            [np.square(genes - genes[:, ::-1] / 2).sum(axis=1), genes.sum(axis=1), genes[:, 1] - genes[:, 0]]
        )


class _Displacement(Problem):
    name, labels, objectives = "an order that is not a tour", tuple("abcdefgh"), ("forwards", "backwards")

    def evaluate(self, genomes: np.ndarray) -> np.ndarray:
        places = np.arange(self.size)
        return np.column_stack([np.abs(genomes - goal).sum(axis=1) for goal in (places, places[::-1])])


def sample_vectors() -> list[Problem]:
    parts = {
        "real": Real(-1, [1, 2, -1, 9]),
        "whole": Integer([-3, 0, 5], 5),
        "bits": Binary(9),
        "choice": Categorical(["a", "b", "c"], size=4),
    }
    return [_Vector(each) for each in (*parts.values(), Mixed({**parts, "order": Permutation(5)}))]


def sample_problems() -> list[Problem]:
    """Small and awkward: few cities, ties, directions, fractions, signs, one objective and several."""
    random = np.random.default_rng(0)

    def symmetric(objectives: int, size: int, limit: int) -> np.ndarray:
        half = random.integers(0, limit, (objectives, size, size))
        return half + half.transpose(0, 2, 1)

    return [
        Tsp(symmetric(2, 21, 500), name="a symmetric tour"),
        Tsp(random.normal(size=(2, 12, 12)), name="an asymmetric tour with fractional and negative costs"),
        Tsp(symmetric(3, 10, 3), name="a tour with three objectives and many ties"),
        Tsp(symmetric(1, 9, 500), name="a tour with one objective"),
        Tsp(symmetric(2, 3, 500), name="a tour of three cities"),
        Tsp(random.integers(0, 99, (2, 4, 4)), name="an asymmetric tour of four cities"),
        _Displacement(),
    ]
