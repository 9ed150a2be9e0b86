"""The items to take on a given tour, for the most profit less `rent` times the time."""

import numpy as np

from ntga_framework import kernel
from ntga_framework.toolkit import Costs, Floats, Genomes, bare_kernel

from .route import LENGTH, TIME, Data, Route, load, refresh, store

_BISECTIONS = 16


@kernel
def repacked(data: Data, route: Route, genomes: Genomes, rents: Floats) -> Costs:
    """Packs each row anew for its rent. Returns the times and the negated profits."""
    costs = np.empty((len(rents), 2))
    for row in range(len(rents)):
        load(data, route, genomes[row])
        costs[row, 1] = -pack(data, route, rents[row])
        costs[row, 0] = route.sums[TIME, -1]
        store(route, genomes[row], True)
    return costs


@bare_kernel
def pack(data: Data, route: Route, rent: float) -> float:
    """Packs anew and returns the profit.

    An item is worth taking if its profit per weight beats the price of carrying weight from its city to the
    end. That price falls along the tour, so its first value settles all. Bisection finds the one at which
    it just runs out at the end, or else the knapsack just fills. With divisible items that is the optimum.
    """
    low = rent * data.drag * route.sums[LENGTH, -1] / data.max_speed**2 + 1e-9 * data.best_ratio
    high = low + data.best_ratio
    best, best_price = -np.inf, high
    for _ in range(_BISECTIONS):
        price = np.sqrt(low * high)
        profit, time, too_low = _pack_at(data, route, rent, price)
        low, high = (price, high) if too_low else (low, price)
        if profit - rent * time > best:
            best, best_price = profit - rent * time, price
    profit, _, _ = _pack_at(data, route, rent, best_price)
    refresh(data, route, np.int64(0), len(route.place))
    return profit


@bare_kernel
def _pack_at(data: Data, route: Route, rent: float, price: float) -> tuple[float, float, bool]:
    """Packs from a first price. Returns the profit, the time, and whether the price or the room ran out."""
    route.taken[:] = 0
    profit, time, weight, full = 0.0, 0.0, 0.0, False
    for place in range(len(route.place)):
        city, before = route.order[place], weight
        for rank in range(data.first[city], data.first[city + 1]):
            item = data.by_city[rank]
            if data.profits[item] <= price * data.weights[item]:
                break
            if weight + data.weights[item] > data.capacity:
                full = True
            else:
                route.taken[item], profit, weight = (
                    1,
                    profit + data.profits[item],
                    weight + data.weights[item],
                )
        route.picked[city], pace = weight - before, 1 / (data.max_speed - data.drag * weight)
        leg = (route.sums[LENGTH, place + 1] - route.sums[LENGTH, place]) * pace
        time, price = time + leg, price - rent * data.drag * leg * pace
    return profit, time, full or price < 0
