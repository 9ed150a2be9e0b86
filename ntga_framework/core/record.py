"""What a run found."""

from __future__ import annotations

import importlib.metadata
import platform
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ntga_framework import __version__
from ntga_framework.core.budget import Budget
from ntga_framework.core.history import History, Sample
from ntga_framework.core.interfaces import View
from ntga_framework.core.problem import Bounds, Layout, overrides, signs_of
from ntga_framework.core.search import Search
from ntga_framework.encodings.encoding import Solution
from ntga_framework.encodings.permutation import Permutation
from ntga_framework.kernels.arrays import GENE, Genomes, Indices
from ntga_framework.pareto.exact_front import exact_front
from ntga_framework.pareto.measures import Measures, measure
from ntga_framework.pareto.population import Population
from ntga_framework.pareto.subset_selection import most_hypervolume


@dataclass(frozen=True, eq=False)
class Record:
    """Plain data, which storage, plots and reports take. `Result` adds what a user does with it."""

    algo: str
    instance: str
    seed: int
    status: str
    """`finished`, `interrupted`, or `infeasible` if it finished without a feasible solution."""
    births: int
    seconds: float
    measures: Measures
    objectives: tuple[str, ...]
    labels: tuple[str, ...] = field(repr=False)
    front: np.ndarray = field(repr=False)
    """One row of objectives per point, the best in the first on top. Floats, int64, or larger integers."""
    tours: Genomes = field(repr=False)
    """Row i is the permutation behind point i, as indices into `labels`. Other encodings have none."""
    history: tuple[Sample, ...] = field(repr=False)
    bounds: Bounds = field(repr=False)
    layouts: tuple[Layout | None, ...] = field(repr=False)
    config: dict[str, Any] = field(repr=False)
    """What decides the search: the algorithm's spec, `seed`, `budget`, and a digest of `initial`."""
    instance_digest: str = field(repr=False)
    versions: dict[str, str] = field(repr=False)
    maximise: tuple[str, ...] = ()
    evaluations: int | None = None
    message: str = field(default="", repr=False)
    """If the front is empty, what the nearest miss breaks."""
    view: View | None = field(default=None, repr=False)
    encoding: str = field(default="", repr=False)
    """Tells whether another problem's genomes mean the same. It is empty for a permutation."""
    encoded: Genomes | None = field(default=None, repr=False)
    """The genomes, where they are not `tours`."""
    decoded: Sequence[Solution] | None = field(default=None, repr=False)
    """The solutions, where they are not `tours`."""

    @property
    def genomes(self) -> Genomes:
        return self.tours if self.encoded is None else self.encoded

    @cached_property
    def solutions(self) -> Sequence[Solution]:
        """Element i is the solution of row i of `front`, as the function was given it."""
        return list(self.tours.astype(np.int64)) if self.decoded is None else self.decoded

    @property
    def signs(self) -> Indices:
        """-1 for each objective that is maximised and 1 for the others, so `front * signs` is minimised."""
        return signs_of(self.objectives, self.maximise)

    @classmethod
    def of(cls, search: Search, budget: Budget, status: str, seconds: float, history: History) -> Self:
        problem, signs = search.problem, search.evaluator.signs
        members, front = _front(search)
        genomes, order = problem.canonical(members.genomes), isinstance(problem.encoding, Permutation)
        measures = measure(search.bounds.normalise(members.costs), search.births)
        earlier = [sample for sample in history.samples if sample.births < search.births]
        return cls(
            algo=search.algorithm.name,
            instance=problem.name,
            seed=search.seed,
            status="infeasible" if status == "finished" and not len(front) else status,
            births=search.births,
            seconds=seconds,
            measures=measures,
            objectives=tuple(problem.objectives),
            labels=problem.labels,
            front=front,
            tours=_labelled(genomes, len(problem.labels))
            if order
            else np.empty((0, len(problem.labels)), GENE),
            history=(*earlier, Sample(search.births, seconds, measures)),
            bounds=Bounds(*(ends * signs + problem.origin() for ends in search.bounds)),
            layouts=problem.layouts,
            config={
                **search.algorithm.spec(),
                "seed": search.seed,
                "budget": budget.spec(),
                **search.warm_start,
            },
            instance_digest=search.digest(),
            versions={
                "ntga_framework": __version__,
                "python": platform.python_version(),
                **{name: importlib.metadata.version(name) for name in ("numpy", "numba", "moocore")},
            },
            maximise=tuple(problem.maximise),
            evaluations=search.evaluator.count,
            message="" if len(front) else _why_infeasible(search),
            view=problem.view(genomes) if len(front) and overrides(problem, "view") else None,
            encoding="" if order else repr(problem.encoding),
            encoded=None if order else genomes,
            decoded=None
            if order and not overrides(problem, "solution")
            else list(map(problem.solution, genomes)),
        )


def _labelled(genomes: Genomes, labels: int) -> Genomes:
    """Without the genes past the last label, which serve only the search: an open route has one."""
    return genomes if genomes.shape[1] == labels else genomes[genomes < labels].reshape(-1, labels)


def _front(search: Search) -> tuple[Population, np.ndarray]:
    """The members to report, and their exact objectives."""
    archive, settings, evaluator = search.archive, search.algorithm.archive, search.evaluator
    rows = np.flatnonzero(evaluator.feasible(archive.costs))
    if settings.max_points:
        rows = rows[most_hypervolume(archive.costs[rows], settings.max_points, search.bounds.nadir)]
    members = archive.members(rows)
    values = evaluator.reported(members)
    kept = exact_front(values * evaluator.signs.astype(int), members.costs)
    return (
        (members, values)
        if np.array_equal(kept, np.arange(len(rows)))
        else (members.take(kept), values[kept])
    )


def _why_infeasible(search: Search) -> str:
    problem, values = search.problem, search.evaluator.nearest_miss[1:]
    if problem.infeasibility:
        return problem.infeasibility
    excess = zip(problem.constraints, values[len(problem.objectives) :], strict=False)
    broken = " and ".join(f"'{name}' by {value:.6g}" for name, value in excess if value > 0)
    usual = f"The nearest miss breaks {broken}." if broken else "Every one had a value that is not finite."
    own = problem.explain(problem.canonical(search.archive.members().genomes)[0])
    return f"No feasible solution was found. {own or usual}"


def without_solutions(record: Record) -> Record:
    """The front and its figures, which are small and need no plugin, for another process."""
    return replace(record, tours=record.tours[:0], encoded=None, decoded=None, view=None)
