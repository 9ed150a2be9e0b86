"""The roles that a component can play.

A component is a frozen dataclass of parameters, checked in `__post_init__`. It handles a whole generation
per call and keeps nothing between calls: what must last goes in `search.memory`, and so into checkpoints.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from ntga_framework.system.errors import require_range

if TYPE_CHECKING:
    from ntga_framework.core.algorithm import Algorithm
    from ntga_framework.core.problem import Problem
    from ntga_framework.core.search import Search
    from ntga_framework.kernels.arrays import Floats, Genomes, Indices
    from ntga_framework.pareto.population import Population


@dataclass(frozen=True)
class Component:
    kind: ClassVar[str]

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        """Raises ConfigError, with the reason, if this component cannot work in that run."""

    def memory_needed(self, problem: Problem, algorithm: Algorithm) -> int:
        """Roughly the bytes that this component will allocate, if they are many."""
        return 0


@dataclass(frozen=True)
class Instance(Component, ABC):
    """Where a problem comes from: a generator, or files."""

    kind: ClassVar[str] = "instance"

    @abstractmethod
    def load(self) -> Problem: ...


@dataclass(frozen=True)
class Start(Component, ABC):
    kind: ClassVar[str] = "start"

    @abstractmethod
    def create(self, count: int, search: Search) -> Genomes:
        """`count` genomes for a first population."""


@dataclass(frozen=True)
class Operator(Component):
    """A component that is applied to each candidate with probability `rate`."""

    rate: float = 1.0

    def __post_init__(self) -> None:
        require_range(f"{self.kind}.rate", self.rate, 0, 1)


@dataclass(frozen=True)
class Crossover(Operator, ABC):
    kind: ClassVar[str] = "crossover"
    rate: float = 0.6

    @abstractmethod
    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        """For each of `rows`, replaces the parents in `row` and `row + 1` by their two children."""


@dataclass(frozen=True)
class Mutation(Operator, ABC):
    kind: ClassVar[str] = "mutation"
    rate: float = 0.005

    @abstractmethod
    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        """Changes each of the given rows in place."""


@dataclass(frozen=True)
class LocalSearch(Operator, ABC):
    kind: ClassVar[str] = "local_search"
    rate: float = 0.1

    @abstractmethod
    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        """Lowers, in place, the sum of the costs of `rows[i]` weighted by `weights[i]`; never raises it."""


@dataclass(frozen=True)
class Selection(Component, ABC):
    kind: ClassVar[str] = "selection"

    @abstractmethod
    def select(self, population: Population, count: int, search: Search) -> Indices:
        """`count` parents, each at an even place mating with the next.

        Index `len(population) + i` stands for member i of `search.archive`.
        """


@dataclass(frozen=True)
class Scheduler(Component, ABC):
    kind: ClassVar[str] = "scheduler"

    @abstractmethod
    def current(self, primary: Selection, search: Search) -> Selection:
        """The selection in force for this generation: `primary` or another."""


@dataclass(frozen=True)
class Survival(Component, ABC):
    kind: ClassVar[str] = "survival"
    elitist: ClassVar[bool] = True
    """Whether a parent can outlive its children."""

    @abstractmethod
    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        """At most `size` who stay. Index `len(parents) + i` stands for child i."""


@dataclass(frozen=True)
class Topology(Component, ABC):
    """Owns `search.populations`, says who breeds with whom, and feeds the archive."""

    kind: ClassVar[str] = "topology"

    @abstractmethod
    def begin(self, search: Search) -> None:
        """Creates the first populations and publishes them."""

    @abstractmethod
    def step(self, search: Search) -> None:
        """Makes one generation, of at least one birth. A run can stop only between two steps."""

    def default_births(self, problem: Problem) -> int:
        """The budget of a run that is given none: the paper's formula."""
        return 7_000_000 + 30_000 * problem.size


KINDS: dict[str, type[Component]] = {
    role.kind: role
    for role in (Instance, Topology, Start, Selection, Scheduler, Crossover, Mutation, LocalSearch, Survival)
}
