"""Simulated annealing of a project's order and resources, for the least cost within a deadline."""

import math

import numpy as np

from ntga_framework import below, uniform
from ntga_framework.toolkit import (
    Candidates,
    Floats,
    Indices,
    RngState,
    add_candidate,
    bare_kernel,
    inline,
    is_new,
    move_gene,
)

from .schedule import Network, Schedule, build

_STAGES = 120
_HOT, _COLD = 0.02, 0.001
"""The temperatures, as shares of what a mean task costs more on the dearest resource than on the cheapest."""
_LENIENT, _STRICT = 1.0, 20.0
"""The first and last price of a unit of lateness, in differences between those two salaries."""


@bare_kernel
def anneal(
    network: Network,
    schedule: Schedule,
    deadline: int,
    genome: np.ndarray,
    loads: Indices,
    costs: Floats,
    rng: RngState,
    candidates: Candidates,
) -> int:
    """Leaves the last schedule in `genome`, and offers those on the way. Counts the other births.

    A move hands a task to another resource, trades the resources of two, or shifts one in the order.
    A resource is late by at least its load less the deadline, which rules most moves out without a schedule.
    """
    durations, salaries, resource, order = (
        network.durations,
        network.salaries,
        schedule.resource,
        schedule.order,
    )
    tasks, cost, overload, rejected = len(order), 0.0, 0, 0
    loads[:] = 0
    for task in range(tasks):
        loads[resource[task]] += durations[task]
        cost += durations[task] * salaries[resource[task]]
    for load in loads:
        overload += max(load - deadline, 0)
    lateness, spread = build(network, schedule, deadline, np.inf), max(salaries) - min(salaries) or 1.0
    for stage in range(_STAGES):
        heat = spread * sum(loads) / tasks * _HOT * (_COLD / _HOT) ** (stage / _STAGES)
        price, work = spread * _LENIENT * (_STRICT / _LENIENT) ** (stage / _STAGES), 8 * min(tasks, 1000)
        while work > 0:
            allowed = price * lateness - heat * math.log(1 - uniform(rng))
            shifting = lateness > overload and uniform(rng) < 0.3
            for _ in range(32):
                work, place = work - 1, below(rng, tasks)
                task = order[place]
                other = task if shifting or below(rng, 4) == 0 else below(rng, tasks)
                giver = resource[task]
                taker = resource[other] if shifting or other != task else below(rng, len(loads))
                moved = durations[task] - durations[other] * (other != task)
                dearer, over = moved * (salaries[taker] - salaries[giver]), overload
                if not shifting:
                    over += _rise(loads[giver] - deadline, -moved) + _rise(loads[taker] - deadline, moved)
                able = (network.choice[task, taker] >= 0) & (network.choice[other, giver] >= 0)
                if shifting or able & (giver != taker) & (dearer + price * over <= allowed):
                    break
            else:
                rejected += 1
                continue
            resource[other], resource[task] = giver, taker
            to = _reach(network, order, place, below(rng, tasks)) if shifting or below(rng, 2) else place
            move_gene(order, place, to)
            most, work = (allowed - dearer) / price, work - tasks // 3
            late = build(network, schedule, deadline, most)
            if late > most:
                move_gene(order, to, place)
                resource[other], resource[task], rejected = taker, giver, rejected + 1
                continue
            lateness, overload, cost = late, over, cost + dearer
            loads[giver] -= moved
            loads[taker] += moved
            costs[0], costs[1] = max(schedule.end), cost / network.scale
            if is_new(candidates, costs):
                _encode(network, schedule, genome)
                add_candidate(candidates, genome, costs)
    _encode(network, schedule, genome)
    return rejected


@inline
def _rise(excess: int, added: int) -> int:
    return max(excess + added, 0) - max(excess, 0)


@bare_kernel
def _reach(network: Network, order: Indices, place: int, to: int) -> int:
    """How far a task can move towards a place without passing a predecessor or a successor."""
    task, step = order[place], 1 if to > place else -1
    for here in range(place, to, step):
        earlier, later = (task, order[here + 1]) if step > 0 else (order[here - 1], task)
        for link in range(network.first_link[later], network.first_link[later + 1]):
            if network.predecessors[link] == earlier:
                return here
    return to


@inline
def _encode(network: Network, schedule: Schedule, genome: np.ndarray) -> None:
    tasks = len(schedule.order)
    for i in range(tasks):
        genome[i], genome[tasks + i] = schedule.order[i], network.choice[i, schedule.resource[i]]
