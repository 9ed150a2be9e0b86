"""The travelling salesman problem, with any number of cost matrices."""

import hashlib
import os
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import Bounds, InputError
from ntga_framework.toolkit import (
    EXACT,
    Costs,
    Flags,
    Floats,
    Genomes,
    Indices,
    Itinerary,
    Layout,
    TourProblem,
    axis_names,
    decimal_scale,
    names_for,
    numeric,
    require_memory,
    require_size,
)

from . import tour_lengths
from .moves import TourMoves
from .road_rules import RoadRules


class Tsp(TourProblem):
    """A closed tour through all cities, with a cost matrix for each objective.

    Whole and short decimal costs are summed exactly, so equal tours tie. Other fractions are summed from
    city 0 in a fixed sense, so that the costs of a tour do not depend on how its genome is turned.

    Args:
        matrices: `matrices[m][a][b]` is objective m's cost from city a to city b. The diagonal is ignored,
            and infinity closes that road.
        name, labels, objectives: Names for the problem, the cities and the costs.
        layouts: For each objective, where to draw the cities.
        fixed_edges: Pairs of cities that a tour must visit one after the other, in that order unless the
            costs are symmetric.
        description: Lines that say where the costs came from.

    Raises:
        InputError: A matrix is not square or not all numbers, their sizes differ, or a name is repeated.
    """

    moves = TourMoves()
    thread_safe = True

    def __init__(
        self,
        matrices: Sequence[ArrayLike] | np.ndarray,
        name: str = "matrices",
        labels: Sequence[str] | None = None,
        objectives: Sequence[str] | None = None,
        layouts: Sequence[Layout | None] = (),
        fixed_edges: Sequence[Sequence[int]] = (),
        description: Sequence[str] = (),
    ) -> None:
        listed = _listed(matrices)
        given = [numeric(matrix, f"Matrix {m + 1}") for m, matrix in enumerate(listed)]
        size = _common_size(given)
        require_size(size, len(given), name)
        require_memory(size * size * (8 * len(given) + 26), f"the {size:,} cities of {name}")
        self.name = name
        self.labels = names_for(
            "cities", _frame_names(listed) if labels is None else labels, [str(city) for city in range(size)]
        )
        self.objectives = names_for("objectives", objectives, [f"f{m + 1}" for m in range(len(given))])
        self.layouts, self.description = tuple(layouts), tuple(description)
        self.edges = self._lengths = np.empty((size, size, len(given)))
        closed = np.logical_or.reduce([matrix == np.inf for matrix in given])
        np.fill_diagonal(closed, False)
        self.symmetric = bool(np.array_equal(closed, closed.T))
        self._scales = np.ones(len(given))
        self._origins = [0] * len(given)
        self._huge: dict[int, np.ndarray] = {}
        self._decimal: list[bool] = []
        ranges = np.array([self._take(m, matrix, closed) for m, matrix in enumerate(given)])
        self.bounds = Bounds(size * ranges[:, 0], size * ranges[:, 1])
        packable = len(given) in (2, 3) and all(self._decimal)
        self._packed = tour_lengths.pack(self.edges, self._scales, ranges) if packable else None
        self._rules: RoadRules | None = None
        if closed.any() or len(fixed_edges):
            self._rules = rules = RoadRules(closed, fixed_edges, self.symmetric, self.labels)
            self.constraints, self.infeasibility = rules.names, rules.cut_off()
            self.edges = rules.priced(self._lengths, ranges[:, 1] - ranges[:, 0])
        self._own_costs = type(self).evaluate is not Tsp.evaluate
        if self._own_costs and isinstance(self.moves, TourMoves) and not self.operators:
            self.operators = {"algo": self.encoding.defaults["algo"]}  # the hybrid would follow the edges

    def _take(self, m: int, given: np.ndarray, closed: Flags) -> tuple[float, float]:
        """Fills one objective's edges, and returns the smallest and the largest."""
        size, objective = self.size, self.objectives[m]
        matrix = given.copy()
        unused = closed | np.eye(size, dtype=bool)
        matrix[unused] = 0 if unused.all() else matrix.flat[unused.argmin()]
        if matrix.dtype.kind == "f" and not np.isfinite(matrix).all():
            a, b = np.argwhere(~np.isfinite(matrix) & ~unused)[0]
            raise InputError(
                f"The cost '{objective}' from {self.labels[a]} to {self.labels[b]} is {matrix[a, b]}. "
                "Every edge needs a finite cost, or inf if the road is closed."
            )
        self.symmetric &= bool(np.array_equal(matrix, matrix.T))
        largest = max(abs(int(matrix.min())), abs(int(matrix.max())))
        if largest > 1e140:
            raise InputError(f"The costs '{objective}' go past 1e140. Give them in a larger unit.")
        if largest * size >= EXACT and (matrix.dtype.kind != "f" or np.array_equal(matrix, np.rint(matrix))):
            # Every tour has `size` edges, so the search can drop what all edges share and keep more digits.
            if matrix.dtype.kind == "f" or largest >= 2**62:
                matrix = matrix.astype(np.int64) if largest < 2**62 else np.frompyfunc(int, 1, 1)(matrix)
            self._huge[m], self._origins[m] = matrix, max(int(matrix.min()), 0) + min(int(matrix.max()), 0)
            matrix = matrix - self._origins[m]
        matrix = matrix.astype(np.float64, copy=False)
        scale = decimal_scale(matrix, size)
        self._decimal.append(scale is not None)
        self._scales[m] = scale or 1.0
        lowest, highest = float(matrix.min()), float(matrix.max())
        np.fill_diagonal(matrix, 0.0)
        self.edges[:, :, m] = matrix
        return lowest, highest

    def evaluate(self, genomes: Genomes) -> Costs:
        genomes = self.checked(genomes)
        costs = np.empty((len(genomes), len(self.objectives)))
        self._sum(genomes, np.arange(len(genomes)), costs)
        return np.hstack([costs, self._rules.broken(genomes)]) if self._rules else costs

    def rescore(self, genomes: Genomes, rows: Indices, costs: Costs) -> None:
        if self._own_costs:
            super().rescore(genomes, rows, costs)
        else:
            self._sum(genomes, rows, costs)

    def _sum(self, genomes: Genomes, rows: Indices, costs: Costs) -> None:
        if self._packed is not None:
            tour_lengths.packed(self._packed, genomes, rows, costs)
        else:
            tour_lengths.general(self._lengths, self._scales, self.symmetric, genomes, rows, costs)

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        costs = super().exact_costs(genomes)
        if self._own_costs:
            return costs + self.origin() if self._huge else costs
        whole = [decimal and scale == 1 for decimal, scale in zip(self._decimal, self._scales, strict=True)]
        exact = costs.astype(object) if self._huge else costs
        for m in range(len(self.objectives)):
            steps = ((tour, np.roll(tour, -1)) for tour in genomes)
            if m in self._huge:
                exact[:, m], whole[m] = [sum(self._huge[m][step].tolist()) for step in steps], True
            elif not self._decimal[m]:
                exact[:, m] = tour_lengths.correctly_rounded(self._lengths, m, self.checked(genomes))
            elif whole[m]:
                exact[:, m] = costs[:, m].astype(np.int64).tolist()
        return exact.astype(np.int64) if all(whole) and np.abs(exact).max(initial=0) < 2**63 else exact

    def canonical(self, genomes: Genomes) -> Genomes:
        """Starts each tour at city 0, unless a subclass has costs of its own, which that might change."""
        turned = genomes.copy()
        for tour, start in zip(
            turned, () if self._own_costs else genomes.argmin(axis=1).tolist(), strict=False
        ):
            tour[:] = np.concatenate([tour[start:], tour[:start]])
        return turned

    def explain(self, genome: Genomes) -> str:
        return self._rules.explain(genome) if self._rules and self._rules.broken(genome[None]).any() else ""

    def view(self, genomes: Genomes) -> Itinerary | None:
        if type(self).solution is not Tsp.solution:
            return None
        matrices = [self._huge.get(m, self._lengths[:, :, m]) for m in range(self._lengths.shape[2])]
        return Itinerary.of(self, genomes, () if self._own_costs else matrices)

    def origin(self) -> Floats:
        return np.array([float(self.size * origin) for origin in self._origins])

    def digest(self) -> str:
        digest = hashlib.sha256(repr((self.labels, self.objectives, self._origins)).encode())
        digest.update(self.edges.data)
        for matrix in self._huge.values():
            digest.update(repr(matrix.tolist()).encode() if matrix.dtype == object else matrix.tobytes())
        return digest.hexdigest()


def _listed(matrices: Sequence[ArrayLike] | np.ndarray) -> list[ArrayLike]:
    """The matrices one by one, also if there is a single bare one."""
    if hasattr(matrices, "columns"):
        matrices = [matrices]  # type: ignore[list-item]
    if isinstance(matrices, str) or not isinstance(matrices, Sequence | np.ndarray):
        raise InputError(f"Expected a list of cost matrices, not a {type(matrices).__name__}.")
    if any(isinstance(matrix, str | os.PathLike) for matrix in matrices):
        raise InputError(
            "Expected cost matrices, not names. Read files with ntga_framework.load_files(paths)."
        )
    if any(hasattr(m, "columns") and not _same_axes(m, matrices[0]) for m in matrices):
        raise InputError(
            "The tables name their cities in different orders. Give all rows and columns one order."
        )
    listed: list[Any] = list(matrices)
    row = listed[0] if listed and isinstance(listed[0], Sequence | np.ndarray) else ()
    return [listed] if len(row) and np.isscalar(row[0]) else listed


def _frame_names(matrices: list[ArrayLike]) -> Sequence[str] | None:
    """The names on the data frames' axes, if they all agree."""
    found = {
        tuple(names) for m in matrices for axis in ("index", "columns") if (names := axis_names(m, axis))
    }
    if len(found) > 1:
        warnings.warn(
            "The tables' rows and columns have different names, so they are read by position.", stacklevel=3
        )
    return found.pop() if len(found) == 1 else None


def _same_axes(table: Any, first: Any) -> bool:
    """Whether a data frame can be read by position: no axis holds the first's names in another order."""
    names = list(getattr(first, "columns", table.columns))
    return all(list(axis) == names or set(axis) != set(names) for axis in (table.index, table.columns))


def _common_size(matrices: list[np.ndarray]) -> int:
    if not matrices:
        raise InputError("A problem needs at least one cost matrix.")
    for number, matrix in enumerate(matrices, 1):
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"Matrix {number} must be square, not of shape {matrix.shape}.")
        if len(matrix) != len(matrices[0]):
            raise InputError(
                f"Matrix {number} has {len(matrix)} cities, but matrix 1 has {len(matrices[0])}."
            )
    return len(matrices[0])
