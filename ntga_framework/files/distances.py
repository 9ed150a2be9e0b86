"""Distances between coordinates. Each function measures from one point to all."""

from collections.abc import Callable

import numpy as np

from ntga_framework.kernels.arrays import Floats

Metric = Callable[[Floats, Floats], Floats]

EARTH_RADIUS_KM = 6371.0088
"""The mean radius."""


def matrix(points: Floats, metric: Metric) -> Floats:
    """Row by row, to need no memory but the result's, and mirrored, to be symmetric to the last bit."""
    distances = np.zeros((len(points), len(points)))
    for city in range(1, len(points)):
        distances[city, :city] = distances[:city, city] = metric(points[city], points[:city])
    return distances


def straight(point: Floats, points: Floats) -> Floats:
    return np.sqrt(_squared(point, points))


def great_circle(point: Floats, points: Floats) -> Floats:
    """Kilometres between points of longitude and latitude in degrees."""
    here, there = np.radians(point), np.radians(points)
    across, up = (np.sin((there - here) / 2) ** 2).T
    haversine = up + np.cos(here[1]) * np.cos(there[:, 1]) * across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def degrees(points: Floats) -> Floats:
    """From TSPLIB's DDD.MM. The degrees are cut off, not rounded, as the published optima require."""
    whole = np.trunc(points)
    return whole + 5.0 * (points - whole) / 3.0


def _squared(point: Floats, points: Floats) -> Floats:
    first, *others = np.square(points - point).T
    return sum(others, first)


def _nint(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _euclidean(point: Floats, points: Floats) -> Floats:
    return _nint(straight(point, points))


def _ceiling(point: Floats, points: Floats) -> Floats:
    return np.ceil(straight(point, points))


def _manhattan(point: Floats, points: Floats) -> Floats:
    return _nint(np.abs(points - point).sum(axis=1))


def _maximum(point: Floats, points: Floats) -> Floats:
    return _nint(np.abs(points - point).max(axis=1))


def _pseudo_euclidean(point: Floats, points: Floats) -> Floats:
    return np.ceil(np.sqrt(_squared(point, points) / 10.0))


def _geographic(point: Floats, points: Floats) -> Floats:
    # The short pi and the radius are the specification's.
    latitude, longitude = 3.141592 * degrees(point) / 180.0
    latitudes, longitudes = (3.141592 * degrees(points) / 180.0).T
    q1, q2, q3 = np.cos(longitude - longitudes), np.cos(latitude - latitudes), np.cos(latitude + latitudes)
    return np.floor(6378.388 * np.arccos(np.clip(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3), -1, 1)) + 1.0)


TSPLIB: dict[str, tuple[int, Metric]] = {
    "EUC_2D": (2, _euclidean),
    "EUC_3D": (3, _euclidean),
    "MAN_2D": (2, _manhattan),
    "MAN_3D": (3, _manhattan),
    "MAX_2D": (2, _maximum),
    "MAX_3D": (3, _maximum),
    "CEIL_2D": (2, _ceiling),
    "GEO": (2, _geographic),
    "ATT": (2, _pseudo_euclidean),
}
"""Each EDGE_WEIGHT_TYPE's number of coordinates and formula."""
