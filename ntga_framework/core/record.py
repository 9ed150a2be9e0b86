"""What a run found."""

from __future__ import annotations

import importlib.metadata
import platform
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from ntga_framework import __version__
from ntga_framework.core.budget import Budget
from ntga_framework.core.history import History, Sample
from ntga_framework.core.problem import Bounds, Layout, TourProblem
from ntga_framework.core.search import Search
from ntga_framework.kernels.arrays import Genomes
from ntga_framework.pareto.exact_front import exact_front
from ntga_framework.pareto.measures import Measures, measure


@dataclass(frozen=True, eq=False)
class Record:
    """Plain data, which storage, plots and reports take. `Result` adds what a user does with it."""

    algo: str
    instance: str
    seed: int
    status: str
    """`finished` or `interrupted`."""
    births: int
    seconds: float
    measures: Measures
    objectives: tuple[str, ...]
    labels: tuple[str, ...] = field(repr=False)
    front: np.ndarray = field(repr=False)
    """One row of costs per point, sorted. Floats, or int64, or Python integers where those overflow."""
    tours: Genomes = field(repr=False)
    """Row i is the permutation behind point i, as indices into `labels`. A tour starts at city 0."""
    history: tuple[Sample, ...] = field(repr=False)
    bounds: Bounds = field(repr=False)
    layouts: tuple[Layout | None, ...] = field(repr=False)
    config: dict[str, Any] = field(repr=False)
    """Everything that decides the search: the algorithm's spec, `seed` and `budget`."""
    instance_digest: str = field(repr=False)
    versions: dict[str, str] = field(repr=False)

    @classmethod
    def of(cls, search: Search, budget: Budget, status: str, seconds: float, history: History) -> Self:
        problem, members = search.problem, search.archive.members()
        costs = problem.exact_costs(members.genomes)
        kept = exact_front(costs, members.costs)
        measures = measure(search.bounds.normalise(members.costs[kept]), search.births)
        tours = isinstance(problem, TourProblem)
        earlier = [sample for sample in history.samples if sample.births < search.births]
        return cls(
            algo=search.algorithm.name,
            instance=problem.name,
            seed=search.seed,
            status=status,
            births=search.births,
            seconds=seconds,
            measures=measures,
            objectives=problem.objectives,
            labels=problem.labels,
            front=costs[kept],
            tours=_from_first_city(members.genomes[kept]) if tours else members.genomes[kept],
            history=(*earlier, Sample(search.births, seconds, measures)),
            bounds=Bounds(search.bounds.perfect + problem.origin(), search.bounds.nadir + problem.origin()),
            layouts=problem.layouts,
            config={
                **search.algorithm.spec(),
                "seed": search.seed,
                "budget": {"births": budget.births, "seconds": budget.seconds},
            },
            instance_digest=problem.digest(),
            versions={
                "ntga_framework": __version__,
                "python": platform.python_version(),
                **{name: importlib.metadata.version(name) for name in ("numpy", "numba", "moocore")},
            },
        )


def _from_first_city(tours: Genomes) -> Genomes:
    for tour, start in zip(tours, tours.argmin(axis=1).tolist(), strict=True):
        tour[:] = np.concatenate([tour[start:], tour[:start]])
    return tours
