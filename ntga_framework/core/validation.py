"""Checks what outside code hands back, because kernels do not check bounds."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterable, Sized
from typing import TYPE_CHECKING, Any

import numpy as np

from ntga_framework.core.registry import name_of
from ntga_framework.kernels.arrays import GENE, Costs, Genomes, Indices
from ntga_framework.kernels.jit import kernel
from ntga_framework.pareto.population import Population
from ntga_framework.system.errors import NtgaError, PluginError

if TYPE_CHECKING:
    from ntga_framework.core.algorithm import Algorithm
    from ntga_framework.core.interfaces import Component
    from ntga_framework.core.problem import Problem


def _is_plugin(thing: object) -> bool:
    return not type(thing).__module__.startswith("ntga_framework.")


def _title(component: Component) -> str:
    return f"The {component.kind} '{name_of(component)}'"


class Validator:
    """A run made only of built-in parts skips the checks: the tests hold those to the same contract."""

    def __init__(self, problem: Problem, algorithm: Algorithm) -> None:
        self._problem = problem
        self._topology = algorithm.topology
        self._foreign_problem = _is_plugin(problem)
        self._foreign_topology = _is_plugin(algorithm.topology)
        self._checking = self._foreign_problem or any(map(_is_plugin, algorithm.components()))

    def call(self, component: Component, method: Callable[..., Any], *arguments: Any) -> Any:
        """Calls a component, and names it if it is a plugin that fails."""
        try:
            return method(*arguments)
        except Exception as error:
            if isinstance(error, NtgaError | MemoryError) or not _is_plugin(component):
                raise
            frames = traceback.extract_tb(error.__traceback__)
            place = f" at {frames[1].filename}, line {frames[1].lineno}" if len(frames) > 1 else ""
            raise PluginError(
                f"{_title(component)} failed{place}. {type(error).__name__}: {error}"
            ) from error

    def change(
        self, operator: Component, method: Callable[..., None], genomes: Genomes, rows: Indices, *rest: Any
    ) -> None:
        """Applies an operator that works in place."""
        if not len(rows):
            return
        if not self._checking:
            method(genomes, rows, *rest)
            return
        self.genomes(self._topology, genomes, len(genomes))
        rows = self.indices(self._topology, rows, (genomes,), 1, len(rows))
        if self.call(operator, method, genomes, rows, *rest) is not None:
            raise PluginError(f"{_title(operator)} returned a value. It must change `genomes` in place.")
        self.genomes(operator, genomes, len(genomes))

    def genomes(self, maker: Component, genomes: Any, count: int) -> Genomes:
        if not self._checking:
            return genomes
        genomes, size = np.asarray(genomes), self._problem.size
        if genomes.shape != (count, size) or genomes.dtype.kind not in "iu":
            raise PluginError(
                f"{_title(maker)} must give {count} rows of {size} whole numbers, "
                f"not {genomes.dtype} of shape {genomes.shape}."
            )
        genes = np.ascontiguousarray(
            genomes if genomes.dtype == GENE else genomes.astype(int).clip(-1, size), GENE
        )
        row = first_non_permutation(genes)
        if row >= 0:
            shown = np.array2string(genomes[row], threshold=20)
            raise PluginError(
                f"{_title(maker)} made a row that is not a permutation of 0..{size - 1}: {shown}"
            )
        return genes

    def indices(
        self, chooser: Component, picked: Any, among: Iterable[Sized], fewest: int, most: int
    ) -> Indices:
        if not self._checking:
            return picked
        picked, limit = np.asarray(picked), sum(map(len, among))
        if picked.ndim != 1 or picked.dtype.kind not in "iu" or not fewest <= len(picked) <= most:
            wanted = most if fewest == most else f"{fewest} to {most}"
            raise PluginError(
                f"{_title(chooser)} must give {wanted} indices, not {picked.dtype} of shape {picked.shape}."
            )
        if picked.min() < 0 or picked.max() >= limit:
            raise PluginError(f"{_title(chooser)} gave an index outside 0..{limit - 1}.")
        return np.ascontiguousarray(picked, np.int64)

    def costs(self, genomes: Genomes) -> Costs:
        """Evaluates the rows."""
        problem = self._problem
        if not self._foreign_problem:
            return problem.evaluate(genomes)
        costs = np.ascontiguousarray(problem.evaluate(genomes.copy()), np.float64)
        shape = (len(genomes), len(problem.objectives))
        if costs.shape != shape or not np.isfinite(costs).all():
            raise PluginError(f"The problem '{problem.name}' must give finite costs of shape {shape}.")
        return costs

    def rescore(self, genomes: Genomes, rows: Indices, costs: Costs) -> None:
        if not self._foreign_problem:
            self._problem.rescore(genomes, rows, costs)
        elif len(rows):
            costs[rows] = self.costs(genomes.take(rows, axis=0))

    def population(self, population: Population) -> Population:
        """Checks a population that the topology hands in."""
        if not self._foreign_topology:
            return population
        genomes = self.genomes(self._topology, population.genomes, len(population))
        costs = np.ascontiguousarray(population.costs, np.float64)
        if costs.shape[1:] != (len(self._problem.objectives),) or not np.isfinite(costs).all():
            raise PluginError(f"{_title(self._topology)} holds costs that do not fit the problem.")
        return (
            population
            if genomes is population.genomes and costs is population.costs
            else Population(genomes, costs)
        )


@kernel
def first_non_permutation(genomes: Genomes) -> int:
    """The first row that is no permutation, or -1."""
    seen_in = np.full(genomes.shape[1], -1)
    for row in range(len(genomes)):
        for gene in genomes[row]:
            if gene >= len(seen_in) or seen_in[gene] == row:
                return row
            seen_in[gene] = row
    return -1
