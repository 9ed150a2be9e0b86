"""What every reader returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files.cities import Cities
from ntga_framework.files.source import Source
from ntga_framework.system import limits


@dataclass(frozen=True)
class Objective:
    name: str
    cities: Cities
    matrix: Callable[[], np.ndarray]
    """Called only once the whole problem is known to fit in memory."""
    layout: Layout | None = None


def require_matrices(source: Source, cities: int, objectives: int = 1) -> None:
    """Refuses, before they are made, matrices past the limits or the free memory."""
    limits.require_size(cities, objectives, str(source))
    limits.require_memory(cities**2 * (16 * objectives + 26), f"the {cities:,} cities of {source}")
