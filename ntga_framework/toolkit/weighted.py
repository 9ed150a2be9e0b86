"""Roles for components that can aim at given weights. A topology that has weights passes them on."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ntga_framework.core.interfaces import Crossover, Start
from ntga_framework.core.search import Search
from ntga_framework.kernels.arrays import Floats, Genomes


@dataclass(frozen=True)
class WeightedStart(Start, ABC):
    """A start that can aim each genome at given weights. Override `create_for` as well as `create`."""

    @abstractmethod
    def create_for(self, weights: Floats, search: Search) -> Genomes:
        """A genome for each row of weights."""


@dataclass(frozen=True)
class WeightedCrossover(Crossover, ABC):
    """A crossover that can aim each child at given weights. Override `children_for` and `recombine`."""

    @abstractmethod
    def children_for(self, parents: Genomes, mates: Genomes, weights: Floats, search: Search) -> Genomes:
        """A child of each parent and its mate, for that row of weights."""
