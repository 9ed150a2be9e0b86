"""A project: each task needs one resource with a skill, and waits for its predecessors."""

import graphlib
import hashlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework import Bounds, InputError, Integer, Mixed, Permutation, Problem
from ntga_framework.toolkit import Costs, Genomes, Solution, decimal_scale

from .moves import ProjectMoves
from .schedule import Network, timetables
from .view import ProjectView


class Task(NamedTuple):
    id: int
    duration: int
    skill: int
    level: int
    predecessors: Sequence[int]


class Resource(NamedTuple):
    id: int
    salary: float
    levels: Mapping[int, int]
    """By skill."""

    def can_do(self, task: Task) -> bool:
        return self.levels.get(task.skill, -1) >= task.level


class Project(Problem):
    """A genome is an order of the tasks, then for each task the rank by salary of the resource that does it.

    Only resources that can do the task are ranked, and a task's predecessors are scheduled before it
    wherever they stand in the order. So every genome is a feasible schedule.
    """

    thread_safe = True
    objectives = ("duration", "cost")

    def __init__(self, tasks: Sequence[Task], resources: Sequence[Resource], name: str) -> None:
        self.name, self.tasks, self.resources = name, tasks, resources
        self.network = network = _network(tasks, resources)
        ranks = Integer(0, network.choice.max(axis=1))
        self.encoding = Mixed({"order": Permutation(len(tasks)), "resource": ranks})
        self.moves = ProjectMoves(network)
        work, salaries = network.durations.sum(), network.salaries / network.scale
        shortest = network.durations.min() * len(tasks) // len(resources)
        self.bounds = Bounds(
            np.array([shortest, work * salaries.min()]), np.array([work, work * salaries.max()])
        )
        links = len(network.predecessors)
        self.description = (f"{len(tasks)} tasks, {len(resources)} resources, {links} precedence relations",)

    def evaluate(self, genomes: Genomes) -> Costs:
        network = self.network
        ends, doers = timetables(network, self.checked(genomes))
        costs = (network.salaries[doers] * network.durations).sum(axis=1) / network.scale
        return np.column_stack([ends.max(axis=1), costs])

    def solution(self, genome: np.ndarray) -> dict[str, list[int]]:
        (ends,), (doers,) = timetables(self.network, self.checked(genome[None]))
        starts = (ends - self.network.durations).tolist()
        return {"start": starts, "resource": [self.resources[doer].id for doer in doers.tolist()]}

    def genome(self, solution: Solution) -> np.ndarray:
        """Its schedule starts no task later than the given one does, if that is feasible."""
        column = {resource.id: column for column, resource in enumerate(self.resources)}
        try:
            doers = zip(self.network.choice, solution["resource"], strict=True)
            ranks = [choice[column[doer]] for choice, doer in doers]
            order = np.lexsort([self.network.durations, solution["start"]])
            return self.encoding.encode({"order": order, "resource": ranks})
        except (LookupError, TypeError, ValueError):
            raise InputError("Each task needs a 'start', and a 'resource' that can do it.") from None

    def view(self, genomes: Genomes) -> ProjectView:
        ids, durations, skills, *_ = map(list, zip(*self.tasks, strict=True))
        salaries = [resource.salary for resource in self.resources]
        return ProjectView(ids, durations, skills, [resource.id for resource in self.resources], salaries)

    def digest(self) -> str:
        resources = [(number, salary, sorted(levels.items())) for number, salary, levels in self.resources]
        return hashlib.sha256(repr(([*map(tuple, self.tasks)], resources)).encode()).hexdigest()


def _network(tasks: Sequence[Task], resources: Sequence[Resource]) -> Network:
    durations = np.array([task.duration for task in tasks])
    salaries = np.array([resource.salary for resource in resources], float)
    # Short decimals are summed as whole numbers, so that equal costs tie.
    scale = decimal_scale(salaries[None], 1) or 1.0
    salaries = np.rint(salaries * scale) if scale > 1 else salaries
    capable, choice = np.full((2, len(tasks), len(resources)), -1)
    cheapest_first = salaries.argsort(kind="stable").tolist()
    for row, task in enumerate(tasks):
        doers = [doer for doer in cheapest_first if resources[doer].can_do(task)]
        capable[row, : len(doers)], choice[row, doers] = doers, range(len(doers))
    rows = {task.id: row for row, task in enumerate(tasks)}
    before = [[rows[other] for other in task.predecessors] for task in tasks]
    tails = np.zeros(len(tasks), np.int64)
    for row in reversed([*graphlib.TopologicalSorter(dict(enumerate(before))).static_order()]):
        tails[before[row]] = np.maximum(tails[before[row]], durations[row] + tails[row])
    first_link = np.cumsum([0, *map(len, before)])
    links = np.array([other for others in before for other in others], np.int64)
    return Network(durations, salaries, scale, capable, choice, first_link, links, tails)
