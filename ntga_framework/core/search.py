"""The state of one run, and the steps that topologies compose."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ntga_framework.core.clones import remove_clones
from ntga_framework.core.parameters import convert
from ntga_framework.core.problem import Bounds
from ntga_framework.core.validation import Validator
from ntga_framework.kernels.jit import bare_kernel
from ntga_framework.kernels.rng import Rng
from ntga_framework.pareto.archive import Archive
from ntga_framework.pareto.population import Population, gather
from ntga_framework.system.errors import require_range

if TYPE_CHECKING:
    from ntga_framework.core.algorithm import Algorithm
    from ntga_framework.core.interfaces import Selection, Survival
    from ntga_framework.core.problem import Problem
    from ntga_framework.kernels.arrays import Costs, Floats, Genomes, Indices

T = TypeVar("T")


class Search:
    """Everything that changes during a run. Components get it as their last argument."""

    def __init__(self, problem: Problem, algorithm: Algorithm, seed: int) -> None:
        self.seed: int = convert("seed", seed, int)
        require_range("seed", self.seed, 0)
        algorithm.check(problem)
        self.problem = problem
        self.algorithm = algorithm
        self.rng = Rng(self.seed)
        self.archive = Archive(problem.size, len(problem.objectives), algorithm.archive.max_points)
        self.populations: list[Population] = []
        self.memory: dict[str, np.ndarray] = {}
        """Numeric arrays that components keep between generations. Checkpoints hold them."""
        self.births = 0
        self.generation = 0
        self._derived: dict[Hashable, Any] = {}
        self._validator = Validator(problem, algorithm)

    @property
    def bounds(self) -> Bounds:
        """The problem's bounds, or those taken from the first population."""
        return self.problem.bounds or Bounds(*self.memory["bounds"])

    def derived(self, key: Hashable, build: Callable[[], T]) -> T:
        """Builds once what follows from the problem alone, such as neighbour lists. Never saved."""
        if key not in self._derived:
            self._derived[key] = build()
        return self._derived[key]

    def create(self, count: int) -> Population:
        """A first population."""
        start = self.algorithm.start
        genomes = self._validator.genomes(
            start, self._validator.call(start, start.create, count, self), count
        )
        self.prevent_clones(genomes)
        return self.evaluate(genomes)

    def breed(self, population: Population, count: int, selection: Selection | None = None) -> Population:
        """`count` evaluated children: the paper's evolutionary process."""
        parents = self.select(population, count + count % 2, selection)
        crossed = self.cross(parents.genomes)
        children, costs = parents.genomes, parents.costs
        if count % 2:
            children, costs = children[:count], costs[:count]
        mutated = self.rng.chosen(count, self.algorithm.mutation.rate)
        self.mutate(children, mutated)
        if self.algorithm.local_search.rate:
            improved = self.rng.chosen(count, self.algorithm.local_search.rate)
            self.improve(children, improved, self.weights_towards(costs[improved]))
            mutated = np.concatenate([mutated, improved])
        clones = self.prevent_clones(children)
        self._validator.rescore(children, _changed(count, crossed, mutated, clones), costs)
        self.births += count
        return Population(children, costs)

    def select(self, population: Population, count: int, selection: Selection | None = None) -> Population:
        """Copies of `count` parents, by the given selection or the one that the scheduler puts in force."""
        population = self._validator.population(population)
        selection = selection or self.algorithm.scheduler.current(self.algorithm.selection, self)
        picked = self._validator.call(selection, selection.select, population, count, self)
        picked = self._validator.indices(selection, picked, (population, self.archive), count, count)
        return self.archive.gather(population, picked)

    def cross(self, genomes: Genomes) -> Indices:
        """Recombines consecutive rows in place at the crossover's rate, and returns the first of each."""
        crossover = self.algorithm.crossover
        rows = self.rng.chosen(len(genomes) // 2, crossover.rate, 2)
        self._validator.change(crossover, crossover.recombine, genomes, rows, self)
        return rows

    def mutate(self, genomes: Genomes, rows: Indices) -> None:
        mutation = self.algorithm.mutation
        self._validator.change(mutation, mutation.mutate, genomes, rows, self)

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats) -> None:
        local_search = self.algorithm.local_search
        self._validator.change(local_search, local_search.improve, genomes, rows, weights, self)

    def prevent_clones(self, genomes: Genomes) -> Indices:
        """Mutates the rows that repeat another, if the algorithm prevents clones, and returns them."""
        if not self.algorithm.prevent_clones:
            return np.empty(0, np.int64)
        return remove_clones(genomes, lambda rows: self.mutate(genomes, rows))

    def weights_towards(self, costs: Costs) -> Floats:
        """For each row, weights that lean on the objectives in which it is already good."""
        best, worst = self.archive.extent()
        span = np.where(
            worst > best, worst - best, np.maximum(self.bounds.nadir - self.bounds.perfect, 1e-300)
        )
        jitter = 0.05 * self.rng.random(costs.size).reshape(costs.shape) ** 3
        weights = (1 - np.clip((costs - best) / span, 0, 1) + jitter + 1e-6) * (span.min() / span)
        return weights / weights.sum(axis=1, keepdims=True)

    def evaluate(self, genomes: Genomes) -> Population:
        """Scores the rows and counts a birth for each."""
        genomes = self._validator.genomes(self.algorithm.topology, genomes, len(genomes))
        costs = self._validator.costs(genomes)
        if self.problem.bounds is None and "bounds" not in self.memory:
            best, worst = costs.min(axis=0), costs.max(axis=0)
            margin = np.where(worst > best, worst - best, 1.0)
            self.memory["bounds"] = np.array([np.where(best >= 0, 0, best - 2 * margin), worst + margin / 10])
        self.births += len(genomes)
        return Population(genomes, costs)

    def survive(
        self, parents: Population, children: Population, size: int, survival: Survival | None = None
    ) -> Population:
        """Who stays, by the given rule or the algorithm's."""
        parents, children = self._validator.population(parents), self._validator.population(children)
        survival = survival or self.algorithm.survival
        kept = self._validator.call(survival, survival.survivors, parents, children, size, self)
        kept = self._validator.indices(survival, kept, (parents, children), 1, size)
        return gather(parents, children, kept)

    def evolve(self, parents: Population, size: int, selection: Selection | None = None) -> Population:
        """The next generation of a population: breeds `size` children, and keeps `size` survivors."""
        return self.survive(parents, self.breed(parents, size, selection), size)

    def populate(self, *sizes: int) -> None:
        """Creates a first population of each size, and publishes them."""
        self.populations = [self.create(size) for size in sizes]
        self.publish(*self.populations)

    def publish(self, *populations: Population) -> None:
        """Offers the populations to the archive, which is the run's result."""
        if not self.algorithm.archive.cumulative:
            self.archive.clear()
        for population in populations:
            self.archive.add(self._validator.population(population))

    def state(self) -> dict[str, np.ndarray]:
        """All that a resumed run needs, as numeric arrays. They are views: write them out at once."""
        state = {
            "rng": self.rng.state,
            "counts": np.array([self.births, self.generation, len(self.populations)]),
        }
        state |= {f"archive.{key}": array for key, array in self.archive.state().items()}
        state |= {f"memory.{key}": array for key, array in self.memory.items()}
        for number, population in enumerate(self.populations):
            state |= {f"genomes.{number}": population.genomes, f"costs.{number}": population.costs}
        return state

    def restore(self, state: Mapping[str, np.ndarray]) -> None:
        """Puts a new search where `state` was taken."""

        def under(prefix: str) -> dict[str, np.ndarray]:
            return {key.removeprefix(prefix): np.array(state[key]) for key in state if key.startswith(prefix)}

        self.rng.state[:] = state["rng"]
        self.births, self.generation, populations = map(int, state["counts"])
        self.archive.restore(under("archive."))
        self.memory = under("memory.")
        genomes, costs = under("genomes."), under("costs.")
        self.populations = [Population(genomes[str(n)], costs[str(n)]) for n in range(populations)]


def _changed(count: int, crossed: Indices, mutated: Indices, clones: Indices) -> Indices:
    """The children that an operator touched. The others are copies, and keep their parents' costs."""
    rows = np.zeros(count + 1, np.int64)
    return rows[: _list_changed(crossed, mutated, clones, rows)]


@bare_kernel
def _list_changed(crossed: Indices, mutated: Indices, clones: Indices, rows: Indices) -> int:
    """Flags the children in `rows`, then lists them over the flags that it has read."""
    for row in crossed:
        rows[np.uint64(row)] = rows[np.uint64(row + 1)] = 1
    for row in mutated:
        rows[row] = 1
    for row in clones:
        rows[row] = 1
    found = 0
    for row in range(len(rows) - 1):
        touched, rows[np.uint64(found)] = rows[row], row
        found += touched
    return found
