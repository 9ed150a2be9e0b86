"""Slows the growth of a large archive. A front of millions would fill the memory and help nobody."""

import numpy as np

from ntga_framework.core.archive import Archive
from ntga_framework.core.arrays import Floats

_MOST_POINTS, _MOST_GENES = 100_000, 40_000_000


def ample_size(cities: int) -> int:
    """The size that the archive is held near, unless the whole front is smaller."""
    return min(_MOST_POINTS, _MOST_GENES // cities)


def margin(archive: Archive, cities: int) -> Floats:
    """By how much a tour that only fills a gap must clear the front.

    It is nothing up to half the ample size, then rises from a millionth of the front's extent to all of it.
    """
    fullness = 1.0 if len(archive) == archive.max_points else len(archive) / ample_size(cities)
    if fullness < 0.5:
        return np.zeros(archive.costs.shape[1])
    best, worst = archive.extent()
    return (worst - best) / 2 ** max(round(40 * (1 - fullness)), 0)
