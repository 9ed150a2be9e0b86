from dataclasses import dataclass

import numpy as np

from ntga_framework import ConfigError, Population, Problem, Search, below, kernel, register
from ntga_framework.toolkit import Algorithm, Costs, Floats, Indices, RngState, Tournament


@register("selection", "gap")
@dataclass(frozen=True)
class Gap(Tournament):
    """The archive member beside the widest gap mates with a neighbour. `balanced` spares the often picked."""

    balanced: bool = False

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        if not algorithm.archive.cumulative:
            raise ConfigError(
                "selection=gap breeds from the archive alone, and this algorithm keeps none. "
                "Set archive.cumulative=true."
            )

    def select(self, population: Population, count: int, search: Search) -> Indices:
        archive = search.archive
        orders = np.array([archive.order(m) for m in range(archive.costs.shape[1])])
        times = archive.marks("gap.selected") if self.balanced else np.empty(0, np.int64)
        members = _couples(
            gaps(archive.costs, orders), orders, times, self.tournament, count, search.rng.state
        )
        return len(population) + members


@kernel
def gaps(costs: Costs, orders: Indices) -> Floats:
    """By objective and place in its order, the larger distance to the two neighbours."""
    found = np.full(orders.shape, np.inf)
    for m in range(len(orders)):
        for place in range(1, len(costs) - 1):
            cost = costs[orders[m, place], m]
            found[m, place] = max(
                cost - costs[orders[m, place - 1], m], costs[orders[m, place + 1], m] - cost
            )
    return found


@kernel
def _couples(
    widths: Floats, orders: Indices, times: Indices, tournament: int, count: int, rng: RngState
) -> Indices:
    """Draws the parents, and counts each in `times` unless that is empty."""
    objectives, members = orders.shape
    picked = np.empty(count + 1, np.int64)
    for first in range(0, count, 2):
        m, winner, widest = below(rng, objectives), 0, -1.0
        for _ in range(tournament):
            place = below(rng, members)
            width = widths[m, place] / (1 + times[orders[m, place]]) if len(times) else widths[m, place]
            winner, widest = (place, width) if width > widest else (winner, widest)
        side = 2 * below(rng, 2) - 1
        mate = winner + side if 0 <= winner + side < members else min(max(winner - side, 0), members - 1)
        picked[first], picked[first + 1] = orders[m, winner], orders[m, mate]
        if len(times):
            times[picked[first]] += 1
            times[picked[first + 1]] += 1
    return picked[:count]
