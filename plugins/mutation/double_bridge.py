from dataclasses import dataclass

from ntga_framework import Mutation, Search, below, kernel, register
from ntga_framework.toolkit import Genomes, Indices, RngState, inline, reverse, two_below


@register("mutation", "double_bridge")
@dataclass(frozen=True)
class DoubleBridge(Mutation):
    """Cuts the genome into A B C D and joins it as A D C B, which replaces four edges of a tour."""

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        _double_bridge(genomes, rows, search.rng.state)


@kernel
def _double_bridge(genomes: Genomes, rows: Indices, rng: RngState) -> None:
    size = genomes.shape[1]
    for row in rows:
        first, second, third = _three_cuts(rng, size)
        reverse(genomes, row, first, second)
        reverse(genomes, row, second, third)
        reverse(genomes, row, third, size)
        reverse(genomes, row, first, size)


@inline
def _three_cuts(rng: RngState, size: int) -> tuple[int, int, int]:
    """Distinct cuts in order. Only with three genes is the first at the start, which leaves A empty."""
    lowest = min(1, size - 3)
    a, b = two_below(rng, size - lowest)
    a, b = min(a, b), max(a, b)
    c = below(rng, size - lowest - 2)
    c += c >= a
    c += c >= b
    return lowest + min(a, c), lowest + max(a, min(b, c)), lowest + max(b, c)
