from dataclasses import dataclass

from ntga_framework.core.interfaces import Topology
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search


@register("topology", "single")
@dataclass(frozen=True)
class Single(Topology):
    """One population."""

    def begin(self, search: Search) -> None:
        search.populations = [search.create(search.algorithm.population)]
        search.publish(*search.populations)

    def step(self, search: Search) -> None:
        (parents,), size = search.populations, search.algorithm.population
        search.populations = [search.survive(parents, search.breed(parents, size), size)]
        search.publish(*search.populations)
