"""Notices that a front has stopped improving."""

import numpy as np

from ntga_framework.core.problem import Bounds
from ntga_framework.core.search import Search
from ntga_framework.pareto.measures import hypervolume

_LEAST_GAIN = 1e-4


def has_stagnated(search: Search, generations: int) -> bool:
    """Every so many generations, compares the front with the one from the last time, in the box of both."""
    memory, now = search.memory, search.archive.costs
    if search.generation % generations or memory.get("stagnation.generation") == search.generation:
        return False
    before = memory.get("stagnation.front")
    if before is not None:
        both = np.vstack([before, now])
        box, reference = Bounds(both.min(axis=0), both.max(axis=0)), np.full(both.shape[1], 1.1)
        old, new = (hypervolume(box.normalise(costs), reference, quick=True) for costs in (before, now))
        if new - old < _LEAST_GAIN * old:
            return True
    memory["stagnation.front"], memory["stagnation.generation"] = now.copy(), np.array(search.generation)
    return False
