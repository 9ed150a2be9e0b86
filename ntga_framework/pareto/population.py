"""Evaluated genomes."""

from __future__ import annotations

import numpy as np

from ntga_framework.kernels.arrays import Costs, Floats, Genomes, Indices
from ntga_framework.kernels.jit import bare_kernel
from ntga_framework.kernels.simd import copy_row, prefetch
from ntga_framework.kernels.sorting import lexicographic_order
from ntga_framework.pareto import ranking, three_objectives


class Ranking:
    """How rows of costs compare. Each property is worked out when first asked for."""

    _order: Indices | None = None
    _ranks: Indices | None = None
    _crowding: Floats | None = None

    def __init__(self, costs: Costs) -> None:
        self.costs = costs

    @staticmethod
    def of(*parts: Ranking) -> Ranking:
        """The ranking of several populations together, their rows counted on from one to the next."""
        return Ranking(np.concatenate([part.costs for part in parts]))

    def __len__(self) -> int:
        return len(self.costs)

    @property
    def order(self) -> Indices:
        """The rows sorted by their costs."""
        if self._order is None:
            self._order = lexicographic_order(self.costs)
        return self._order

    @property
    def ranks(self) -> Indices:
        """Each row's front, from 0 for the non-dominated."""
        if self._ranks is None and self.costs.shape[1] == 3 and len(self) <= three_objectives.MOST_ROWS:
            self._ranks, self._crowding = three_objectives.ranks_and_crowding(self.costs, self.order)
        if self._ranks is None:
            self._ranks = ranking.ranks(self.costs, self.order)
        return self._ranks

    @property
    def crowding(self) -> Floats:
        """Each row's crowding distance within its front."""
        ranks = self.ranks
        if self._crowding is None:
            self._crowding = ranking.crowding(self.costs, self.order, ranks)
        return self._crowding

    def best(self, count: int) -> Indices:
        """The `count` best rows: whole fronts in order, then the least crowded of the next."""
        return ranking.best(self.ranks, self.crowding, self.order, count)


class Population(Ranking):
    """Row i of `costs` belongs to row i of `genomes`."""

    def __init__(self, genomes: Genomes, costs: Costs) -> None:
        self.genomes = genomes
        self.costs = costs

    def take(self, rows: Indices) -> Population:
        """A copy of some rows."""
        return Population(self.genomes.take(rows, axis=0), self.costs.take(rows, axis=0))

    @staticmethod
    def joined(*parts: Population) -> Population:
        return Population(
            np.concatenate([p.genomes for p in parts]), np.concatenate([p.costs for p in parts])
        )


def gather(first: Population, second: Population, picked: Indices) -> Population:
    """Rows of two populations, counted as if the second followed the first."""
    if _is_run(picked, len(first.costs), len(second.costs)):
        return second
    return gather_rows(first, second.genomes, second.costs, np.arange(len(second)), picked)


@bare_kernel
def _is_run(picked: Indices, start: int, count: int) -> bool:
    same = len(picked) == count
    for i in range(len(picked)):
        same &= picked[i] == start + i
    return same


def gather_rows(
    first: Population, genomes: Genomes, costs: Costs, slots: Indices, picked: Indices
) -> Population:
    """As `gather`, where the second's genome for row i of `costs` is row `slots[i]` of `genomes`."""
    count = len(picked)  # NumPy allocates, since an array that a kernel returns costs a microsecond more
    new = Population(np.empty((count, genomes.shape[1]), genomes.dtype), np.empty((count, costs.shape[1])))
    _copy_picked(first.genomes, first.costs, genomes, costs, slots, picked, new.genomes, new.costs)
    return new


@bare_kernel
def _copy_picked(
    genomes: Genomes,
    costs: Costs,
    more_genomes: Genomes,
    more_costs: Costs,
    slots: Indices,
    picked: Indices,
    new_genomes: Genomes,
    new_costs: Costs,
) -> None:
    size = genomes.shape[1]
    for row, index in enumerate(picked):
        coming = picked[min(row + 3, len(picked) - 1)] - len(costs)
        for gene in range(0, min(size, 512) if coming >= 0 else 0, 32):
            prefetch(more_genomes, slots[coming] * size + gene)
        if index < len(costs):
            copy_row(genomes, index, new_genomes, row)
            copy_row(costs, index, new_costs, row)
        else:
            copy_row(more_genomes, slots[index - len(costs)], new_genomes, row)
            copy_row(more_costs, index - len(costs), new_costs, row)
