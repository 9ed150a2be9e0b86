"""Iterated local search on one weighted sum, which passes through late routes at a price that adapts."""

import math
from typing import NamedTuple

import numpy as np

from ntga_framework import below, uniform
from ntga_framework.toolkit import (
    Candidates,
    Floats,
    Genomes,
    RngState,
    add_candidate,
    bare_kernel,
    inline,
    is_new,
)

from .exchanges import (
    MARK,
    WORK,
    Prices,
    Tour,
    clash,
    descend,
    load,
    note_change,
    timetable,
    wake,
)
from .network import ON_TIME, Network, cost_route, links

_KICKS = 3
"""A round has two kicks, and fewer than so many more."""


class Plan(NamedTuple):
    """One search. It ends when its rounds or its work are spent."""

    rounds: int
    most_work: int
    heat: float
    """The first temperature, against the lower quartile of the losses seen, so that it suits any costs."""
    region: int
    """The kicks begin within so many places, lest harm in one part hide progress in another."""


@bare_kernel
def anneal(
    network: Network,
    prices: Prices,
    plan: Plan,
    tour: Tour,
    best: Genomes,
    current: Genomes,
    costs: Floats,
    candidates: Candidates,
    rng: RngState,
) -> int:
    """Improves `best`. Offers the archive the feasible routes on the way, and returns the count of the rest.

    A round kicks the current route and descends. A worse outcome is accepted by a temperature that falls
    to zero.
    """
    rounds, most_work, heat, region = plan
    size, stops, counters = len(best), tour.order[1:-1], tour.counters
    load(network, tour, best)
    counters[WORK] = 0
    cheapest_lateness, dearest_lateness = prices.lateness / 1e3, prices.lateness * 1e3
    fewest_faults, least_late, least = _standing(network, prices, tour, costs)
    current_cost, current_late, usual_loss, infeasible = np.inf, 0.0, prices.unit, 0
    corner = min(max(below(rng, size + region // 2) - region * 3 // 4, 0), size - region)
    for stop in stops:
        wake(tour, stop)
    for done in range(rounds):
        if done:
            centre = 1 + corner + below(rng, region)
            if current_late and below(rng, 2):
                centre = _late_place(network, tour, centre, rng)
            for _ in range(2 + below(rng, _KICKS)):
                _kick(network, tour, centre, rng)
        descend(network, prices, tour, most_work if done else 20 * most_work)
        faults, late, cost = _standing(network, prices, tour, costs)
        if faults or late:
            infeasible += 1
        elif is_new(candidates, costs):
            add_candidate(candidates, stops, costs)
        if (faults, late, cost) <= (fewest_faults, least_late, least):
            fewest_faults, least_late, least = faults, late, cost
            _copy(stops, best)
        loss = cost - current_cost + prices.lateness * (late - current_late)
        if loss > 1e-4 * prices.unit:
            usual_loss *= 1.06 if loss > usual_loss else 1 / 1.18
        spent = max(done / rounds, counters[WORK] / most_work)
        if loss <= -heat * usual_loss * max(1 - spent, 0.0) * math.log(1 - uniform(rng)):
            current_cost, current_late = cost, late
            _copy(stops, current)
        else:
            _restore(tour, current)
        price = prices.lateness * (1.05 if current_late or late else 1 / 1.05)
        price = min(max(price, cheapest_lateness), dearest_lateness)
        prices = Prices(prices.edges, prices.waiting, price, prices.unit)
        if spent >= 1:
            break
    return infeasible


@bare_kernel
def _standing(network: Network, prices: Prices, tour: Tour, costs: Floats) -> tuple[int, float, float]:
    """The edges at fault, the lateness, and the price of all but the lateness."""
    order = tour.order
    late, closed, missing = cost_route(network, order[1:-1], costs)
    cost = prices.waiting * timetable(network, tour, len(order) // 2).waiting
    for place in range(1, len(order)):
        cost += prices.edges[order[place - 1], order[place]]
    tour.counters[WORK] += len(order)
    return closed + missing, late, cost


@inline
def _late_place(network: Network, tour: Tour, otherwise: int, rng: RngState) -> int:
    """A place at which the route is late, drawn at random."""
    size, seen = len(tour.order) - 2, 0
    timetable(network, tour, size)
    for place in range(1, size + 1):
        if tour.heads[place, 4] > tour.heads[place - 1, 4] + ON_TIME:
            seen += 1
            otherwise = otherwise if below(rng, seen) else place
    return otherwise


@inline
def _length(limit: int, rng: RngState) -> int:
    """From 1 to `limit`, with each doubling as likely as the last."""
    return int((limit + 1.0) ** uniform(rng))


@bare_kernel
def _kick(network: Network, tour: Tour, centre: int, rng: RngState) -> None:
    """Moves a block from near `centre` some way. It takes along the stops that it may not pass."""
    order, size, step = tour.order, len(tour.order) - 2, 2 * below(rng, 2) - 1
    place = min(max(centre - step * (_length(min(size, 16), rng) - 1), 1), size)
    first, length, distance = order[place], _length(min(size // 3, 30), rng), _length(min(size, 60), rng)
    tour.counters[MARK] += 1
    mark, taken, free = tour.counters[MARK], 0, place
    for at in range(place, size + 1 if step > 0 else 0, step):
        stop = order[at]
        if abs(free - place) == distance or (taken and clash(network, first, stop, step)):
            break
        if taken < length or tour.marks[stop] == mark:
            tour.spare[taken] = stop
            taken += 1
            for link in links(network, stop, step):
                tour.marks[network.linked[link]] = mark
        else:
            order[free] = stop
            free += step
    for i in range(taken):
        order[free + step * i] = tour.spare[i]
    end = free + step * (taken - 1)
    note_change(tour, min(place, end), max(place, end), True)


@inline
def _copy(source: Genomes, target: Genomes) -> None:
    for place, stop in enumerate(source):
        target[place] = stop


@inline
def _restore(tour: Tour, stops: Genomes) -> None:
    low, high = len(stops) + 1, 0
    for place, stop in enumerate(stops):
        if tour.order[place + 1] != stop:
            tour.order[place + 1], low, high = stop, min(low, place + 1), place + 1
    if high:
        note_change(tour, low, high, False)
