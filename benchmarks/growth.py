"""How sNTGA's time per birth and peak memory grow with the job, and how a large archive keeps up.

python -m benchmarks.growth
"""

import multiprocessing
import resource
import time
from typing import NamedTuple

import numpy as np

from ntga_framework import Population, Tsp, load_instance, solve
from ntga_framework.pareto.archive import Archive
from ntga_framework.toolkit import TourProblem


class Job(NamedTuple):
    cities: int = 300
    population: int = 500
    births: int = 1_000_000
    objectives: int = 2
    fractional: bool = False


JOBS = [
    *(Job(cities=cities) for cities in (100, 300, 1000, 3000)),
    Job(population=5000),
    Job(births=10_000_000),
    Job(fractional=True),
    Job(objectives=3),
]


def run(job: Job) -> str:
    """One row of the table. It needs a process of its own, for the peak to be this job's."""
    problem = load_instance("euclid", cities=job.cities, seeds=list(range(1, job.objectives + 1)))
    assert isinstance(problem, TourProblem)
    if job.fractional:
        problem = Tsp(problem.edges.transpose(2, 0, 1) * np.pi)
    solve(problem, "sntga", births=20_000)
    result = solve(problem, "sntga", births=job.births, population=job.population, threads=1)
    peak, each = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, result.seconds / result.births
    costs = f"{job.objectives} {'fractional' if job.fractional else 'whole'}"
    return (
        f"| {job.cities:,} | {job.population:,} | {job.births:,} | {costs} | {1e6 * each:.2f} "
        f"| {1e9 * each / job.cities:.1f} | {len(result.front):,} | {peak:.0f} |"
    )


def archive_row(objectives: int, members: int) -> str:
    """Offers generations of 500 points on and just behind a sphere, about one in ten of them on it."""
    random, archive = np.random.default_rng(0), Archive(300, objectives)

    def generation(count: int, share_behind: float) -> Population:
        points = np.abs(random.normal(size=(count, objectives)))
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        behind = np.flatnonzero(random.random(count) < share_behind)
        if len(behind):
            points[behind] = 1.001 * archive.costs[random.integers(len(archive), size=len(behind))]
        return Population(np.zeros((count, 300), np.uint16), points)

    while len(archive) < members:
        archive.add(generation(1000, 0))
    offers = [generation(500, 0.9) for _ in range(20)]
    started = time.perf_counter()
    for offer in offers:
        archive.add(offer)
    return f"| {objectives} | {members:,} | {1e6 * (time.perf_counter() - started) / 10_000:.1f} |"


def main() -> None:
    print("| cities | population | births | objectives | µs per birth | ns per city | front | peak MB |")
    print("|--:|--:|--:|---|--:|--:|--:|--:|")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for row in pool.imap(run, JOBS):
            print(row, flush=True)
    print("\n| objectives | members | µs per point offered |\n|--:|--:|--:|")
    for objectives in (2, 3, 5, 8):
        for members in (10_000, 100_000):
            print(archive_row(objectives, members), flush=True)


if __name__ == "__main__":
    main()
