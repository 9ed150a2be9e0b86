"""One solution as the kernels hold it, with running sums that price a change without walking the tour."""

from typing import NamedTuple

import numpy as np

from ntga_framework import kernel
from ntga_framework.toolkit import Costs, Floats, Genomes, Indices, bare_kernel, inline

LENGTH, TIME, SLOPE = range(3)
"""The rows of `Route.sums`: each leg's length, divided by its speed 0, 1 and 2 times."""


class Data(NamedTuple):
    """An instance. Cities and items count from 0."""

    points: Floats
    near: Indices
    """For each city, a few that are worth going to, the nearest first."""
    profits: Floats
    weights: Floats
    by_city: Indices
    """The items, by city and then by falling profit per weight."""
    first: Indices
    """Where each city's items begin in `by_city`, and where the last one's end."""
    best_ratio: float
    """No item that weighs something has more profit per weight."""
    capacity: float
    max_speed: float
    drag: float
    """The speed that a unit of weight takes away."""


class Route(NamedTuple):
    order: Indices
    """The city at each place. City 0 is at the first and at the last."""
    place: Indices
    taken: Genomes
    picked: Floats
    """The weight that is picked up in each city."""
    speed: Floats
    """On leaving each place."""
    sums: Floats
    """Over the legs before each place."""


def empty_route(data: Data) -> Route:
    size = len(data.points)
    order, place = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    taken = np.zeros(len(data.weights), np.uint16)
    return Route(order, place, taken, np.zeros(size), np.zeros(size + 1), np.zeros((3, size + 1)))


@inline
def distance(points: Floats, a: int, b: int) -> float:
    return np.ceil(np.sqrt((points[a, 0] - points[b, 0]) ** 2 + (points[a, 1] - points[b, 1]) ** 2))


@bare_kernel
def refresh(data: Data, route: Route, start: int, stop: int) -> None:
    """Brings the sums up to date, if no leg and no load has changed outside the places from start to stop."""
    order, sums = route.order, route.sums
    speed = route.speed[start - 1] if start else data.max_speed
    length, time, slope = sums[LENGTH, start], sums[TIME, start], sums[SLOPE, start]
    for place in range(start, stop):
        sums[LENGTH, place], sums[TIME, place], sums[SLOPE, place] = length, time, slope
        speed -= data.drag * route.picked[order[place]]
        route.place[order[place]], route.speed[place] = place, speed
        leg, pace = distance(data.points, order[place], order[place + 1]), 1 / speed
        length, time, slope = length + leg, time + leg * pace, slope + leg * pace * pace
    for row, total in enumerate((length, time, slope)):
        later = sums[row, stop:]
        change, later[0] = total - later[0], total
        for place in range(1, len(later)):
            later[place] += change


@inline
def time_if_faster(route: Route, start: int, stop: int, change: float) -> float:
    """The time between two places if every speed there changes alike. Near the truth, and never above it."""
    time = route.sums[TIME, stop] - route.sums[TIME, start]
    slope = route.sums[SLOPE, stop] - route.sums[SLOPE, start]
    return time * time / (time + change * slope) if time > 0 else 0.0


@bare_kernel
def load(data: Data, route: Route, genome: Genomes) -> float:
    """Makes the route that of a genome, and returns its profit."""
    size, profit = len(route.place), 0.0
    for city in range(size):
        route.order[city], route.picked[city] = genome[city - 1] + 1 if city else 0, 0.0
        for item in data.by_city[data.first[city] : data.first[city + 1]]:
            route.taken[item] = genome[size - 1 + item]
            route.picked[city] += route.taken[item] * data.weights[item]
            profit += route.taken[item] * data.profits[item]
    refresh(data, route, np.int64(0), size)
    return profit


@inline
def store(route: Route, genome: Genomes, with_items: bool) -> None:
    size = len(route.place)
    for place in range(1, size):
        genome[place - 1] = route.order[place] - 1
    for item in range(len(route.taken) if with_items else 0):
        genome[size - 1 + item] = route.taken[item]


@kernel
def score(data: Data, route: Route, genomes: Genomes) -> Costs:
    """Each row's time, profit and excess weight. A load that is too heavy is given no time."""
    values = np.empty((len(genomes), 3))
    for row in range(len(genomes)):
        values[row, 1] = load(data, route, genomes[row])
        values[row, 2] = route.picked.sum() - data.capacity
        values[row, 0] = route.sums[TIME, -1] if values[row, 2] <= 0 else 0.0
    return values


def near_cities(points: Floats) -> Indices:
    """For each city the nearest in each quadrant, which lead out of a cluster, and the nearest of the rest."""
    from scipy.spatial import KDTree

    cities = np.arange(len(points))[:, None]
    near = KDTree(points).query(points, min(len(points), 40))[1]
    offsets = points[near] - points[:, None]
    quadrants = np.arctan2(offsets[..., 1], offsets[..., 0]) // (np.pi / 2) % 4
    rank = np.where(near == cities, 2, 1)
    for quadrant in range(4):
        inside = (quadrants == quadrant) & (near != cities)
        rank[inside & (inside.cumsum(axis=1) == 1)] = 0
    return near[cities, np.sort(rank.argsort(kind="stable")[:, : min(len(points) - 1, 8)])]


@kernel
def nearest_neighbour_tour(data: Data, start: int) -> Indices:
    """The cities in the order of a walk from `start` that always goes on to a close one not yet seen."""
    tour, seen = np.arange(len(data.points)), np.zeros(len(data.points), np.bool_)
    city = start
    for place in range(len(tour)):
        tour[place], seen[city] = city, True
        least = np.inf
        for other in data.near[tour[place]][::-1]:
            city = city if seen[other] else other
        for other in range(len(tour) if seen[city] else 0):
            if not seen[other] and distance(data.points, tour[place], other) < least:
                city, least = other, distance(data.points, tour[place], other)
    return tour
