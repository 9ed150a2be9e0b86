"""Runs the standard baselines beside pymoo's, on pymoo's own problems. It needs the `pymoo` extra.

    python -m benchmarks.pymoo_baselines [--seeds 11] [--their-seeds 11 11 11 11 11] [--folder DIR] [--again]

Each run is kept in the folder, so an interrupted benchmark goes on where it stopped.
"""

import argparse
import functools
import itertools
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import moocore
import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from ntga_framework import solve

POPULATION, EVALUATIONS = 100, 20_000
BASELINES = ("nsga2", "nsga3", "smsemoa", "spea2", "moead")
EXTENTS = {
    "zdt1": (0, 1),
    "zdt2": (0, 1),
    "zdt3": ((0, -0.7734), (0.8518, 1)),
    "zdt4": (0, 1),
    "zdt6": ((0.2808, 0), (1, 0.9212)),
    "dtlz1": (0, 0.5),
    "dtlz2": (0, 1),
    "dtlz3": (0, 1),
    "dtlz4": (0, 1),
    "bnh": ((0, 4), (136, 50)),
    "osy": ((-274, 4), (-42, 76)),
    "tnk": (0.04, 1.04),
}
"""The ideal and the nadir point of each problem's true front."""


class Run(NamedTuple):
    front: np.ndarray
    seconds: float


@functools.cache
def directions(objectives: int) -> np.ndarray:
    if objectives == 2:
        return get_reference_directions("das-dennis", 2, n_partitions=POPULATION - 1)
    return get_reference_directions("energy", objectives, POPULATION, seed=1)


def theirs(algo: str, name: str, seed: int) -> Run:
    """pymoo with its default operators. The front is all that is feasible in its last population."""
    problem = get_problem(name)
    if algo in ("moead", "nsga3"):
        algorithm = {"moead": MOEAD, "nsga3": NSGA3}[algo](directions(problem.n_obj))
    else:
        algorithm = {"nsga2": NSGA2, "smsemoa": SMSEMOA, "spea2": SPEA2}[algo](pop_size=POPULATION)
    began = time.process_time()
    last = minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed).pop
    return Run(last.get("F")[last.get("feas")], time.process_time() - began)


def ours(algo: str, name: str, seed: int) -> Run:
    problem, preset = get_problem(name), None if algo == "default" else algo
    if seed == 0:  # loads the kernels
        solve(problem, preset, population=POPULATION, evaluations=20 * POPULATION)
    began = time.process_time()
    result = solve(problem, preset, population=POPULATION, evaluations=EVALUATIONS, seed=seed)
    return Run(result.front, time.process_time() - began)


def kept(file: Path, run: Callable[[], Run]) -> Run:
    """The run in the file, which is made first if need be."""
    if not file.exists():
        np.savez(unfinished := file.with_name("unfinished.npz"), **run()._asdict())
        unfinished.replace(file)
    with np.load(file) as stored:
        return Run(stored["front"], float(stored["seconds"]))


def median_hv(name: str, runs: list[Run]) -> float:
    """Up to 1.1 in every objective, where the true front spans 0 to 1."""
    ideal, nadir = map(np.array, EXTENTS[name])
    fronts = [(run.front - ideal) / (nadir - ideal) for run in runs]
    return float(np.median([moocore.hypervolume(front, ref=1.1) if len(front) else 0 for front in fronts]))


def report(our: dict[tuple[str, str], list[Run]], their: dict[tuple[str, str], list[Run]]) -> None:
    def row(title: str, cells: list[str]) -> None:
        print("|", " | ".join([title, *cells]), "|")

    columns = [(algo, algo) for algo in BASELINES] + [("default", "nsga2")]
    ratios: dict[str, list[float]] = {algo: [] for algo, _ in columns}
    row("problem", list(ratios))
    print("|---|" + "--:|" * len(columns))
    for name in EXTENTS:
        cells = []
        for algo, peer in columns:
            own = median_hv(name, our[algo, name])
            other = median_hv(name, their[peer, name]) if (peer, name) in their else None
            cells.append(f"{own:.4f}" if other is None else f"{own:.4f} / {other:.4f}")
            ratios[algo] += [own / other] if other else []
        row(name, cells)
    row("median ratio", [f"{np.median(values):.1%}" for values in ratios.values()])
    row("lowest ratio", [f"{min(values):.1%}" for values in ratios.values()])

    def seconds(runs: dict[tuple[str, str], list[Run]], algo: str) -> float:
        return float(np.mean([run.seconds for key in runs if key[0] == algo for run in runs[key]]))

    row("CPU seconds", [f"{seconds(our, algo):.2f} / {seconds(their, peer):.1f}" for algo, peer in columns])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=11)
    parser.add_argument("--their-seeds", type=int, nargs=5, default=[11] * 5, metavar=BASELINES)
    parser.add_argument("--folder", type=Path, default=Path("outputs/pymoo_baselines"))
    parser.add_argument("--again", action="store_true", help="repeat our runs, and keep pymoo's")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for file in options.folder.glob("ntga-*.npz") if options.again else ():
        file.unlink()
    their_seeds = dict(zip(BASELINES, options.their_seeds, strict=True))
    runs: dict[str, dict[tuple[str, str], list[Run]]] = {"ntga": {}, "pymoo": {}}
    for seed, algo, name in itertools.product(range(options.seeds), (*BASELINES, "default"), EXTENTS):
        refused = algo == "moead" and get_problem(name).has_constraints()
        for who, run in {"ntga": ours, "pymoo": theirs}.items():
            if who == "ntga" or (seed < their_seeds.get(algo, 0) and not refused):
                file = options.folder / f"{who}-{algo}-{name}-{seed}.npz"
                made = kept(file, functools.partial(run, algo, name, seed))
                runs[who].setdefault((algo, name), []).append(made)
    report(runs["ntga"], runs["pymoo"])


if __name__ == "__main__":
    main()
