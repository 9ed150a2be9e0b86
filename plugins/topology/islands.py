from dataclasses import dataclass

import numpy as np

from ntga_framework import ConfigError, Population, Problem, Search, Topology, register
from ntga_framework.toolkit import Algorithm, gather, require_range


@register("topology", "islands")
@dataclass(frozen=True)
class Islands(Topology):
    """Splits the population. Every `interval` generations each island sends its best round a ring."""

    islands: int = 4
    interval: int = 50
    migrants: int = 5

    def __post_init__(self) -> None:
        require_range("topology.islands", self.islands, 2)
        require_range("topology.interval", self.interval, 1)
        require_range("topology.migrants", self.migrants, 0)

    def sizes(self, population: int) -> list[int]:
        return [(population + island) // self.islands for island in range(self.islands)]

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        needed = max(2, self.migrants + 1)
        if algorithm.population < needed * self.islands:
            raise ConfigError(
                f"population={algorithm.population} is too small for {self.islands} islands with "
                f"{self.migrants} migrants: each island needs at least {needed} members."
            )

    def begin(self, search: Search) -> None:
        search.populate(*self.sizes(search.algorithm.population))

    def step(self, search: Search) -> None:
        islands = [
            search.evolve(parents, size)
            for parents, size in zip(search.populations, self.sizes(search.algorithm.population), strict=True)
        ]
        search.publish(*islands)
        if search.generation % self.interval == 0:
            islands = [self.receive(island, islands[number - 1]) for number, island in enumerate(islands)]
        search.populations = islands

    def receive(self, island: Population, neighbour: Population) -> Population:
        """The island, with copies of the neighbour's best in the places of its worst."""
        count = min(self.migrants, len(island), len(neighbour))
        rows = np.arange(len(island))
        rows[island.best(len(island))[len(island) - count :]] = len(island) + neighbour.best(count)
        return gather(island, neighbour, rows)
