"""Which preset suits each kind of variable, on functions of which the search knows nothing.

    python -m benchmarks.defaults [--seeds 5] [--folder DIR]

Each cell is a preset's median hypervolume as a share of the best preset's, averaged over an encoding's
problems and the budgets. Each run is kept in the folder. It needs the `pymoo` extra.
"""

import argparse
import itertools
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import moocore
import numpy as np
from pymoo.problems import get_problem

from benchmarks.pymoo_baselines import Run, kept
from ntga_framework import Binary, Categorical, Encoding, Integer, Mixed, Permutation, Problem, Real, solve

PRESETS = ("sntga", "cntga", "bntga", "ntga2", "nsga2", "nsga3", "smsemoa", "spea2", "moead")
BUDGETS = (1000, 20_000)


class Columns(Problem):
    """A function that gives a list of columns for rows of genes. It is cached as a user's function is."""

    costly = nan_is_infeasible = True

    def __init__(self, name: str, encoding: Encoding, columns: Callable, constraints: int = 0) -> None:
        self.name, self.encoding, self.columns = name, encoding, columns
        names = tuple(map(str, range(self.evaluate(np.ones((1, encoding.size), encoding.dtype)).shape[1])))
        self.objectives, self.constraints = (
            names[: len(names) - constraints],
            names[len(names) - constraints :],
        )

    def evaluate(self, genomes: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.column_stack(self.columns(genomes)).astype(float)


def suite(name: str, steps: int | None = None, **sizes: int) -> Columns:
    """One of pymoo's problems, if `steps` on a grid of whole numbers."""
    problem = get_problem(name, **sizes)

    def columns(x: np.ndarray) -> list[np.ndarray]:
        x = problem.xl + x / (steps or 1) * (problem.xu - problem.xl)
        return list(problem.evaluate(x, return_as_dictionary=True).values())

    encoding = Integer(0, steps, problem.n_var) if steps else Real(0, 1, problem.n_var)
    return Columns(f"{name}_{steps or 'real'}", encoding, columns, problem.n_ieq_constr)


def problems() -> Iterator[Columns]:
    random = np.random.default_rng(0)
    value, weight = random.integers(10, 100, (100, 3)), random.integers(10, 100, 100)
    tables, links = random.random((2, 40, 16)), random.integers(40, size=(40, 4))
    places = random.random((2, 30, 2))
    roads = np.linalg.norm(places[:, :, None] - places[:, None], axis=3)
    hours, prices, due = (
        random.integers(1, 20, (40, 6)),
        random.integers(1, 20, (40, 6)),
        random.random(30) * 250,
    )
    jobs = np.arange(40)

    def tours(x: np.ndarray) -> np.ndarray:
        return roads[:, x, np.roll(x, 1, axis=1)].sum(axis=2)

    def lateness(x: np.ndarray, speeds: np.ndarray | float = 1) -> list[np.ndarray]:
        ends = np.cumsum(hours[x, 0] / speeds, axis=1)
        return [np.maximum(ends - due[x], 0).sum(axis=1), (ends * prices[x, 0]).sum(axis=1)]

    def staffing(x: np.ndarray) -> list[np.ndarray]:
        loads = (hours * (x[:, :, None] == np.arange(6))).sum(axis=1)
        return [loads.max(axis=1), prices[jobs, x].sum(axis=1)]

    def paced(x: np.ndarray) -> list[np.ndarray]:
        order = x[:, :30].astype(int)
        return [lateness(order, np.take_along_axis(x[:, 30:], order, 1))[0], (x[:, 30:] ** 2).sum(axis=1)]

    def plant(x: np.ndarray) -> list[np.ndarray]:
        units, kinds = x[:, :8] * x[:, 8:16], x[:, 16:24].astype(int)
        output, cost = units * hours[jobs[:8], kinds] * x[:, 24:], units * prices[jobs[:8], kinds]
        return [-output.sum(axis=1), (cost * (1 + x[:, 24:] ** 3)).sum(axis=1), units.sum(axis=1) - 30]

    yield from (suite("kursawe"), suite("welded_beam"), suite("wfg4", n_var=12, n_obj=3))
    yield from (suite("dtlz2", n_var=12, n_obj=5), suite("zdt3", 100), suite("carside", 20))
    yield Columns("stock", Integer(0, 5, 30), lambda x: [-x @ value[:30, :2], x @ weight[:30] - 3000], 1)
    yield Columns("knapsack", Binary(100), lambda x: [x @ -value, x @ weight - weight.sum() / 2], 1)
    yield Columns("nk", Binary(40), lambda x: tables[:, jobs, x[:, links] @ [1, 2, 4, 8]].sum(axis=2))
    yield Columns("staffing", Categorical(range(6), 40), staffing)
    yield Columns(
        "colouring",
        Categorical(range(4), 40),
        lambda x: [(x[:, links] == x[:, :, None]).sum(axis=(1, 2)), prices[jobs, x].sum(axis=1)],
    )
    yield Columns("tours", Permutation(30), tours)
    yield Columns("lateness", Permutation(30), lateness)
    yield Columns(
        "layout",
        Permutation(20),
        lambda x: [(roads[0, x[:, :, None], x[:, None]] * flow[:20, :20]).sum(axis=(1, 2)) for flow in roads],
    )
    yield Columns("paced", Mixed({"order": Permutation(30), "speed": Real(0.5, 2, 30)}), paced)
    parts = {
        "on": Binary(8),
        "units": Integer(1, 9, 8),
        "kind": Categorical(range(6), 8),
        "load": Real(0, 2, 8),
    }
    yield Columns("plant", Mixed(parts), plant, 1)


def run(problem: Problem, algo: str, evaluations: int, seed: int) -> Run:
    result = solve(problem, algo, evaluations=evaluations, seed=seed)
    return Run(result.front, result.seconds)


def shares(fronts: list[list[np.ndarray]]) -> np.ndarray:
    """For each preset, with the reference a tenth beyond the worst that any run reported."""
    points = np.vstack([front for seeds in fronts for front in seeds])
    ideal, span = points.min(axis=0), np.ptp(points, axis=0)
    volume = moocore.hypervolume if len(span) <= 3 else partial(moocore.hv_approx, nsamples=4096)
    volumes = [
        [volume((front - ideal) / span, ref=1.1) if len(front) else 0 for front in seeds] for seeds in fronts
    ]
    medians = np.median(volumes, axis=1)
    return medians / medians.max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--folder", type=Path, default=Path("outputs/defaults"))
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    found: dict[str, list[np.ndarray]] = {}
    for problem, budget in itertools.product(problems(), BUDGETS):
        fronts = [
            [
                kept(
                    options.folder / f"{problem.name}-{budget}-{algo}-{seed}.npz",
                    partial(run, problem, algo, budget, seed),
                ).front
                for seed in range(options.seeds)
            ]
            for algo in PRESETS
        ]
        found.setdefault(type(problem.encoding).__name__, []).append(row := shares(fronts))
        print(f"{problem.name:>18} {budget:>6}", *(f"{share:.3f}" for share in row), flush=True)
    print("\n| variables |", " | ".join(PRESETS), "|\n|---|" + "--:|" * len(PRESETS))
    for encoding, rows in found.items():
        print(f"| `{encoding}` |", " | ".join(f"{share:.3f}" for share in np.mean(rows, axis=0)), "|")


if __name__ == "__main__":
    main()
