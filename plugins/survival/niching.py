from dataclasses import dataclass

import numpy as np

from ntga_framework import Search, kernel, register
from ntga_framework.plugins.survival.fronts import WholeFronts
from ntga_framework.toolkit import Costs, Floats, Indices, Ranking, RngState, reference_directions, shuffle


@register("survival", "niching")
@dataclass(frozen=True)
class Niching(WholeFronts):
    """NSGA-III's: whole fronts, then those nearest to the reference directions that have the fewest."""

    def choose(self, everyone: Ranking, sure: Indices, split: Indices, room: int, search: Search) -> Indices:
        rows = np.concatenate([sure, split])
        shape = (len(sure) + room, everyone.costs.shape[1])
        directions = search.derived(("niching", shape), lambda: reference_directions(*shape))
        points = normalised(everyone.costs[rows], everyone.ranks[rows] == 0)
        niches, distances = associate(points, directions)
        counts = np.bincount(niches[: len(sure)], minlength=len(directions))
        return split[_fill(niches[len(sure) :], distances[len(sure) :], counts, room, search.rng.state)]


def normalised(costs: Costs, front: np.ndarray) -> Floats:
    """0 is the ideal point, and 1 where the plane through the front's extremes meets each axis."""
    points = costs - costs.min(axis=0)
    for rows in (slice(None), front):
        span = points[rows].max(axis=0)
        points /= np.where(span > 1e-6 * (rows is front), span, 1.0)
    best, objectives = points[front], costs.shape[1]
    off_axis = np.where(np.eye(objectives), 1.0, 1e3)
    extremes = best[(best[:, None] * off_axis).max(axis=2).argmin(axis=0)]
    if abs(np.linalg.det(extremes)) > 1e-12:
        plane = np.linalg.solve(extremes, np.ones(objectives))
        if (plane > 0).all():
            points *= np.maximum(plane, 1)  # an intercept beyond the front's worst would waste directions
    return points


@kernel
def associate(points: Floats, directions: Floats) -> tuple[Indices, Floats]:
    """The direction whose line passes nearest to each point, and the squared distance to that line."""
    niches, distances = np.zeros(len(points), np.int64), np.full(len(points), np.inf)
    for niche in range(len(directions)):
        length = 0.0
        for m in range(points.shape[1]):
            length += directions[niche, m] ** 2
        for row in range(len(points)):
            along = squared = 0.0
            for m in range(points.shape[1]):
                along += points[row, m] * directions[niche, m]
                squared += points[row, m] ** 2
            distance = squared - along * along / length
            if distance < distances[row]:
                niches[row], distances[row] = niche, distance
    return niches, distances


@kernel
def _fill(niches: Indices, distances: Floats, counts: Indices, room: int, rng: RngState) -> Indices:
    """`room` rows, each for a niche with the fewest: an empty niche's nearest, else any of its rows."""
    waiting, taken = np.arange(len(niches)), np.zeros(len(niches), np.bool_)
    nearest = np.full(len(counts), -1)
    shuffle(rng, waiting)
    for row in waiting:
        if nearest[niches[row]] < 0 or distances[row] < distances[nearest[niches[row]]]:
            nearest[niches[row]] = row
    chosen, found, level = np.empty(room, np.int64), 0, 0
    while found < room:
        for row in waiting:
            niche = niches[row]
            if (
                found < room
                and not taken[row]
                and counts[niche] == level
                and (level or row == nearest[niche])
            ):
                chosen[found], taken[row] = row, True
                counts[niche] += 1
                found += 1
        level += 1
    return chosen
