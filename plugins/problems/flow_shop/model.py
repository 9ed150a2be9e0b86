"""The permutation flow shop: every job visits the machines in one order, and no job overtakes another."""

import hashlib
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import Bounds, InputError, Problem, kernel
from ntga_framework.toolkit import (
    EXACT,
    Costs,
    Floats,
    Genomes,
    Solution,
    decimal_scale,
    names_for,
    numeric,
    require_size,
)

from .moves import FlowShopMoves
from .view import FlowShopView


class FlowShop(Problem):
    """`times[j][m]` is how long job j takes on machine m.

    The makespan is when the last job is done; the total flow time sums when each job is done.

    Args:
        times: A row per job and a column per machine.
        name: What results call the problem.
        labels, machines: Names for the jobs and for the machines.
        description: Lines that say where the times came from.

    Raises:
        InputError: A time is negative or no number, or there are fewer than three jobs.
    """

    thread_safe = True
    objectives = ("makespan", "total_flow_time")

    def __init__(
        self,
        times: ArrayLike,
        name: str = "flow_shop",
        labels: Sequence[str] | None = None,
        machines: Sequence[str] | None = None,
        description: Sequence[str] = (),
    ) -> None:
        given = numeric(times, f"The table of {name}")
        if given.ndim != 2 or not given.size:
            raise InputError(f"{name} needs a row of times per job, not an array of shape {given.shape}.")
        require_size(len(given), 2, name)
        self.name = name
        self.labels = names_for("jobs", labels, [str(job) for job in range(len(given))])
        self.machines = tuple(map(str, machines or range(1, given.shape[1] + 1)))
        if len(self.machines) != given.shape[1]:
            raise InputError(f"There are {given.shape[1]} machines but {len(self.machines)} names for them.")
        self.description = tuple(description)
        if (wrong := ~((given >= 0) & (given < 1e140))).any():
            job, machine = np.argwhere(wrong)[0]
            raise InputError(
                f"In {name}, job {self.labels[job]} takes {given[job, machine]} on machine {machine + 1}. "
                "A processing time must be from 0 to 1e140."
            )
        self._given = given.copy()
        floats = np.ascontiguousarray(given, np.float64)
        # Short decimals are scheduled as whole numbers, so that equal schedules tie.
        self._scale = decimal_scale(floats, 1) or 1.0
        self._ticks = np.rint(floats * self._scale) if self._scale > 1 else floats
        self._whole = np.array_equal(floats, np.rint(floats))
        self.bounds = _bounds(floats)
        if type(self).evaluate is FlowShop.evaluate:  # the moves know only these costs
            self.moves = FlowShopMoves(self._ticks, self._scale)

    def evaluate(self, genomes: Genomes) -> Costs:
        return _schedule(self._ticks, self.checked(genomes)) / self._scale

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        costs = self.evaluate(genomes)
        if not self._whole:
            return costs
        if costs.max(initial=0) < EXACT:
            return costs.astype(np.int64)
        return _schedule_exactly(np.frompyfunc(int, 1, 1)(self._given), genomes)

    def solution(self, genome: np.ndarray) -> dict[str, list[int]]:
        return {"order": [job + 1 for job in genome.tolist()]}

    def genome(self, solution: Solution) -> np.ndarray:
        numbered = isinstance(solution, dict) and "order" in solution
        return self.encoding.encode(numeric(solution["order"], "An order") - 1 if numbered else solution)

    def view(self, genomes: Genomes) -> FlowShopView:
        return FlowShopView(self.labels, self.machines, self._given.tolist())

    def digest(self) -> str:
        times = [[str(Fraction(time)) for time in job] for job in self._given.tolist()]
        return hashlib.sha256(repr((self.labels, self.objectives, times)).encode()).hexdigest()


def _bounds(times: Floats) -> Bounds:
    """No schedule beats the busiest machine, and none is slower than if each job waited for the last."""
    jobs = times.sum(axis=1)
    through = np.cumsum(times, axis=1)
    before, after = through - times, jobs[:, None] - through
    makespan = max((before.min(axis=0) + times.sum(axis=0) + after.min(axis=0)).max(), jobs.max())
    shortest_first = np.sort(times, axis=0).cumsum(axis=0).sum(axis=0)
    flow = max((len(jobs) * before.min(axis=0) + shortest_first + after.sum(axis=0)).max(), jobs.sum())
    # A chain of operations that ends with the k-th job takes one from each job up to it, and one more
    # for each further machine.
    steps = np.sort(times.max(axis=0))[1:].sum()
    chains = np.sort(times.max(axis=1))[::-1].cumsum() + steps
    slowest = np.minimum(chains, np.sort(jobs)[::-1].cumsum())
    return Bounds(np.array([makespan, flow]), np.array([slowest[-1], slowest.sum()]))


@kernel
def _schedule(times: Floats, genomes: Genomes) -> Costs:
    costs = np.empty((len(genomes), 2))
    free = np.empty(times.shape[1])
    for row in range(len(genomes)):
        free[:] = 0.0
        done = flow = 0.0
        for job in genomes[row]:
            done = 0.0
            for machine in range(len(free)):
                done = free[machine] = max(done, free[machine]) + times[job, machine]
            flow += done
        costs[row, 0], costs[row, 1] = done, flow
    return costs


def _schedule_exactly(times: np.ndarray, genomes: Genomes) -> np.ndarray:
    """The same in Python's integers, all rows at once."""
    free, flow = np.zeros((times.shape[1], len(genomes)), object), np.zeros(len(genomes), object)
    for jobs in genomes.T:
        done = np.zeros(len(genomes), object)
        for machine in range(len(free)):
            done = free[machine] = np.maximum(done, free[machine]) + times[jobs, machine]
        flow += done
    return np.column_stack([free[-1], flow])
