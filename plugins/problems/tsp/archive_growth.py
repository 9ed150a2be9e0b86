"""Slows the growth of a large archive. A front of millions would fill the memory and help nobody."""

import numpy as np

from ntga_framework import Search
from ntga_framework.toolkit import Floats

_MOST_POINTS, _MOST_GENES = 100_000, 80_000_000


def target_size(cities: int) -> int:
    """The size that the archive is held near, unless the whole front is smaller."""
    return min(_MOST_POINTS, _MOST_GENES // cities)


def margin(search: Search) -> Floats:
    """By how much a tour that only fills a gap must clear the front.

    It is nothing up to half the ample size, then rises from a millionth of the front's extent to all of it.
    """
    archive, cities = search.archive, search.problem.size
    fullness = 1.0 if len(archive) == archive.max_points else len(archive) / target_size(cities)
    if fullness < 0.5:
        return np.zeros(archive.costs.shape[1])
    best, worst = archive.extent()
    return (worst - best) / 2 ** max(round(40 * (1 - fullness)), 0)
