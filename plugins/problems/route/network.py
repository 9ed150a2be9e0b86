"""A route's costs and rules as the arrays that kernels read, and the cost of a route."""

import math
from typing import NamedTuple

import numpy as np

from ntga_framework.toolkit import Costs, Floats, Genomes, Indices, bare_kernel, inline

ON_TIME = 1e-6
"""So little lateness is rounding."""

_DIGITS = 12
"""Costs are rounded to so many, so that routes which differ only in the order of a sum tie."""

CONSTRAINTS = ("lateness", "precedence", "closed roads", "fixed edges")


class Network(NamedTuple):
    """The stops, and after them one more node, the terminal, at which every route begins and finishes.

    Leaving the terminal is free. Going to it is the way back to the start, or free if the route is open.
    """

    edges: Floats
    """`edges[a, b]` holds each objective's cost. That of the duration includes the service at a."""
    closed: np.ndarray
    fixed: np.ndarray
    """Flags by edge."""
    fixed_count: int
    time: int
    """The objective that is the duration, or -1 if no stop has opening hours."""
    travel: Floats
    """That objective's edges."""
    opens: Floats
    closes: Floats
    """By node, counted from the departure."""
    offsets: Indices
    linked: Genomes
    """The precedence, as `links` reads it."""


@inline
def links(network: Network, stop: int, step: int) -> range:
    """Where `linked` has the stops that must come after this one, or before it if `step` is -1."""
    row = 2 * np.int64(stop) + (step < 0)
    return range(network.offsets[row], network.offsets[row + 1])


@inline
def cost_route(network: Network, stops: Genomes, costs: Floats) -> tuple[float, int, int]:
    """Fills in the objectives. Returns the lateness, the closed roads taken and the fixed edges left out.

    After a late arrival the clock is put back, so that one delay counts once.
    """
    terminal = here = len(stops)
    clock, lateness, closed, missing = 0.0, 0.0, 0, network.fixed_count
    costs[:] = 0.0
    for place in range(terminal + 1):
        there = int(np.int64(stops[place])) if place < terminal else terminal
        for m in range(network.edges.shape[2]):
            costs[m] += network.edges[here, there, m]
        closed += network.closed[here, there]
        missing -= network.fixed[here, there]
        if network.time >= 0:
            clock = max(clock + network.travel[here, there], network.opens[there])
            if clock > network.closes[there] + ON_TIME:
                lateness += clock - network.closes[there]
                clock = network.closes[there]
        here = there
    if network.time >= 0:
        costs[network.time] = clock + lateness
    for m in range(network.edges.shape[2]):
        if 1e-10 < abs(costs[m]) < 10**_DIGITS:
            scale = 10.0 ** (_DIGITS - 1 - math.floor(math.log10(abs(costs[m]))))
            costs[m] = np.rint(costs[m] * scale) / scale
    return lateness, closed, max(missing, 0)


@bare_kernel
def cost_routes(network: Network, routes: Genomes, places: Indices, costs: Costs) -> None:
    """Each row's objectives, then its `CONSTRAINTS`."""
    count = network.edges.shape[2]
    for row, stops in enumerate(routes):
        costs[row, count], costs[row, count + 2], costs[row, count + 3] = cost_route(
            network, stops, costs[row]
        )
        for place, stop in enumerate(stops):
            places[stop] = place
        for stop in stops:
            for link in links(network, stop, 1):
                later = network.linked[link]
                costs[row, count + 1] += places[later] <= places[stop]
