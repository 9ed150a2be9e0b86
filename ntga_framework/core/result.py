"""What a run found."""

from __future__ import annotations

import importlib.metadata
import os
import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ntga_framework import __version__
from ntga_framework.core.arrays import Genomes
from ntga_framework.core.exact import exact_front
from ntga_framework.core.history import History, Sample
from ntga_framework.core.measures import Measures, measure
from ntga_framework.core.problem import Bounds, Layout, TourProblem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ntga_framework.choice import Choice
    from ntga_framework.core.budget import Budget
    from ntga_framework.core.search import Search


@dataclass(frozen=True, eq=False)
class Result:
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
    def of(cls, search: Search, budget: Budget, status: str, seconds: float, history: History) -> Result:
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

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes a run folder. A run that is already there moves to its `.replaced` subfolder."""
        from ntga_framework.runs.folder import write_result
        from ntga_framework.runs.place import move_aside

        move_aside(Path(folder), whole=True)
        write_result(self, Path(folder))

    @staticmethod
    def load(folder: str | os.PathLike[str]) -> Result:
        """Reads a run folder."""
        from ntga_framework.runs.folder import read_result

        return read_result(Path(folder))

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draws the front, and saves the figure if given a path."""
        from ntga_framework.plots import front, saving

        figure = front.front_figure(self)
        if path is not None:
            saving.save_figure(figure, Path(path))
        return figure

    def pick(
        self,
        weights: Mapping[str, float] | Sequence[float] | None = None,
        limits: Mapping[str, float] | None = None,
        *,
        scaled: bool = False,
    ) -> Choice:
        """One point within `limits`: the best for `weights`, or else the knee."""
        from ntga_framework.choice import pick

        return pick(self, weights, limits, scaled=scaled)


def _from_first_city(tours: Genomes) -> Genomes:
    for tour, start in zip(tours, tours.argmin(axis=1).tolist(), strict=True):
        tour[:] = np.concatenate([tour[start:], tour[:start]])
    return tours
