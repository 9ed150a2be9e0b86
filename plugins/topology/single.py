from dataclasses import dataclass

from ntga_framework import Search, Topology, register


@register("topology", "single")
@dataclass(frozen=True)
class Single(Topology):
    """One population."""

    def begin(self, search: Search) -> None:
        search.populate(search.algorithm.population)

    def step(self, search: Search) -> None:
        search.populations = [search.evolve(search.populations[0], search.algorithm.population)]
        search.publish(*search.populations)
