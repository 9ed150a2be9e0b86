"""Measures the hybrid against known fronts, published optima, and other methods, for docs/hybrid.md.

    python -m benchmarks.hybrid run [targets paper optima large peers]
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

from benchmarks.hybrid_report import METHODS, TARGETS, report
from ntga_framework import solve
from ntga_framework.config.presets import load_instance
from ntga_framework.core.engine import Engine, Observer
from ntga_framework.core.problem import Problem
from ntga_framework.kernels.arrays import Costs
from ntga_framework.pareto.measures import measure
from ntga_framework.plugins.problems.tsp.instances import load_files
from ntga_framework.reports.indicators import coverage, hv_ratio
from ntga_framework.result.result import write_result

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
TSPLIB = SHARED / "data" / "tsplib"
STORE = ROOT / "outputs" / "hybrid-benchmark"
PARTS = ("targets", "paper", "optima", "large", "peers")
SEEDS = range(3)
MOMENTS = (0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 30, 60)


class Run(NamedTuple):
    part: str
    algo: str
    instance: str
    seconds: int
    seed: int

    @property
    def file(self) -> Path:
        return STORE / f"{self.part}-{self.algo}-{self.instance}-{self.seed}.json"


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
    limits = {target.instance: target.seconds for target in TARGETS}
    if part == "targets":
        yield from (
            Run(part, "hybrid", name, seconds, seed) for name, seconds in limits.items() for seed in SEEDS
        )
    if part == "paper":
        yield from (Run(part, "hybrid", name, 3, seed) for name in published() for seed in SEEDS)
    if part == "optima":
        for name in optima():
            seconds = 10 if problem_of(name).size <= 200 else 60
            yield from (Run(part, "hybrid", name, seconds, seed) for seed in SEEDS)
    if part == "large":
        yield Run(part, "hybrid", "euclid1000", 60, 0)
    if part == "peers":
        yield from (Run(part, algo, "euclidAB300", 60, 0) for algo in METHODS)


class Snapshots(Observer):
    """The last front that was complete at each of the MOMENTS."""

    def __init__(self) -> None:
        self.fronts: dict[float, Costs] = {}

    def on_generation(self, engine: Engine) -> None:
        costs, seconds = engine.search.archive.costs.copy(), engine.clock.seconds
        self.fronts |= {moment: costs for moment in MOMENTS if moment >= seconds}


class Goals(Observer):
    """Notes when each score first reaches its level, and ends the run when all have. Looking is timed too."""

    def __init__(self, goals: list[tuple[str, float]], score: Callable[[Costs], dict[str, float]]) -> None:
        self.goals, self.score = goals, score
        self.met: dict[str, float] = {}
        self._due = 0.0

    def on_generation(self, engine: Engine) -> None:
        seconds = engine.clock.seconds
        if self.goals and seconds >= self._due:
            scores, self._due = self.score(engine.search.archive.costs), 1.05 * seconds
            for key, level in self.goals:
                if scores[key] > level:
                    self.met.setdefault(f"{key} {level}", seconds)
            if len(self.met) == len(self.goals):
                engine.stop()


def goals_of(run: Run) -> list[tuple[str, float]]:
    if run.part == "optima":  # the optimum itself, in whole numbers; 0.1% more on the large files
        return [("shortness", -optima()[run.instance] * (1 if run.seconds <= 10 else 1.001) - 0.5)]
    return [(t.score, t.level) for t in TARGETS if (run.part, run.instance) == ("targets", t.instance)]


def scorer(problem: Problem, instance: str) -> Callable[[Costs], dict[str, float]]:
    files = (SHARED / "data" / "fronts").glob(f"{instance}.*.csv")
    references = [np.loadtxt(file, delimiter=",", skiprows=1) for file in files]

    def score(front: Costs) -> dict[str, float]:
        assert problem.bounds is not None
        scores = {
            "points": len(front),
            "shortness": -front[0, 0],
            "hv": measure(problem.bounds.normalise(front), 1).hv,
        }
        for reference in references:
            scores |= {"hv_ratio": hv_ratio(front, reference), "coverage": coverage(front, reference)}
        return scores

    return score


def execute(run: Run) -> dict[str, Any]:
    problem, row = problem_of(run.instance), run._asdict()
    score = scorer(problem, run.instance)
    if run.algo == "pymoo":
        from benchmarks.peers import pymoo_fronts

        timed = pymoo_fronts(problem, run.seconds, run.seed)
        fronts = {moment: front for seconds, front in timed for moment in MOMENTS if moment >= seconds}
    else:
        snapshots, goals = Snapshots(), Goals(goals_of(run), score)
        result = solve(problem, run.algo, seconds=run.seconds, seed=run.seed, observers=[snapshots, goals])
        fronts, started = snapshots.fronts, time.perf_counter()
        if run.part == "large":
            with tempfile.TemporaryDirectory(dir=STORE) as folder:
                write_result(result, Path(folder))
                row["writing"] = time.perf_counter() - started
        row |= {"searched": result.seconds, "met": goals.met, "final": score(result.front.astype(float))}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    row["megabytes"] = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    row["scores"] = {
        str(m): score(front) for m, front in fronts.items() if m <= row.get("searched", run.seconds)
    }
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
            print(run.file.stem, row.get("met", ""), row.get("final", ""), flush=True)


if __name__ == "__main__":
    main()
