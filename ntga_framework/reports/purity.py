"""The purity of every run of one method against every run of another."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import Literal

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
    ordered = iter(np.split(comparable(np.vstack(everything)), sizes[:-1]))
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


class _Pool:
    """The points of all of a method's two-objective runs, sorted, so that a rival takes one pass."""

    def __init__(self, fronts: Sequence[np.ndarray]) -> None:
        self.fronts = fronts
        self._sizes = np.array([len(front) for front in fronts])
        points = np.vstack(fronts)
        order = np.argsort(points[:, 0], kind="stable")
        self._x, self._y = points[order, 0], points[order, 1]
        self._run = np.repeat(np.arange(len(fronts)), self._sizes)[order]

    def purities(self, rival: np.ndarray) -> np.ndarray:
        """One per run. A rival point dominates what is above it, and what is level with it further right."""
        beaten = (self._y > self._levels(rival, "left")) | (self._y >= self._levels(rival, "right"))
        return 1 - np.bincount(self._run[beaten], minlength=len(self._sizes)) / self._sizes

    def _levels(self, rival: np.ndarray, side: Literal["left", "right"]) -> np.ndarray:
        """The rival's best second cost up to each point's first cost (`left`), or short of it (`right`)."""
        starts = self._x.searchsorted(rival[:, 0], side)
        return np.repeat(np.append(np.inf, rival[:, 1]), np.diff(starts, prepend=0, append=len(self._x)))
