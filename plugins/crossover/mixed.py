from dataclasses import dataclass
from typing import ClassVar, cast

from ntga_framework import Crossover, Mixed, Search, register
from ntga_framework.toolkit import Genomes, Indices, default_operator


@register("crossover", "mixed")
@dataclass(frozen=True)
class MixedCrossover(Crossover):
    """Crosses each part of a mixed genome by the default crossover of that part's encoding."""

    encodings: ClassVar = (Mixed,)
    rate: float = 0.9

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        encoding = cast(Mixed, search.encoding)
        for name, part in encoding.parts.items():
            genes = genomes[:, encoding.columns[name]].astype(part.dtype, order="C")
            crossover = cast(Crossover, default_operator("crossover", part, search))
            crossover.recombine(genes, rows, search.within(part))
            genomes[:, encoding.columns[name]] = genes
