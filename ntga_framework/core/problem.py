"""What a search needs to know about the thing it optimises."""

import hashlib
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ntga_framework.kernels.arrays import Costs, Floats, Genomes, Indices
from ntga_framework.system.errors import InputError


class Bounds(NamedTuple):
    """The costs that the measures map to 0 and to 1, one of each per objective."""

    perfect: Floats
    nadir: Floats

    def normalise(self, costs: np.ndarray) -> Costs:
        span = self.nadir - self.perfect
        return (np.asarray(costs, np.float64) - self.perfect) / np.where(span > 0, span, 1.0)


class Layout(NamedTuple):
    """Where to draw the cities."""

    points: Floats
    """One row per city: x and y, or longitude and latitude in degrees."""
    geographic: bool = False


class Problem(ABC):
    """Scores permutations of `labels` on `objectives`, all of which are minimised."""

    name: str
    labels: tuple[str, ...]
    """What the input calls item 0, 1, ..."""
    objectives: tuple[str, ...]
    bounds: Bounds | None = None
    """In the units of `evaluate`. If unknown, the first population sets them."""
    layouts: tuple[Layout | None, ...] = ()
    """One per objective, or none at all."""

    @property
    def size(self) -> int:
        return len(self.labels)

    @abstractmethod
    def evaluate(self, genomes: Genomes) -> Costs:
        """The costs of each row. The same row always has the same costs."""

    def checked(self, genomes: np.ndarray) -> Genomes:
        """The rows in the type that kernels take, if every gene is an item of this problem."""
        genomes = np.asarray(genomes)
        if genomes.ndim != 2 or genomes.shape[1] != self.size or genomes.dtype.kind not in "iu":
            raise InputError(f"Expected rows of {self.size} whole numbers, not shape {genomes.shape}.")
        if genomes.max(initial=0) >= self.size or (genomes.dtype.kind == "i" and genomes.min(initial=0) < 0):
            raise InputError(f"The items of {self.name} are numbered from 0 to {self.size - 1}.")
        return np.ascontiguousarray(genomes, np.uint16)

    def rescore(self, genomes: Genomes, rows: Indices, costs: Costs) -> None:
        """Evaluates some of the rows, into the same rows of `costs`."""
        costs[rows] = self.evaluate(genomes.take(rows, axis=0))

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        """The costs to report, where they can be more exact than the search's 64-bit floats."""
        return self.evaluate(genomes)

    def origin(self) -> Floats:
        """What `evaluate` leaves out of every cost, if it drops a constant to keep more digits."""
        return np.zeros(len(self.objectives))

    def digest(self) -> str:
        """A hash of the problem's data, by which a resumed or repeated run knows it is unchanged."""
        probes = np.random.default_rng(0).permuted(np.tile(np.arange(self.size), (16, 1)), axis=1)
        costs = np.asarray(self.evaluate(np.ascontiguousarray(probes, np.uint16)), np.float64)
        return hashlib.sha256(repr((self.labels, self.objectives)).encode() + costs.tobytes()).hexdigest()


class TourProblem(Problem):
    """A problem whose costs are sums over the edges of a closed tour. Local search needs one."""

    edges: Floats
    """`edges[a, b]` holds each objective's cost from a to b. The diagonal is zero and means nothing."""
    symmetric: bool
