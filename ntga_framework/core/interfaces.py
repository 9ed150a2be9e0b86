"""The roles that a component can play.

A component is a frozen dataclass of parameters, checked in `__post_init__`. It handles a whole generation
per call and keeps nothing between calls: what must last goes in `search.memory`, and so into checkpoints.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from ntga_framework.encodings.encoding import Encoding, Settings, Solution, brief
from ntga_framework.encodings.permutation import Permutation
from ntga_framework.system.errors import require_range

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ntga_framework.core.algorithm import Algorithm
    from ntga_framework.core.problem import Problem
    from ntga_framework.core.search import Search
    from ntga_framework.kernels.arrays import Floats, Genomes, Indices
    from ntga_framework.pareto.population import Population


@dataclass(frozen=True)
class Component:
    kind: ClassVar[str]
    encodings: ClassVar[tuple[type[Encoding], ...]] = (Encoding,)
    """The encodings that it works on."""

    def misfit(self, problem: Problem) -> str | None:
        """Why it cannot work on that problem, in words that follow its name. In a preset it gives way."""
        if isinstance(problem.encoding, self.encodings):
            return None
        taken = " or ".join(encoding.__name__ for encoding in self.encodings)
        return (
            f"has the `encodings` {taken}, and the variables of {problem.name} are {brief(problem.encoding)}"
        )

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
    """Makes the first genomes of a run. Override `create`, and set `encodings` for other variables."""

    kind: ClassVar[str] = "start"
    encodings: ClassVar[tuple[type[Encoding], ...]] = (Permutation,)

    @abstractmethod
    def create(self, count: int, search: Search) -> Genomes:
        """`count` genomes for a first population."""


@dataclass(frozen=True)
class Operator(Component):
    """A component that is applied to each candidate with probability `rate`."""

    encodings: ClassVar[tuple[type[Encoding], ...]] = (Permutation,)
    rate: float = 1.0

    def __post_init__(self) -> None:
        require_range(f"{self.kind}.rate", self.rate, 0, 1)


@dataclass(frozen=True)
class Crossover(Operator, ABC):
    """Makes two children of two parents, with probability `rate`. Override `recombine`."""

    kind: ClassVar[str] = "crossover"
    rate: float = 0.6

    @abstractmethod
    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        """For each of `rows`, replaces the parents in `row` and `row + 1` by their two children."""


@dataclass(frozen=True)
class Mutation(Operator, ABC):
    """Changes a child at random, with probability `rate`. Override `mutate`."""

    kind: ClassVar[str] = "mutation"
    rate: float = 0.005

    @abstractmethod
    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        """Changes each of the given rows in place."""


@dataclass(frozen=True)
class LocalSearch(Operator, ABC):
    """Improves a child for given weights, with probability `rate`. Override `improve`."""

    kind: ClassVar[str] = "local_search"
    rate: float = 0.1

    @abstractmethod
    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        """Lowers, in place, the sum of the costs of `rows[i]` weighted by `weights[i]`; never raises it."""


@dataclass(frozen=True)
class Selection(Component, ABC):
    """Chooses the parents of a generation. Override `select`."""

    kind: ClassVar[str] = "selection"

    @abstractmethod
    def select(self, population: Population, count: int, search: Search) -> Indices:
        """`count` parents, each at an even place mating with the next.

        Index `len(population) + i` stands for member i of `search.archive`.
        """


@dataclass(frozen=True)
class Scheduler(Component, ABC):
    """Switches between selections as a run goes on. Override `current`."""

    kind: ClassVar[str] = "scheduler"

    @abstractmethod
    def current(self, primary: Selection, search: Search) -> Selection:
        """The selection in force for this generation: `primary` or another."""


@dataclass(frozen=True)
class Survival(Component, ABC):
    """Chooses who stays, among parents and children. Override `survivors`."""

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
        """The budget of a run that is given none. For a cheap permutation it is the paper's formula."""
        cheap = isinstance(problem.encoding, Permutation) and not problem.costly
        return 7_000_000 + 30_000 * problem.size if cheap else 200_000

    def changes_for(self, problem: Problem) -> tuple[Settings, ...]:
        """Changes to the preset's keys that suit that problem, each laid over the one before."""
        return ()


@dataclass(frozen=True)
class View(Component):
    """Prints and draws a problem's solutions. Override what you have.

    Its fields are plain data. A run folder keeps them, so that `ntga pick` needs no instance file.
    """

    kind: ClassVar[str] = "view"

    def describe(self, solution: Solution) -> str:
        """The solution in the problem's terms, for a terminal."""
        return brief(solution)

    def draw(self, solution: Solution, figure: Figure) -> bool:
        """Draws the solution on an empty figure, and says whether there was anything to draw."""
        return False

    def table(self, solution: Solution) -> list[dict[str, object]] | None:
        """The solution as rows for a spreadsheet."""
        return None


KINDS: dict[str, type[Component]] = {
    role.kind: role
    for role in (Instance, Topology, Start, Selection, Scheduler, Crossover, Mutation, LocalSearch, Survival)
}
"""The kinds that are config groups."""

ROLES: dict[str, type] = {**KINDS, Encoding.kind: Encoding, View.kind: View}
"""Every kind that can be registered."""
