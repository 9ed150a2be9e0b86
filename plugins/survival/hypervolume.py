from dataclasses import dataclass

import moocore
import numpy as np

from ntga_framework import Problem, Search, kernel, register
from ntga_framework.plugins.survival.fronts import WholeFronts
from ntga_framework.toolkit import Algorithm, Floats, Indices, Ranking

_RAYS = 2048


@register("survival", "hypervolume")
@dataclass(frozen=True)
class Hypervolume(WholeFronts):
    """SMS-EMOA's: whole fronts, then from the next the least contributor to its hypervolume goes, in turn."""

    def memory_needed(self, problem: Problem, algorithm: Algorithm) -> int:
        return 16 * _RAYS * algorithm.population if len(problem.objectives) > 3 else 0

    def choose(self, everyone: Ranking, sure: Indices, split: Indices, room: int, search: Search) -> Indices:
        points = everyone.costs[split] - everyone.costs[split].min(axis=0)
        span = points.max(axis=0)
        # The reference point, 1, lies about one spacing of the survivors beyond the front, or a tenth.
        margin = max(room ** (-1 / max(len(span) - 1, 1)), 0.1)
        points /= np.where(span > 0, span, 1.0) * (1 + margin)
        if len(span) <= 2:
            return split[_thin_two(points[:, 0].copy(), points[:, -1].copy(), room)]
        if len(span) == 3:
            return split[_thin_three(points, room)]
        rays = np.abs(search.rng.numpy().normal(size=(_RAYS, len(span))))
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        return split[_thin_many(points, rays, room)]


@kernel
def _thin_two(first: Floats, second: Floats, room: int) -> Indices:
    """Each point of a sorted front alone dominates the rectangle between its neighbours."""
    kept = np.arange(len(first))
    for count in range(len(first), room, -1):
        worst, least = 0, np.inf
        for i in range(count):
            right = first[kept[i + 1]] if i + 1 < count else 1.0
            top = second[kept[i - 1]] if i else 1.0
            area = (right - first[kept[i]]) * (top - second[kept[i]])
            if area < least:
                worst, least = i, area
        for i in range(worst, count - 1):
            kept[i] = kept[i + 1]
    return kept[:room]


def _thin_three(points: Floats, room: int) -> Indices:
    kept, reference = np.arange(len(points)), np.ones(3)
    while len(kept) > room:
        kept = np.delete(kept, moocore.hv_contributions(points[kept], ref=reference).argmin())
    return kept


@kernel
def _thin_many(points: Floats, rays: Floats, room: int) -> Indices:
    """Estimates the contributions along rays from the reference point, since exact ones cost too much.

    A ray's volume is a power of how far it runs in dominated space. The point that takes it farthest
    contributes its lead over the next.
    """
    count, objectives = points.shape
    volumes = np.empty((len(rays), count))
    for ray in range(len(rays)):
        for row in range(count):
            reach = np.inf
            for m in range(objectives):
                reach = min(reach, (1 - points[row, m]) / rays[ray, m])
            volumes[ray, row] = reach**objectives
    leaders, shares = np.zeros((len(rays), 2), np.int64), np.zeros(count)
    kept, gone = np.ones(count, np.bool_), 0
    for _ in range(count - room):
        for row in range(count):
            shares[row] = 0.0 if kept[row] else np.inf
        for ray in range(len(rays)):
            first, second = leaders[ray, 0], leaders[ray, 1]
            if gone in (first, second):
                first = second = -1
                for row in range(count):
                    if kept[row] and (first < 0 or volumes[ray, row] > volumes[ray, first]):
                        first, second = row, first
                    elif kept[row] and (second < 0 or volumes[ray, row] > volumes[ray, second]):
                        second = row
                leaders[ray, 0], leaders[ray, 1] = first, second
            shares[first] += volumes[ray, first] - volumes[ray, second]
        gone = int(shares.argmin())
        kept[gone] = False
    return np.flatnonzero(kept)
