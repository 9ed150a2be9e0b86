"""Builds a schedule from an order of the tasks and a resource for each: the serial generation scheme."""

from typing import NamedTuple

import numpy as np

from ntga_framework import kernel
from ntga_framework.toolkit import Floats, Genomes, Indices, bare_kernel

NEVER = 2**62


class Network(NamedTuple):
    """A project as kernels read it. Tasks and resources count from 0."""

    durations: Indices
    salaries: Floats
    scale: float
    """What the salaries were multiplied by, to make them whole."""
    capable: Indices
    """A row per task: the resources that can do it, cheapest first, then -1."""
    choice: Indices
    """The inverse: where each resource stands in the task's row of `capable`, or -1."""
    first_link: Indices
    predecessors: Indices
    """Those of task t are from `first_link[t]` up to `first_link[t + 1]`."""
    tails: Indices
    """The longest chain of work that must follow each task."""


class Schedule(NamedTuple):
    """A resource's free time is a linked list of gaps. Gap t follows task t; gap tasks + r heads list r."""

    order: Indices
    resource: Indices
    end: Indices
    opens: Indices
    closes: Indices
    next_gap: Indices
    late: Indices
    """By how much each resource's tasks make the project miss the deadline."""


@kernel
def decode(network: Network, genome: np.ndarray) -> Schedule:
    """The genome's resources, and its order with each task's predecessors moved in front of it."""
    tasks, resources = network.choice.shape
    order, resource, end = np.empty((3, tasks), np.int64)
    opens, closes, next_gap = np.empty((3, tasks + resources), np.int64)
    link, path, listed = network.first_link.copy(), np.empty(tasks, np.int64), 0
    resource[:] = -1
    for wanted in genome[:tasks]:
        path[0], depth = wanted, 0
        while depth >= 0:
            task = path[depth]
            if link[task] < network.first_link[task + 1]:
                depth += 1
                path[depth] = network.predecessors[link[task]]
                link[task] += 1
                continue
            depth -= 1
            if resource[task] < 0:
                order[listed], resource[task] = task, network.capable[task, genome[tasks + task]]
                listed += 1
    return Schedule(order, resource, end, opens, closes, next_gap, np.empty(resources, np.int64))


@bare_kernel
def build(network: Network, schedule: Schedule, deadline: int, most: float) -> int:
    """Puts each task in turn in the first gap that holds it, and sums the resources' lateness.

    It gives up as soon as the sum is above `most`.
    """
    order, resource, end, opens, closes, next_gap, late = schedule
    for each in range(len(late)):
        opens[len(order) + each], closes[len(order) + each], late[each] = 0, NEVER, 0
    lateness = 0
    for task in order.view(np.uint64):
        duration, doer, ready = network.durations[task], np.uint64(resource[task]), 0
        for link in range(network.first_link[task], network.first_link[task + np.uint64(1)]):
            ready = max(ready, end[np.uint64(network.predecessors[np.uint64(link)])])
        gap = np.uint64(len(order)) + doer
        while max(ready, opens[gap]) + duration > closes[gap]:
            gap = np.uint64(next_gap[gap])
        done = end[task] = max(ready, opens[gap]) + duration
        if ready > opens[gap]:
            opens[task], closes[task], next_gap[task] = done, closes[gap], next_gap[gap]
            closes[gap], next_gap[gap] = ready, task
        else:
            opens[gap] = done
        later = done + network.tails[task] - deadline - late[doer]
        if later > 0:
            late[doer] += later
            lateness += later
            if lateness > most:
                break
    return lateness


@kernel
def timetables(network: Network, genomes: Genomes) -> tuple[Indices, Indices]:
    """For each genome, when each task ends and who does it."""
    ends, resources = np.empty((2, len(genomes), len(network.durations)), np.int64)
    for row in range(len(genomes)):
        schedule = decode(network, genomes[row])
        build(network, schedule, NEVER, 0.0)
        for task in range(len(network.durations)):
            ends[row, task], resources[row, task] = schedule.end[task], schedule.resource[task]
    return ends, resources
