"""Measures the hybrid against known fronts, published optima, and other methods, for docs/hybrid.md.

    python -m benchmarks.hybrid run [fronts long paper optima large peers]   # all parts: about an hour
    python -m benchmarks.hybrid report

Each finished run is stored in outputs/hybrid-benchmark, and is not made again.
"""

import argparse
import csv
import json
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.hybrid_report import report
from ntga_framework import solve
from ntga_framework.core.arrays import Costs
from ntga_framework.core.engine import Engine, Observer
from ntga_framework.core.measures import measure
from ntga_framework.core.presets import load_instance
from ntga_framework.core.problem import Problem
from ntga_framework.files.load import load_files
from ntga_framework.reports.indicators import coverage, hv_ratio
from ntga_framework.runs.folder import write_result

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
TSPLIB = SHARED / "data" / "tsplib"
STORE = ROOT / "outputs" / "hybrid-benchmark"
PARTS = ("fronts", "paper", "optima", "large", "peers", "long")
SEEDS = range(3)
MOMENTS = (0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 30, 60, 120, 300, 600, 900)


class Run(NamedTuple):
    algo: str
    instance: str
    seconds: int
    seed: int

    @property
    def file(self) -> Path:
        return STORE / f"{self.algo}-{self.instance}-{self.seconds}s-{self.seed}.json"


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def optima() -> dict[str, int]:
    return {row["name"]: int(row["optimal_length"]) for row in table(TSPLIB / "optima.csv")}


def published() -> dict[str, float | None]:
    """The paper's best mean HV on each of its instances, where its table can be read."""
    rows = [row for row in table(SHARED / "paper" / "quality.csv") if row["hv_mean"]]
    euclid = [f"euclid{pair}{cities}" for pair in ("AB", "CD", "EF") for cities in (100, 300, 500)]
    return {
        name: max((float(row["hv_mean"]) for row in rows if row["instance"] == name), default=None)
        for name in ("kroAB100", "kroAB200", *euclid)
    }


def problem_of(instance: str) -> Problem:
    if instance in optima():
        return load_files(list(TSPLIB.glob(f"{instance}.*tsp")))
    return load_instance("euclid", cities=1000) if instance == "euclid1000" else load_instance(instance)


def plan(part: str) -> Iterator[Run]:
    known = {"kroAB100": 60, "euclidAB100": 60, "euclidAB300": 60, "euclidAB500": 120}
    if part == "fronts":
        yield from (Run("hybrid", name, seconds, seed) for name, seconds in known.items() for seed in SEEDS)
    if part == "paper":
        yield from (
            Run("hybrid", name, 3, seed) for name in published() if name not in known for seed in SEEDS
        )
    if part == "optima":
        for name in optima():
            yield from (
                Run("hybrid", name, 10 if problem_of(name).size <= 200 else 60, seed) for seed in SEEDS
            )
    if part == "large":
        yield Run("hybrid", "euclid1000", 60, 0)
    if part == "peers":
        yield from (Run(algo, "euclidAB300", 60, 0) for algo in ("sntga", "moea_nsm", "pymoo"))
    if part == "long":
        yield from (Run("hybrid", name, 900, 0) for name in ("euclidAB300", "euclidAB500"))


class Snapshots(Observer):
    """The last front that was complete at each of the MOMENTS. A shorter run would have found it too."""

    def __init__(self, goal: float | None) -> None:
        self.goal = goal
        self.fronts: dict[float, Costs] = {}

    def on_generation(self, engine: Engine) -> None:
        costs, seconds = engine.search.archive.costs.copy(), engine.clock.seconds
        self.fronts |= {moment: costs for moment in MOMENTS if moment >= seconds}
        if self.goal is not None and costs[0, 0] <= self.goal:
            engine.stop()


def scorer(problem: Problem, instance: str) -> Callable[[Costs], dict[str, float]]:
    files = (SHARED / "data" / "fronts").glob(f"{instance}.*.csv")
    references = [np.loadtxt(file, delimiter=",", skiprows=1) for file in files]

    def score(front: Costs) -> dict[str, float]:
        assert problem.bounds is not None
        scores = {
            "points": len(front),
            "best": front[0, 0],
            "hv": measure(problem.bounds.normalise(front), 1).hv,
        }
        for reference in references:
            scores |= {"hv_ratio": hv_ratio(front, reference), "coverage": coverage(front, reference)}
        return scores

    return score


def execute(run: Run) -> dict[str, Any]:
    problem, row = problem_of(run.instance), run._asdict()
    if run.algo == "pymoo":
        from benchmarks.peers import pymoo_fronts

        timed = pymoo_fronts(problem, run.seconds, run.seed)
        fronts = {moment: front for seconds, front in timed for moment in MOMENTS if moment >= seconds}
    else:
        watcher = Snapshots(optima().get(run.instance))
        result = solve(problem, run.algo, seconds=run.seconds, seed=run.seed, observers=[watcher])
        fronts, started = watcher.fronts, time.perf_counter()
        with tempfile.TemporaryDirectory(dir=STORE) as folder:
            write_result(result, Path(folder))
            row |= {
                "writing": time.perf_counter() - started,
                "searched": result.seconds,
                "births": result.births,
            }
    score = scorer(problem, run.instance)
    row["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 976.5625
    )
    row["scores"] = {str(moment): score(front) for moment, front in fronts.items() if moment <= run.seconds}
    return row


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=("run", "report"))
    parser.add_argument("parts", nargs="*", metavar="part", help=f"any of {', '.join(PARTS)}")
    arguments = parser.parse_args()
    if set(arguments.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if not TSPLIB.is_dir():
        parser.error(f"the reference data is not in {SHARED}")
    os.environ["NTGA_INSTANCES"] = str(TSPLIB)
    STORE.mkdir(parents=True, exist_ok=True)
    if arguments.action == "report":
        report(
            [json.loads(file.read_text()) for file in sorted(STORE.glob("*.json"))],
            published(),
            optima(),
            ROOT / "docs",
        )
        return
    # A process for each run, so that its peak memory is its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for run in (run for part in arguments.parts or PARTS for run in plan(part) if not run.file.exists()):
            row, draft = pool.submit(execute, run).result(), run.file.with_suffix(".part")
            draft.write_text(json.dumps(row))
            draft.replace(run.file)
            print(run.file.stem, row["scores"].get(str(run.seconds)), flush=True)


if __name__ == "__main__":
    main()
