"""Births per second on euclidAB300, on one thread, beside NSGA-II in pymoo and pymoors.

    python -m benchmarks.speed [--rounds 3] [ALGO ...]

Each round times every preset over the paper's whole budget, and both peers before each preset.
"""

import argparse
import os
import statistics
from collections import defaultdict

THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")
ALGOS = ("sntga", "cntga", "ntga", "nsga2", "moea_nsm")


def measure(algos: list[str], rounds: int) -> dict[str, list[float]]:
    """Seconds per birth of every run, by contestant."""
    os.environ.update(dict.fromkeys(THREADS, "1"))  # read when the libraries load
    from benchmarks import peers
    from ntga_framework import load_instance, solve

    problem, times = load_instance("euclidAB300"), defaultdict(list)
    for seed in range(rounds):
        for algo in algos:
            times["pymoors"].append(peers.pymoors_seconds_per_birth(problem, 30, seed))
            times["pymoo"].append(peers.pymoo_seconds_per_birth(problem, 15, seed))
            solve(problem, algo, births=20_000)
            result = solve(problem, algo, seed=seed, threads=1)
            times[algo].append(result.seconds / result.births)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("algos", nargs="*", default=list(ALGOS), metavar="ALGO")
    given = parser.parse_args()
    times = measure(given.algos, given.rounds)
    medians = {name: statistics.median(values) for name, values in times.items()}
    print("| method | births per second | µs per birth (range) | times pymoors | times pymoo |")
    print("|---|--:|--:|--:|--:|")
    for name in (*given.algos, "pymoors", "pymoo"):
        median, low, high = (1e6 * value for value in (medians[name], min(times[name]), max(times[name])))
        ratios = [
            f"{medians[peer] / medians[name]:.0f}" * (name in given.algos) for peer in ("pymoors", "pymoo")
        ]
        print(
            f"| {name} | {1e6 / median:,.0f} | {median:.2f} ({low:.2f}-{high:.2f}) | {' | '.join(ratios)} |"
        )


if __name__ == "__main__":
    main()
