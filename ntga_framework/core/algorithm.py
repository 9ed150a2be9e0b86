"""An algorithm: one component of each kind, and the few settings they share."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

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

    def __post_init__(self) -> None:
        convert("archive.cumulative", self.cumulative, bool)
        object.__setattr__(self, "max_points", convert("archive.max_points", self.max_points, int | None))
        if self.max_points is not None:
            require_range("archive.max_points", self.max_points, 1)


@dataclass(frozen=True)
class Algorithm:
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
            "archive": dataclasses.asdict(self.archive),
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
        limits.require_size(problem.size, objectives, problem.name)
        if self.archive.max_points is not None and self.archive.max_points < objectives:
            raise ConfigError(f"archive.max_points must be at least {objectives}, to keep every extreme.")
        for component in self.components():
            component.check(problem, self)
        # Parents, children, survivors and the archive's first rows exist at once.
        needed = 4 * self.population * (2 * problem.size + 8 * objectives + 64)
        needed += sum(component.memory_needed(problem, self) for component in self.components())
        limits.require_memory(needed, f"a population of {self.population:,} on {problem.name}")
