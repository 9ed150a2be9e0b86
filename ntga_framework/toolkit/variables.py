"""What the operators of binary, integer, real, categorical and mixed variables share."""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from ntga_framework.core import registry
from ntga_framework.core.interfaces import Mutation, Operator
from ntga_framework.core.search import Search
from ntga_framework.encodings.encoding import Encoding
from ntga_framework.encodings.vectors import Bounded
from ntga_framework.kernels.arrays import Floats, Indices, RngState
from ntga_framework.kernels.jit import inline
from ntga_framework.kernels.rng import uniform
from ntga_framework.system.errors import ConfigError


@dataclass(frozen=True)
class GeneMutation(Mutation):
    """Changes each of a row's n genes with probability `genes` / n, given that it changes at least one."""

    rate: float = 0.6
    genes: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.genes <= 0:
            raise ConfigError(f"mutation.genes must be above 0, not {self.genes}.")


@inline
def draw_genes(rng: RngState, genes: float, drawn: Indices) -> int:
    """Lists in `drawn` the places that a GeneMutation changes, of `len(drawn)`, and counts them."""
    size, found = len(drawn), 0
    miss = math.log1p(-min(genes / size, 1.0))
    # The gaps between hits are geometric. The first is drawn from those that end inside the row.
    place = min(np.floor(math.log1p(uniform(rng) * math.expm1(size * miss)) / miss), size - 1)
    while place < size:
        drawn[found] = place
        found += 1
        place += 1 + np.floor(math.log1p(-uniform(rng)) / miss)
    return found


def ranges(search: Search) -> tuple[Floats, Floats, bool]:
    """The lower and upper bounds of the search's variables, and whether they are whole numbers."""
    encoding = cast(Bounded, search.encoding)
    whole = np.dtype(encoding.dtype).kind != "f"
    return np.array(encoding.lower, float), np.array(encoding.upper, float), whole


def default_operator(kind: str, encoding: Encoding, search: Search) -> Operator:
    """The crossover or mutation that an encoding names in its `defaults`."""
    spec = encoding.defaults[kind]
    return search.derived(("default", kind, repr(spec)), lambda: registry.build(kind, spec))
