"""One facility goes on each location. An objective sums flow times distance over all ordered pairs."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import Bounds, InputError, Problem, View, register
from ntga_framework.toolkit import EXACT, Costs, Genomes, Solution, numeric, require_size

from .moves import Matrices, QapMoves, assignment_costs


class Qap(Problem):
    """The multi-objective quadratic assignment problem. Gene i is the location of facility i.

    Args:
        distances: Whole numbers, from each location to each.
        flows: For each objective, whole numbers from each facility to each.
        name: For reports.

    Raises:
        InputError: The shapes differ, or a number is fractional or too large for exact sums.
    """

    thread_safe = True
    moves = QapMoves()

    def __init__(self, distances: ArrayLike, flows: ArrayLike, name: str = "qap") -> None:
        self.matrices = distance, flow = Matrices(
            np.ascontiguousarray(numeric(distances, f"The distances of {name}"), np.float64),
            np.ascontiguousarray(numeric(flows, f"The flows of {name}"), np.float64),
        )
        if not distance.shape == flow.shape[1:] == (len(distance),) * 2:
            raise InputError(f"{name} needs a square matrix of distances and a list of flows of that shape.")
        require_size(len(distance), len(flow), name)
        largest = 4 * np.abs(distance).max() * np.abs(flow).sum(axis=(1, 2)).max()
        if not largest < EXACT or (distance % 1).any() or (flow % 1).any():
            raise InputError(f"{name} needs whole numbers whose costs stay below 2**51.")
        self.name, self.labels = name, tuple(str(location + 1) for location in range(len(distance)))
        self.objectives = tuple(f"cost_{k + 1}" for k in range(len(flow)))
        self.description = (f"{len(distance):,} facilities, {len(flow)} kind{'s' * (len(flow) > 1)} of flow",)
        # No assignment does better than to pair the largest flows with the shortest distances, or worse.
        own = np.eye(len(distance), dtype=bool)
        falling, rising = (
            sum(np.sort(flow[:, pairs]) @ np.sort(distance[pairs])[::step] for pairs in (own, ~own))
            for step in (-1, 1)
        )
        self.bounds = Bounds(np.array(falling), np.array(rising))

    def evaluate(self, genomes: Genomes) -> Costs:
        return assignment_costs(self.matrices, self.checked(genomes))

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        return self.evaluate(genomes).astype(np.int64)

    def solution(self, genome: Genomes) -> dict[str, list[int]]:
        return {"location": [int(location) + 1 for location in genome]}

    def genome(self, solution: Solution) -> np.ndarray:
        try:
            return self.encoding.encode(np.subtract(solution["location"], 1))
        except (LookupError, TypeError, ValueError):
            raise InputError(f"A solution needs 'location': an order of 1 to {self.size}.") from None

    def view(self, genomes: Genomes) -> View:
        return QapView()

    def digest(self) -> str:
        return hashlib.sha256(repr([matrix.tolist() for matrix in self.matrices]).encode()).hexdigest()


@register("view", "qap")
@dataclass(frozen=True)
class QapView(View):
    """Lists the location of each facility."""

    def describe(self, solution: Mapping[str, list[int]]) -> str:
        return "\n".join(
            "Facility {facility} at location {location}".format(**row) for row in self.table(solution)
        )

    def table(self, solution: Mapping[str, list[int]]) -> list[dict[str, object]]:
        return [{"facility": i, "location": location} for i, location in enumerate(solution["location"], 1)]
