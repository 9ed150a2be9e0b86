"""The purity of every run of one method against every run of another."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

import numpy as np

from ntga_framework.reports.indicators import comparable, purity

MOST_PAIRS = 25
"""With three or more objectives, past this many pairs of runs each run meets only a few rivals."""


def purities(fronts: Mapping[str, Sequence[np.ndarray]]) -> dict[tuple[str, str], np.ndarray]:
    """For each ordered pair of methods, the purity in each pair of their runs. Fronts must be sorted."""
    everything = [front for runs in fronts.values() for front in runs]
    if everything[0].shape[1] != 2:
        return {
            (a, b): np.array([purity(fronts[a][i], fronts[b][j]) for i, j in _pairs(fronts[a], fronts[b])])
            for a, b in permutations(fronts, 2)
        }
    sizes = np.cumsum([len(front) for front in everything])
    ordered = iter(np.split(_ranks(np.vstack(everything)), sizes[:-1]))
    pools = {method: _Pool([next(ordered) for _ in runs]) for method, runs in fronts.items()}
    return {
        (a, b): np.concatenate([pools[a].purities(rival) for rival in pools[b].fronts])
        for a, b in permutations(fronts, 2)
    }


def _pairs(ours: Sequence[object], theirs: Sequence[object]) -> Iterator[tuple[int, int]]:
    """All pairs if they are few, else as many rounds as fit in which every run meets a new rival."""
    few, many = sorted((len(ours), len(theirs)))
    for shift in range(min(few, max(1, MOST_PAIRS // many))):
        for run in range(many):
            other = (run + shift) % few
            yield (run, other) if len(ours) == many else (other, run)


def _ranks(points: np.ndarray) -> np.ndarray:
    """Each point's place in sorted order and that of its second cost. Equals share a place.

    A point then dominates another exactly if it is less in the first and no more in the second.
    """
    x, y = (np.unique(costs, return_inverse=True)[1] for costs in comparable(points).T)
    return np.column_stack([np.unique(x * len(points) + y, return_inverse=True)[1], y]).astype(np.int32)


class _Pool:
    """The ranks of all points of a method's two-objective runs, sorted, so that a rival takes one pass."""

    def __init__(self, fronts: Sequence[np.ndarray]) -> None:
        self.fronts = fronts
        self._sizes = np.array([len(front) for front in fronts])
        points = np.vstack(fronts)
        order = np.argsort(points[:, 0], kind="stable")
        self._places, self._heights = points[order, 0], points[order, 1]
        self._run = np.repeat(np.arange(len(fronts)), self._sizes)[order]

    def purities(self, rival: np.ndarray) -> np.ndarray:
        """One per run."""
        starts = self._places.searchsorted(rival[:, 0], "right")
        ceilings = np.repeat(rival[:, 1], np.diff(starts, append=len(self._places)))
        beaten = self._run[starts[0] :][self._heights[starts[0] :] >= ceilings]
        return 1 - np.bincount(beaten, minlength=len(self._sizes)) / self._sizes
