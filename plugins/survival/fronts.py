"""What the rules share that keep whole fronts while they fit."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ntga_framework import Population, Search, Survival
from ntga_framework.toolkit import Indices, Ranking, feasible


@dataclass(frozen=True)
class WholeFronts(Survival, ABC):
    @abstractmethod
    def choose(self, everyone: Ranking, sure: Indices, split: Indices, room: int, search: Search) -> Indices:
        """`room` of the rows `split`, a sorted and feasible front, to join the better fronts in `sure`."""

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        everyone = Ranking.of(parents, children)
        if len(everyone) <= size:
            return np.arange(len(everyone))
        ranks = everyone.ranks[everyone.order]
        last = np.partition(ranks, size)[size]
        sure, split = everyone.order[ranks < last], everyone.order[ranks == last]
        room = size - len(sure)
        if room and feasible(everyone.costs[split[:1]])[0]:  # an infeasible front's rows all cost the same
            split = self.choose(everyone, sure, split, room, search)
        return np.concatenate([sure, split[:room]])
