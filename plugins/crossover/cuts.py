"""Cut points, for the crossovers that work on a segment of the genome."""

import numpy as np

from ntga_framework.core.arrays import Indices, RngState
from ntga_framework.core.jit import kernel
from ntga_framework.core.rng import below


@kernel
def draw_cuts(rng: RngState, count: int, size: int) -> Indices:
    """Rows of `start, end`: the segment between two independent uniform genes, both included."""
    cuts = np.empty((count, 2), np.int64)
    for i in range(count):
        a, b = below(rng, size), below(rng, size)
        cuts[i, 0], cuts[i, 1] = min(a, b), max(a, b) + 1
    return cuts
