from dataclasses import dataclass

from ntga_framework import Encoding, LocalSearch, Search, register
from ntga_framework.toolkit import Floats, Genomes, Indices


@register("local_search", "none")
@dataclass(frozen=True)
class NoLocalSearch(LocalSearch):
    """Leaves the children as they are."""

    encodings = (Encoding,)
    rate: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "rate", 0.0)  # any other would only shift the random numbers

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        """Changes nothing."""
