"""NSGA-II in pymoo and pymoors, set up as the `nsga2` preset is and given every advantage we have.

Both get our compiled batch evaluation, a population of 500, order crossover at 0.8 and swap mutation at
0.1, with their duplicate removal off.
"""

import time

import numpy as np
import pymoors
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from ntga_framework.core.problem import Problem
from ntga_framework.kernels.arrays import GENE, Costs

POPULATION, CROSSOVER, MUTATION = 500, 0.8, 0.1


class _Wrapped(PymooProblem):
    def __init__(self, problem: Problem) -> None:
        super().__init__(n_var=problem.size, n_obj=len(problem.objectives), xl=0, xu=problem.size - 1)
        self.problem = problem

    def _evaluate(self, x: np.ndarray, out: dict[str, Costs], *_: object, **__: object) -> None:
        out["F"] = self.problem.evaluate(np.ascontiguousarray(x, GENE))


class _Swap(Mutation):
    """pymoo has no swap mutation. This one is vectorised; pymoo applies the rate."""

    def _do(
        self, problem: object, x: np.ndarray, random_state: np.random.Generator, **_: object
    ) -> np.ndarray:
        rows, (a, b), swapped = (
            np.arange(len(x)),
            random_state.integers(x.shape[1], size=(2, len(x))),
            x.copy(),
        )
        swapped[rows, a], swapped[rows, b] = x[rows, b], x[rows, a]
        return swapped


def _pymoo(problem: Problem, seed: int) -> NSGA2:
    algorithm = NSGA2(
        pop_size=POPULATION,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(prob=CROSSOVER),
        mutation=_Swap(prob=MUTATION),
        eliminate_duplicates=False,
    )
    return algorithm.setup(_Wrapped(problem), termination=("n_gen", 10**9), seed=seed)


def pymoo_seconds_per_birth(problem: Problem, generations: int, seed: int) -> float:
    algorithm = _pymoo(problem, seed)
    algorithm.next()
    algorithm.next()
    started = time.perf_counter()
    for _ in range(generations):
        algorithm.next()
    return (time.perf_counter() - started) / (generations * POPULATION)


def pymoors_seconds_per_birth(problem: Problem, generations: int, seed: int) -> float:
    """pymoors evaluates parents again, so its births are generations x offspring, not rows evaluated."""
    calls: list[float] = []

    def fitness(genes: np.ndarray) -> Costs:
        calls.append(time.perf_counter())
        return problem.evaluate(np.ascontiguousarray(genes, GENE))

    warm_up = 2
    pymoors.Nsga2(
        sampler=pymoors.PermutationSampling(),
        crossover=pymoors.OrderCrossover(),
        mutation=pymoors.SwapMutation(),
        fitness_fn=fitness,
        num_vars=problem.size,
        population_size=POPULATION,
        num_offsprings=POPULATION,
        num_iterations=generations + warm_up,
        mutation_rate=MUTATION,
        crossover_rate=CROSSOVER,
        duplicates_cleaner=None,
        verbose=False,
        seed=seed,
    ).run()
    return (calls[-1] - calls[-1 - generations]) / (generations * POPULATION)
