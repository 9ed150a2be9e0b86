"""The hybrid on one thread and on two, for each built-in problem, and a slow function on two workers.

    python -m benchmarks.threads

The serial share follows from the two times by Amdahl's law, so it includes all waiting.
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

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
    parser.add_argument("--seconds", type=float, default=6.0, help="of each run on one thread")
    seconds = parser.parse_args().seconds
    print("| instance | one thread (s) | two (s) | speed-up | serial share | expected on 8 |")
    print("|---|--:|--:|--:|--:|--:|")
    for problem in problems():
        one = solve(problem, seconds=seconds, threads=1)
        two = solve(problem, births=one.births, threads=2)
        assert np.array_equal(one.genomes, two.genomes)
        serial = max(2 * two.seconds / one.seconds - 1, 0)
        times = f"{one.seconds:.1f} | {two.seconds:.1f} | {one.seconds / two.seconds:.2f}"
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
