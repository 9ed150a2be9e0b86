"""The hybrid on one thread and on two, for each built-in problem, and a slow function on two workers.

    python -m benchmarks.threads

Times are medians of three runs, taken in turns. The serial share follows by Amdahl's law.
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from ntga_framework import Problem, Real, load_instance, solve

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
FILES = {
    "flow_shop": "flowshop/ta051*",
    "msrcpsp": "msrcpsp/100_10_26_15.def",
    "thief": "thief/a280-n279.txt",
    "qap": "qap/KC10-2fl-1uni.dat",
    "knapsack": "knapsack/knapsack.100.3",
    "tsptw": "tsptw/rc_204.1*",
}


def problems() -> Iterator[Problem]:
    yield load_instance("euclidAB300")
    for name, pattern in FILES.items():
        yield load_instance(name, path=str(next(DATA.glob(pattern))))


def slow(x: np.ndarray) -> tuple[float, float]:
    end = time.thread_time() + 0.01
    while time.thread_time() < end:
        pass
    return x[0], 1 - x[0] + x[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=3.0, help="of each run on one thread")
    seconds = parser.parse_args().seconds
    print("| instance | one thread (s) | two (s) | speed-up | serial share | expected on 8 |")
    print("|---|--:|--:|--:|--:|--:|")
    for problem in problems():
        births = solve(problem, seconds=seconds, threads=1).births
        runs = [solve(problem, births=births, threads=threads) for threads in (2, 1) * 3]
        assert all(np.array_equal(run.genomes, runs[0].genomes) for run in runs)
        two, one = (median(run.seconds for run in runs[first::2]) for first in (0, 1))
        serial = max(2 * two / one - 1, 0)
        times = f"{one:.1f} | {two:.1f} | {one / two:.2f}"
        print(
            f"| {problem.name} | {times} | {serial:.0%} | {1 / (serial + (1 - serial) / 8):.1f} |", flush=True
        )
    solve(slow, variables=Real(0, 1, 2), evaluations=30)
    for workers in (1, 2):
        started = time.perf_counter()
        solve(slow, variables=Real(0, 1, 2), evaluations=600, workers=workers)
        print(f"600 calls of 10 ms with workers={workers}: {time.perf_counter() - started:.2f} s")


if __name__ == "__main__":
    main()
