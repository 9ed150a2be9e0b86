"""The contract of a problem, and small problems of every sort to try components on."""

import numpy as np

from ntga_framework.core.problem import Problem, TourProblem
from ntga_framework.kernels.rng import Rng


def expect(holds: object, fault: str) -> None:
    """An assertion that `python -O` keeps."""
    if not holds:
        raise AssertionError(fault)


def check_problem(problem: Problem) -> None:
    """Raises AssertionError, with the reason, if the problem breaks its contract."""
    who = f"The problem '{problem.name}'"
    expect(len(set(problem.labels)) == problem.size, f"{who} has two items with one label.")
    genomes = Rng(0).permutations(12, problem.size)
    given = genomes.copy()
    costs = np.array(problem.evaluate(given), float)
    expect(np.array_equal(given, genomes), f"{who} changed the genomes that it evaluated.")
    expect(costs.shape == (12, len(problem.objectives)), f"{who} gave costs of shape {costs.shape}.")
    expect(np.isfinite(costs).all(), f"{who} gave a cost that is not finite.")
    alone = np.vstack([np.array(problem.evaluate(genomes[row : row + 1].copy())) for row in range(12)])
    expect(np.array_equal(alone, costs), f"{who} gave a row other costs when it was evaluated alone.")
    exact = np.array(problem.exact_costs(genomes), float)
    expect(np.allclose(exact, costs + problem.origin()), f"{who} reports other costs than it evaluates.")
    if problem.bounds is not None:
        scaled = problem.bounds.normalise(costs)
        expect(((scaled > -1e-9) & (scaled < 1 + 1e-9)).all(), f"{who} gave a cost outside its bounds.")
    if isinstance(problem, TourProblem):
        sums = problem.edges[genomes, np.roll(genomes, -1, axis=1)].sum(axis=1)
        expect(np.allclose(sums, costs), f"{who} has costs that are not the sums of its edges.")


class _Tour(TourProblem):
    def __init__(self, matrices: np.ndarray, name: str) -> None:
        self.name, self.labels = name, tuple(map(str, range(matrices.shape[1])))
        self.objectives = tuple(f"f{m + 1}" for m in range(len(matrices)))
        self.edges = np.ascontiguousarray((matrices * (1 - np.eye(self.size))).transpose(1, 2, 0))
        self.symmetric = np.array_equal(self.edges, self.edges.transpose(1, 0, 2))

    def evaluate(self, genomes: np.ndarray) -> np.ndarray:
        return np.sort(self.edges[genomes, np.roll(genomes, -1, axis=1)], axis=1).sum(axis=1)


class _Displacement(Problem):
    name, labels, objectives = "an order that is not a tour", tuple("abcdefgh"), ("forwards", "backwards")

    def evaluate(self, genomes: np.ndarray) -> np.ndarray:
        places = np.arange(self.size)
        return np.column_stack([np.abs(genomes - goal).sum(axis=1) for goal in (places, places[::-1])])


def sample_problems() -> list[Problem]:
    """Small and awkward: few cities, ties, directions, fractions, signs, one objective and several."""
    random = np.random.default_rng(0)

    def symmetric(objectives: int, size: int, limit: int) -> np.ndarray:
        half = random.integers(0, limit, (objectives, size, size))
        return half + half.transpose(0, 2, 1)

    return [
        _Tour(symmetric(2, 21, 500), name="a symmetric tour"),
        _Tour(random.normal(size=(2, 12, 12)), name="an asymmetric tour with fractional and negative costs"),
        _Tour(symmetric(3, 10, 3), name="a tour with three objectives and many ties"),
        _Tour(symmetric(1, 9, 500), name="a tour with one objective"),
        _Tour(symmetric(2, 3, 500), name="a tour of three cities"),
        _Tour(random.integers(0, 99, (2, 4, 4)), name="an asymmetric tour of four cities"),
        _Displacement(),
    ]
