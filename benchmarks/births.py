"""CPU time per birth of the paper's methods on 300 cities, beside the floor and another checkout.

    python -m benchmarks.births [--against FOLDER] [--rounds 3] [--births 2000000]

The checkouts take turns, each in a process of its own, so that a drift in the machine's speed hits both.
The floor is the time to copy and evaluate one genome. Compilation is left out.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

CASES = (("sntga", 2), ("cntga", 2), ("sntga", 3))


def serve() -> None:
    """For each line of input, prints the nanoseconds of a birth and of the floor."""
    from ntga_framework import Observer, load_instance, solve

    class Timer(Observer):
        def on_generation(self, engine) -> None:  # type: ignore[no-untyped-def]
            if engine.search.generation == 1:
                self.search, self.births, self.started = (
                    engine.search,
                    engine.search.births,
                    time.process_time(),
                )
            elif engine.search.births >= births:
                self.birth = (time.process_time() - self.started) / (engine.search.births - self.births)

    problems = {2: load_instance("euclidAB300"), 3: load_instance("euclid", cities=300, seeds=[1, 2, 3])}
    for line in sys.stdin:
        algo, objectives, births = line.split()[0], *map(int, line.split()[1:])
        problem, timer = problems[objectives], Timer()
        solve(problem, algo, births=births, observers=[timer])
        population = timer.search.populations[0]
        rows, started = timer.search.rng.permutations(1, len(population))[0].astype(int), time.process_time()
        for _ in range(500):
            problem.rescore(population.genomes.take(rows, axis=0), rows, population.costs.copy())
        print(1e9 * timer.birth, 1e9 * (time.process_time() - started) / (500 * len(rows)), flush=True)


def ask(worker: subprocess.Popen[str], algo: str, objectives: int, births: int) -> list[float]:
    assert worker.stdin and worker.stdout
    print(algo, objectives, births, file=worker.stdin, flush=True)
    return [float(word) for word in worker.stdout.readline().split()] or sys.exit("A checkout failed to run.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--against", type=Path, metavar="FOLDER")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--births", type=int, default=2_000_000, help="half as many for three objectives")
    given = parser.parse_args()
    folders = {"this": Path(__file__).resolve().parents[1]}
    if given.against:
        if not (given.against / "ntga_framework").is_dir():
            parser.error(f"{given.against} holds no ntga_framework folder.")
        folders["other"] = given.against.resolve()
    print("| method | objectives | checkout | ns per birth (range) | floor | times the floor |")
    print("|---|--:|---|--:|--:|--:|")
    with ExitStack() as stack:
        workers = {
            name: stack.enter_context(
                subprocess.Popen(
                    [
                        sys.executable,
                        "-c",
                        "import runpy, sys; runpy.run_path(sys.argv[1])['serve']()",
                        __file__,
                    ],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                    cwd=folder,
                    env=os.environ | {"PYTHONPATH": str(folder)},
                )
            )
            for name, folder in folders.items()
        }
        for algo, objectives in CASES:
            for worker in workers.values():
                ask(worker, algo, objectives, 20_000)
            births = given.births // (objectives - 1)
            rounds = [
                [ask(w, algo, objectives, births) for w in workers.values()] for _ in range(given.rounds)
            ]
            for name, runs in zip(workers, zip(*rounds, strict=True), strict=True):
                times, floors = zip(*runs, strict=True)
                birth, floor = statistics.median(times), statistics.median(floors)
                print(
                    f"| {algo} | {objectives} | {name} | {birth:,.0f} ({min(times):,.0f}-{max(times):,.0f}) "
                    f"| {floor:.0f} | {birth / floor:.1f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
