from dataclasses import dataclass, field

from ntga_framework import ConfigError, Problem, Search, Selection, Topology, component, register
from ntga_framework.toolkit import Algorithm, require_range


@register("topology", "coevolution")
@dataclass(frozen=True)
class Coevolution(Topology):
    """Two populations with one archive: `share` of all breed under `selection`, the rest under `partner`."""

    partner: Selection = field(default_factory=lambda: component("selection", "crowding"))
    share: float = 0.6

    def __post_init__(self) -> None:
        require_range("topology.share", self.share, 0, 1)

    def sizes(self, population: int) -> tuple[int, int]:
        first = round(self.share * population)
        return first, population - first

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        if min(self.sizes(algorithm.population)) < 2:
            raise ConfigError(
                f"topology.share={self.share} of population={algorithm.population} leaves one of the two "
                "populations with fewer than two members."
            )

    def begin(self, search: Search) -> None:
        search.populate(*self.sizes(search.algorithm.population))

    def step(self, search: Search) -> None:
        sizes = self.sizes(search.algorithm.population)
        search.populations = [
            search.evolve(parents, size, selection)
            for parents, size, selection in zip(search.populations, sizes, (None, self.partner), strict=True)
        ]
        search.publish(*search.populations)
