from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, Selection, below, kernel, register, uniform
from ntga_framework.plugins.survival.neighbours import neighbourhoods
from ntga_framework.toolkit import Indices, RngState, require_range


@register("selection", "neighbours")
@dataclass(frozen=True)
class Neighbours(Selection):
    """MOEA/D's: with probability `local` both parents are from the `neighbours` nearest places to one."""

    neighbours: int = 20
    local: float = 0.9

    def __post_init__(self) -> None:
        require_range("selection.neighbours", self.neighbours, 2, 1000)
        require_range("selection.local", self.local, 0, 1)

    def select(self, population: Population, count: int, search: Search) -> Indices:
        _, near = neighbourhoods(len(population), self.neighbours, search)
        return _couples(near, search.generation % 2, self.local, count, search.rng.state)


@kernel
def _couples(near: Indices, turn: int, local: float, count: int, rng: RngState) -> Indices:
    """A couple has two children, so the even and the odd places take turns to have one."""
    picked = np.empty(count + 1, np.int64)
    for first in range(0, count, 2):
        pool = near[(first + turn) % len(near)] if uniform(rng) < local else near[:, 0]
        mother = below(rng, len(pool))
        father = (mother + 1 + below(rng, len(pool) - 1)) % len(pool)
        picked[first], picked[first + 1] = pool[mother], pool[father]
    return picked[:count]
