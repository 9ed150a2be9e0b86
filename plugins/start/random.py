from dataclasses import dataclass

from ntga_framework import Encoding, Search, Start, register
from ntga_framework.toolkit import Genomes


@register("start", "random")
@dataclass(frozen=True)
class RandomStart(Start):
    """Uniformly random genomes."""

    encodings = (Encoding,)

    def create(self, count: int, search: Search) -> Genomes:
        return search.encoding.sample(count, search.rng)
