from dataclasses import dataclass
from typing import ClassVar, cast

import numpy as np

from ntga_framework import Mixed, Mutation, Search, register
from ntga_framework.toolkit import Genomes, Indices, default_operator


@register("mutation", "mixed")
@dataclass(frozen=True)
class MixedMutation(Mutation):
    """Mutates one part of a mixed genome or a few, each by the default mutation of its encoding."""

    encodings: ClassVar = (Mixed,)
    rate: float = 0.6

    def mutate(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        parts = cast(Mixed, search.encoding).parts
        # The root lets a long part change more often than a short one without starving it.
        shares = np.sqrt([part.size for part in parts.values()])
        before = genomes[rows]
        while len(rows) and shares.any():
            ends = np.cumsum(shares)
            certain = np.searchsorted(ends, search.rng.random(len(rows)) * ends[-1], side="right")
            for number, name in enumerate(parts):
                also = search.rng.random(len(rows)) < 0.5 * shares[number] / ends[-1]
                if len(chosen := rows[(certain == number) | also]) and not _mutate(
                    genomes, chosen, name, search
                ):
                    shares[number] = 0  # it has one value only, so its rows go to another part
            unchanged = (genomes[rows] == before).all(axis=1)
            rows, before = rows[unchanged], before[unchanged]


def _mutate(genomes: Genomes, rows: Indices, name: str, search: Search) -> bool:
    """Mutates one part of the rows, and says whether any changed."""
    encoding = cast(Mixed, search.encoding)
    part, before = encoding.parts[name], genomes[rows, encoding.columns[name]]
    genes = before.astype(part.dtype, order="C")
    mutation = cast(Mutation, default_operator("mutation", part, search))
    mutation.mutate(genes, np.arange(len(rows)), search.within(part))
    genomes[rows, encoding.columns[name]] = genes
    return bool((genes != before).any())
