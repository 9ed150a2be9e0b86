"""What the local searches share: don't-look bits, a guard against rounding, and a limit on work."""

from abc import ABC
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ntga_framework.core.interfaces import LocalSearch
from ntga_framework.kernels.arrays import Flags, Genomes, Indices
from ntga_framework.kernels.jit import bare_kernel, inline
from ntga_framework.tours.k_opt import Tour, city_at, load, write_moved
from ntga_framework.tours.problem import OnEdges
from ntga_framework.tours.weighted_sums import Sum, cost

_WORK_PER_CALL, _LEAST_WORK_PER_TOUR = 400_000_000, 20_000_000
"""Work is counted in cities copied, about a nanosecond each, so that a call on huge tours ends soon."""

_HEAD, _WAITING, _WORK = range(3)


@dataclass(frozen=True)
class Descent(OnEdges, LocalSearch, ABC):
    """Looks for an improving move at each city, and again only where an edge has changed."""


class Queue(NamedTuple):
    """The cities still to look at, in a ring."""

    cities: Indices
    awake: Flags
    counts: Indices
    allowance: int
    work_per_look: int


def empty_queue(size: int, tours: int, work_per_look: int = 1_000) -> Queue:
    """A queue whose limit on work is the share of one among so many `tours`."""
    allowance = max(_WORK_PER_CALL // max(tours, 1), _LEAST_WORK_PER_TOUR)
    cities, awake = np.zeros(size, np.int64), np.zeros(size, np.bool_)
    return Queue(cities, awake, np.array([0, 0, allowance]), allowance, work_per_look)


@bare_kernel
def begin(by: Sum, tour: Tour, queue: Queue, genome: Genomes) -> float:
    """Loads a tour with all cities awake. Returns the gain below which a move may be a rounding error."""
    load(tour, genome)
    bulk = 0.0
    for place in range(len(genome)):
        queue.cities[place], queue.awake[place] = genome[place], True
        bulk += abs(cost(by, genome[place - 1], genome[place]))
    queue.counts[_HEAD], queue.counts[_WAITING], queue.counts[_WORK] = 0, len(genome), queue.allowance
    return 1e-14 * bulk


@inline
def busy(queue: Queue) -> bool:
    """Whether a city is waiting, and some work is still allowed."""
    return queue.counts[_WAITING] > 0 and queue.counts[_WORK] > 0


@inline
def next_city(queue: Queue) -> int:
    """Takes the city that has waited longest."""
    counts = queue.counts
    city = queue.cities[counts[_HEAD]]
    queue.awake[city] = False
    counts[_HEAD] = (counts[_HEAD] + 1) % len(queue.cities)
    counts[_WAITING] -= 1
    counts[_WORK] -= queue.work_per_look
    return city


@inline
def wake(queue: Queue, city: int) -> None:
    """Puts a city at the back of the queue, unless it is in it."""
    counts = queue.counts
    if not queue.awake[city]:
        queue.cities[(counts[_HEAD] + counts[_WAITING]) % len(queue.cities)], queue.awake[city] = city, True
        counts[_WAITING] += 1


@bare_kernel
def make_move(tour: Tour, count: int, queue: Queue, genome: Genomes) -> None:
    """Makes the move in both `tour` and `genome`, and wakes the cities that it touches."""
    for i in range(2 * count):
        wake(queue, city_at(tour, tour.joins[i]))
    write_moved(tour, count, genome)
    load(tour, genome)
    queue.counts[_WORK] -= len(genome)
