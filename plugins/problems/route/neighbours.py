"""Pareto local search: offers the archive the routes that lie one move from a member."""

from ntga_framework.toolkit import Candidates, Floats, Genomes, add_candidate, bare_kernel, is_new

from .exchanges import FOUND, WORK, Prices, Tour, find_moves, load, rearrange
from .network import Network, cost_route


@bare_kernel
def offer_neighbours(
    network: Network,
    prices: Prices,
    tour: Tour,
    stops: Genomes,
    order: Genomes,
    first: int,
    leeway: float,
    most_work: int,
    costs: Floats,
    candidates: Candidates,
) -> None:
    """Tries the moves of every stop, round from the place `first`, until the work is spent.

    A move that loses more than `leeway` ordinary edges is too far behind the front to be costed.
    """
    size, counters = len(stops), tour.counters
    load(network, tour, stops)
    counters[WORK] = 0
    for place, stop in enumerate(tour.order):
        order[place] = stop
    for turn in range(2 * size):
        counters[FOUND] = 0
        place, step = 1 + (first + turn // 2) % size, 1 - 2 * (turn % 2)
        find_moves(network, prices, tour, place, step, -leeway * prices.unit)
        for move in tour.moves[: counters[FOUND]]:
            rearrange(order, move, tour.spare)
            late, closed, missing = cost_route(network, order[1:-1], costs)
            if not (late or closed or missing) and is_new(candidates, costs):
                add_candidate(candidates, order[1:-1], costs)
            for changed in range(min(move[0], move[2]), max(move[0], move[2]) + 1):
                order[changed] = tour.order[changed]
            counters[WORK] += size // 4
        if counters[WORK] > most_work:
            break
