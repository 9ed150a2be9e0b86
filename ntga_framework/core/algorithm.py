"""An algorithm: one component of each kind, and the few settings they share."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ntga_framework.core import registry
from ntga_framework.core.interfaces import (
    Component,
    Crossover,
    LocalSearch,
    Mutation,
    Scheduler,
    Selection,
    Start,
    Survival,
    Topology,
)
from ntga_framework.core.parameters import convert
from ntga_framework.core.problem import Problem
from ntga_framework.system import limits
from ntga_framework.system.errors import ConfigError, require_range, unknown

PARTS = ("start", "selection", "crossover", "mutation", "local_search", "survival", "scheduler", "topology")
"""In the order they are built: a part can hold components of the kinds before it."""

SETTINGS = ("population", "prevent_clones", "archive")


@dataclass(frozen=True)
class ArchiveSettings:
    cumulative: bool = True
    """Whether it keeps the best ever seen, or only the best of the current populations."""
    max_points: int | None = None
    keep: Literal["spread", "hypervolume"] = "spread"
    """Which points stay when there are more: evenly spread ones, or those with the most hypervolume."""

    def __post_init__(self) -> None:
        convert("archive.cumulative", self.cumulative, bool)
        object.__setattr__(self, "max_points", convert("archive.max_points", self.max_points, int | None))
        if self.max_points is not None:
            require_range("archive.max_points", self.max_points, 1)
        convert("archive.keep", self.keep, Literal["spread", "hypervolume"])

    @property
    def room(self) -> int | None:
        """The size during the search. Those with the most hypervolume are chosen from more, at the end."""
        return (
            self.max_points if self.keep == "spread" or not self.max_points else 4 * self.max_points + 5_000
        )

    def spec(self) -> dict[str, object]:
        """As plain data. `keep` stands only where it is set, so that the keys of format 1 stay the same."""
        return {key: value for key, value in vars(self).items() if value != "spread"}


@dataclass(frozen=True)
class Algorithm:
    """The components and settings of a run, as `search.algorithm` and a component's `check` see them."""

    name: str
    start: Start
    selection: Selection
    crossover: Crossover
    mutation: Mutation
    local_search: LocalSearch
    survival: Survival
    scheduler: Scheduler
    topology: Topology
    population: int = 500
    prevent_clones: bool = True
    archive: ArchiveSettings = dataclasses.field(default_factory=ArchiveSettings)

    def __post_init__(self) -> None:
        require_range("population", self.population, 2, limits.MAX_POPULATION)

    @classmethod
    def from_spec(cls, spec: Mapping[str, Any]) -> "Algorithm":
        """Builds from plain data with the keys `algo`, PARTS and SETTINGS. Other keys are not read."""
        parts: dict[str, Any] = {}
        for kind in PARTS:
            parts[kind] = registry.build(kind, spec[kind], parts)
        archive, keys = spec["archive"], [field.name for field in dataclasses.fields(ArchiveSettings)]
        if not isinstance(archive, Mapping):
            raise ConfigError(f"archive is a group of keys: set archive.{' or archive.'.join(keys)}.")
        for key in archive.keys() - keys:
            raise unknown("key", f"archive.{key}", (f"archive.{known}" for known in keys))
        return cls(
            name=str(spec["algo"]),
            population=convert("population", spec["population"], int),
            prevent_clones=convert("prevent_clones", spec["prevent_clones"], bool),
            archive=ArchiveSettings(**archive),
            **parts,
        )

    def spec(self) -> dict[str, Any]:
        """The plain data that builds this algorithm, with every default written out."""
        return {
            "algo": self.name,
            "population": self.population,
            "prevent_clones": self.prevent_clones,
            "archive": self.archive.spec(),
            **{kind: registry.describe(getattr(self, kind)) for kind in PARTS},
        }

    def components(self) -> Iterator[Component]:
        """Every component, those held by others included."""
        waiting = [getattr(self, kind) for kind in PARTS]
        while waiting:
            component = waiting.pop()
            yield component
            values = (getattr(component, field.name) for field in dataclasses.fields(component))
            waiting.extend(value for value in values if isinstance(value, Component))

    def check(self, problem: Problem) -> None:
        """Refuses, before any work, a run that makes no sense or cannot fit in memory."""
        objectives = len(problem.objectives)
        limits.require_objectives(objectives, problem.name)
        for name in set(problem.maximise) - set(problem.objectives):
            raise unknown("objective to maximise:", name, problem.objectives)
        for name, best, worst in zip(problem.objectives, *(problem.bounds or ((), ())), strict=False):
            if name in problem.maximise and best < worst:
                raise ConfigError(f"'{name}' is maximised, so the first of its `bounds` must be the higher.")
        if self.archive.max_points is not None and self.archive.max_points < objectives:
            raise ConfigError(f"archive.max_points must be at least {objectives}, to keep every extreme.")
        for component in self.components():
            if reason := component.misfit(problem):
                kind, name = component.kind, registry.name_of(component)
                raise ConfigError(f"{kind}={name} {reason}. Leave {kind} unset, to get one that fits.")
            component.check(problem, self)
        # Parents, children, survivors and the archive's first rows exist at once.
        needed = (
            4
            * self.population
            * (np.dtype(problem.encoding.dtype).itemsize * problem.size + 8 * objectives + 64)
        )
        needed += sum(component.memory_needed(problem, self) for component in self.components())
        limits.require_memory(needed, f"a population of {self.population:,} on {problem.name}")
