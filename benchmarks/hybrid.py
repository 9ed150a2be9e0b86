"""Measures the hybrid against reference fronts, and rewrites the table in docs/hybrid.md.

    python -m benchmarks.hybrid [instance ...]

Each finished run is stored in outputs/hybrid-fronts, and is not made again.
"""

import argparse
import json
import multiprocessing
import os
import re
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np

from ntga_framework import Problem, Tsp, load_files, load_instance, solve
from ntga_framework.reports.indicators import coverage, hv_ratio
from ntga_framework.result.result import prepare_plot
from ntga_framework.toolkit import Costs, cheapest

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
STORE = ROOT / "outputs" / "hybrid-fronts"
SEEDS = range(3)
CASES = {
    "kroAB100": (10, "exact", "fronts/kroAB100.exact.csv"),
    "euclidAB100": (10, "exact", "fronts/euclidAB100.exact.csv"),
    "kroAB300": (10, "best known", "large/kroAB300.best.csv.gz"),
    "kroAB500": (20, "2PPLS", "large/kroAB500.2ppls.csv.gz"),
    "kroAB1000": (60, "2PPLS", "large/kroAB1000.2ppls.csv.gz"),
    "molib100-0": (10, "supported", "three/molib100-0.supported.csv"),
}
"""By instance: the seconds of search, the kind of reference front, and its file."""
COLUMNS = {
    "points": "{:,.0f}",
    "coverage": "{:.2%}",
    "HV ratio": "{:.6f}",
    "excess": "{:.4%}",
    "peak MB": "{:,.0f}",
    "after the search (s)": "{:.1f}",
}


def problem_of(instance: str) -> Problem:
    if instance.startswith("molib"):
        return Tsp([np.loadtxt(DATA / f"three/{instance}.f{m}.csv", delimiter=",") for m in (1, 2, 3)])
    files = sorted(DATA.glob(f"large/kro[AB]{instance.removeprefix('kroAB')}.tsp"))
    return load_files(files) if files else load_instance(instance)


def excess(front: Costs, reference: Costs) -> float:
    """How far the front's best weighted sum lies above the reference's, as a mean over random weights."""
    weights = np.random.default_rng(0).dirichlet(np.ones(front.shape[1]), 1000)
    ours, theirs = (
        (weights * costs[cheapest(weights, costs, np.zeros(len(costs)))]).sum(axis=1)
        for costs in (front, reference)
    )
    return float((ours / theirs).mean() - 1)


def execute(instance: str, seed: int) -> dict[str, float]:
    seconds, _, file = CASES[instance]
    problem = problem_of(instance)
    prepare_plot()
    with tempfile.TemporaryDirectory(dir=STORE) as folder:
        small = load_instance("euclid", cities=20, seeds=list(range(1, len(problem.objectives) + 1)))
        solve(small, "hybrid", seconds=1).save(Path(folder) / "loads-the-kernels")
        started = time.perf_counter()
        result = solve(problem, "hybrid", seconds=seconds, seed=seed)
        result.save(Path(folder) / "run")
        after = time.perf_counter() - started - result.seconds
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    front, reference = result.front.astype(float), np.loadtxt(DATA / file, delimiter=",", skiprows=1)
    rounding = 1e-5  # of the references that are not whole
    scores = coverage(front - rounding, reference), hv_ratio(front, reference), excess(front, reference)
    return dict(zip(COLUMNS, (len(front), *scores, peak / 1e6, after), strict=True))


def table() -> Iterator[list[str]]:
    yield ["instance", "reference", "search (s)", *COLUMNS]
    yield ["---"] * (3 + len(COLUMNS))
    for instance, (seconds, kind, _) in CASES.items():
        if runs := [json.loads(file.read_text()) for file in STORE.glob(f"{instance}.*.json")]:
            medians = (form.format(median(run[key] for run in runs)) for key, form in COLUMNS.items())
            yield [instance, kind, str(seconds), *medians]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="*", metavar="instance", help=f"any of {', '.join(CASES)}")
    instances = parser.parse_args().instances or CASES
    if set(instances) - set(CASES):
        parser.error(f"the instances are {', '.join(CASES)}")
    if not DATA.is_dir():
        parser.error(f"the reference data is not in {DATA}")
    os.environ["NTGA_INSTANCES"] = str(DATA / "tsplib")
    STORE.mkdir(parents=True, exist_ok=True)
    # A process for each run, so that its peak memory is its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for instance, seed in ((instance, seed) for seed in SEEDS for instance in instances):
            if not (file := STORE / f"{instance}.{seed}.json").exists():
                row, draft = pool.submit(execute, instance, seed).result(), file.with_suffix(".part")
                draft.write_text(json.dumps(row))
                draft.replace(file)
                print(file.stem, row, flush=True)
    page, content = ROOT / "docs" / "hybrid.md", "\n".join(f"| {' | '.join(row)} |" for row in table())
    text = re.sub(r"(?s)(<!-- fronts -->\n).*?(<!-- end -->)", rf"\1{content}\n\2", page.read_text("utf-8"))
    page.write_text(text, "utf-8")
    print(content)


if __name__ == "__main__":
    main()
