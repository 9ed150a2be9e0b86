from dataclasses import dataclass

from ntga_framework.core.arrays import Floats, Genomes, Indices
from ntga_framework.core.interfaces import LocalSearch
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search


@register("local_search", "none")
@dataclass(frozen=True)
class NoLocalSearch(LocalSearch):
    """Leaves the children as they are."""

    rate: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "rate", 0.0)  # any other would only shift the random numbers

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        """Changes nothing."""
