"""Cut points, for the operators that work on a segment of the genome."""

from ntga_framework.core.arrays import RngState
from ntga_framework.core.jit import inline
from ntga_framework.core.rng import below


@inline
def two_cuts(rng: RngState, size: int) -> tuple[int, int]:
    """The segment `start:end` between two independent uniform genes, both included."""
    a, b = below(rng, size), below(rng, size)
    return min(a, b), max(a, b) + 1
