"""What a search needs to know about the thing it optimises."""

from __future__ import annotations

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ntga_framework.encodings.encoding import Encoding, Settings, Solution, brief
from ntga_framework.encodings.permutation import Permutation
from ntga_framework.kernels.arrays import GENE, Costs, Floats, Genomes, Indices
from ntga_framework.kernels.rng import Rng
from ntga_framework.system.errors import InputError

if TYPE_CHECKING:
    from ntga_framework.core.interfaces import View
    from ntga_framework.core.moves import Moves
    from ntga_framework.core.search import Search


class Bounds(NamedTuple):
    """The values that the measures map to 0 and to 1.

    Attributes:
        perfect: For each objective, a value that no solution beats. The highest, if it is maximised.
        nadir: For each objective, the worst value that still counts.
    """

    perfect: Floats
    nadir: Floats

    def normalise(self, costs: np.ndarray) -> Costs:
        span = np.subtract(self.nadir, self.perfect)
        return (np.asarray(costs, np.float64) - self.perfect) / np.where(span != 0, span, 1.0)


class Layout(NamedTuple):
    """Where to draw the cities."""

    points: Floats
    """One row per city: x and y, or longitude and latitude in degrees."""
    geographic: bool = False


class Problem(ABC):
    """Scores genomes. A subclass sets `name`, `objectives`, and `encoding` or `labels`, and has `evaluate`.

    Everything else is optional. docs/plugins.md builds a problem step by step.
    """

    name: str
    objectives: tuple[str, ...]
    encoding: Encoding
    """By default a permutation of `labels`."""
    labels: tuple[str, ...]
    """What the input calls item 0, 1, ... By default those numbers."""
    maximise: tuple[str, ...] = ()
    """The objectives that are to be high. The others are minimised."""
    constraints: tuple[str, ...] = ()
    """Names for the columns that `evaluate` gives after the objectives. A value at or below 0 is kept."""
    bounds: Bounds | None = None
    """In the units of `evaluate`. If unknown, a fixed sample of solutions sets them."""
    layouts: tuple[Layout | None, ...] = ()
    """One per objective, or none at all."""
    description: tuple[str, ...] = ()
    """Lines that say what was read."""
    infeasibility: str = ""
    """Why no solution can be feasible, where that is known beforehand. A run then ends at once."""
    operators: Settings = MappingProxyType({})
    """As `Encoding.defaults`, which these go before."""
    moves: Moves | None = None
    """What `algo=hybrid` searches with."""
    costly: bool = False
    """Whether it pays to remember each evaluation, so that none is made twice."""
    thread_safe: bool = False
    """Whether several threads may evaluate and move at once. It pays where kernels do the work."""
    nan_is_infeasible: bool = False
    """Whether a value that is not finite makes a solution infeasible, rather than ending the run."""

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            """Either of `labels` and `encoding` follows from the other."""
            other = {"labels": "encoding", "encoding": "labels"}.get(name)
            if other is None or not (other in vars(self) or hasattr(type(self), other)):
                return object.__getattribute__(self, name)
            made = Permutation(len(self.labels)) if other == "labels" else tuple(map(str, range(self.size)))
            return vars(self).setdefault(name, made)

    @property
    def size(self) -> int:
        """The length of a genome."""
        return self.encoding.size if isinstance(self.encoding, Encoding) else len(self.labels)

    @abstractmethod
    def evaluate(self, genomes: Genomes) -> Costs:
        """For each row its objectives, then its constraints. The same row always has the same values."""

    def evaluate_in_parts(self, genomes: Genomes) -> Iterator[np.ndarray]:
        """The rows of `evaluate` in order, in blocks. Those that come before an error are not lost."""
        yield self.evaluate(genomes)

    def repair(self, genomes: Genomes, rows: Indices, search: Search) -> None:  # noqa: B027
        """May change those rows in place before they are evaluated, to bring them nearer to feasible."""

    def canonical(self, genomes: Genomes) -> Genomes:
        """One form for all genomes that are the same solution. It is what a result reports."""
        return genomes

    def genome(self, solution: Solution) -> np.ndarray:
        """The inverse of `solution`, for a warm start. Raises InputError if there is no such genome."""
        return self.encoding.encode(solution)

    def solution(self, genome: np.ndarray) -> Solution:
        """A genome in the problem's own terms, as plain data: an element of `Result.solutions`."""
        return self.encoding.decode(genome)

    def explain(self, genome: np.ndarray) -> str:
        """What an infeasible genome breaks. Without it, a message gives the constraints' names and values."""
        return ""

    def view(self, genomes: Genomes) -> View | None:
        """What prints and draws these solutions, which are those of a front."""
        return None

    def checked(self, genomes: np.ndarray) -> Genomes:
        """The rows in the type that kernels take, if every gene lies in its range."""
        genomes, encoding = np.asarray(genomes), self.encoding
        order = isinstance(encoding, Permutation)
        kinds, numbers = ("iu", "whole numbers") if order else ("biuf", "numbers")
        if genomes.ndim != 2 or genomes.shape[1] != self.size or genomes.dtype.kind not in kinds:
            raise InputError(f"Expected rows of {self.size} {numbers}, not shape {genomes.shape}.")
        if not order:
            if (row := encoding.first_invalid(genomes)) >= 0:
                raise encoding.refusal(genomes[row])
        elif genomes.max(initial=0) >= self.size or (genomes.dtype != GENE and genomes.min(initial=0) < 0):
            raise InputError(f"The items of {self.name} are numbered from 0 to {self.size - 1}.")
        return np.ascontiguousarray(genomes, encoding.dtype)

    def rescore(self, genomes: Genomes, rows: Indices, costs: Costs) -> None:
        """Evaluates some of the rows, into the same rows of `costs`."""
        costs[rows] = self.evaluate(genomes.take(rows, axis=0))

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        """The objectives to report, where they can be more exact than the search's 64-bit floats."""
        return np.asarray(self.evaluate(genomes))[:, : len(self.objectives)]

    def origin(self) -> Floats:
        """What `evaluate` leaves out of every cost, if it drops a constant to keep more digits."""
        return np.zeros(len(self.objectives))

    def digest(self) -> str:
        """A hash of the problem's data, by which a resumed or repeated run knows it is unchanged."""
        return digest_of(self, self.evaluate(probes(self)))

    def __repr__(self) -> str:
        aims = ", ".join(f"{name} (max)" if name in self.maximise else name for name in self.objectives)
        title = f"{type(self).__name__} '{self.name}': {brief(self.encoding)}, with the objectives {aims}"
        return "\n".join([title, *self.description])


def signs_of(objectives: Sequence[str], maximise: Collection[str]) -> Indices:
    """-1 for each objective that is maximised, and 1 for the others."""
    return np.array([-1 if name in maximise else 1 for name in objectives])


def overrides(problem: Problem, method: str) -> bool:
    """Whether the problem's class has a method of that name of its own."""
    own = getattr(type(problem), method)
    return callable(own) and own is not getattr(Problem, method)


def probes(problem: Problem) -> Genomes:
    """A few random genomes, the same in every run, that tell a problem's scale and whether it has changed."""
    if isinstance(problem.encoding, Permutation):
        genomes = np.random.default_rng(0).permuted(np.tile(np.arange(problem.size), (16, 1)), axis=1)
    else:
        genomes = problem.encoding.sample(16, Rng(0))
    return np.ascontiguousarray(genomes[: 8 if problem.costly else 16], problem.encoding.dtype)


def digest_of(problem: Problem, probed: np.ndarray) -> str:
    names: tuple[object, ...] = (problem.labels, problem.objectives)
    if problem.maximise or problem.constraints or not isinstance(problem.encoding, Permutation):
        names += (problem.maximise, problem.constraints, problem.encoding)
    return hashlib.sha256(repr(names).encode() + np.asarray(probed, np.float64).tobytes()).hexdigest()
