"""The paper's measures of a front, and comparisons of one front with another."""

import math
from typing import NamedTuple

import moocore
import numpy as np

from ntga_framework.kernels.arrays import Costs, Floats

_EXACT_HV_POINTS = {4: 20_000, 5: 1_000, 6: 250, 7: 100, 8: 50, 9: 35, 10: 25, 11: 20}
"""By objectives, the most points whose hypervolume is computed exactly: any below 4, 12 above 11."""


class Measures(NamedTuple):
    hv: float
    ed: float
    pfs: int
    spacing: float
    rni: float


def measure(points: Costs, births: int, quick: bool = False) -> Measures:
    """Measures distinct, non-dominated, normalised points. `quick` allows a rougher estimate of HV."""
    points = points[np.lexsort(points.T[::-1])]
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return Measures(
        hv=hypervolume(points, np.ones(points.shape[1]), quick),
        ed=float(np.linalg.norm(points, axis=1).mean()) if len(points) else math.inf,
        pfs=len(points),
        spacing=float(steps.std()) if len(steps) else 0.0,
        rni=len(points) / births,
    )


def hypervolume(points: Costs, reference: Floats, quick: bool = False) -> float:
    """The volume that `points` dominate up to `reference`: exact where affordable, else estimated."""
    points = points[(points < reference).all(axis=1)]
    count, objectives = points.shape
    if count == 0:
        return 0.0
    if objectives == 1:
        return float(reference[0] - points.min())
    if objectives < 4 or count <= _EXACT_HV_POINTS.get(objectives, 12) // (4 if quick else 1):
        return float(moocore.hypervolume(points, ref=reference))
    directions = int(np.clip((1e7 if quick else 3e8) / count, 256, 2**12 if quick else 2**18))
    return float(moocore.hv_approx(points, ref=reference, nsamples=directions, method="DZ2019-HW"))
