"""The array types that components exchange. All are C-contiguous."""

import numpy as np
from numpy.typing import NDArray

GENE = np.uint16
"""Unsigned, so that a kernel indexes by gene without a test for negative indices."""

Genomes = NDArray[np.uint16]
"""One permutation of 0..size-1 per row."""

Costs = NDArray[np.float64]
"""One row per genome, one column per objective. Lower is better."""

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
RngState = NDArray[np.uint64]

Whole = int | np.integer
"""An index in a kernel, where an unsigned one is the faster."""
