"""The replies of routing services, GeoJSON, and other JSON."""

import json
from pathlib import Path

import numpy as np
import pytest

from ntga_framework import InputError
from ntga_framework.files import read_costs

INF = float("inf")
METRES = [[0, 1200, None], [1300, 0, 0], [2500, 900, 0]]
SECONDS = [[0, 95, None], [101, 0, 4], [180.5, 66, 0]]
POINTS = [[13.4, 52.5], [13.5, 52.4], [13.3, 52.6]]
WAYPOINTS = [{"name": "High Street", "location": point} for point in POINTS]
PAIRS = [(a, b) for a in range(3) for b in range(3)]
OSRM = {
    "code": "Ok",
    "distances": METRES,
    "durations": SECONDS,
    "sources": WAYPOINTS,
    "destinations": WAYPOINTS,
}


def valhalla(a, b):
    return {"from_index": a, "to_index": b, "distance": METRES[a][b], "time": SECONDS[a][b]}


def google(a, b):
    costs = {"distance": METRES[a][b], "duration": SECONDS[a][b], "duration_in_traffic": 999}
    element = {name: {"text": "?", "value": value} for name, value in costs.items()}
    return {"status": "ZERO_RESULTS"} if METRES[a][b] is None else element | {"status": "OK"}


def routes(a, b):
    """Fields that are zero are left out."""
    element = {"originIndex": a, "destinationIndex": b, "distanceMeters": METRES[a][b]}
    element = {name: value for name, value in element.items() if value} | {"status": {}}
    if METRES[a][b] is None:
        return element | {"condition": "ROUTE_NOT_FOUND"}
    return element | {"duration": f"{SECONDS[a][b]}s", "staticDuration": "9s", "condition": "ROUTE_EXISTS"}


GOOGLE = {
    "destination_addresses": ["A", "B", "C"],
    "origin_addresses": ["A", "B", "C"],
    "rows": [{"elements": [google(a, b) for b in range(3)]} for a in range(3)],
    "status": "OK",
}
PLACES = [{"lon": x, "lat": y} for x, y in POINTS]
REPLIES = {
    "OSRM": OSRM | {"fallback_speed_cells": [[0, 1], [1, 0]]},
    "openrouteservice": {"distances": METRES, "durations": SECONDS, "metadata": {"query": {"units": "km"}}},
    "Valhalla": {
        "sources_to_targets": [[valhalla(a, b) for b in range(3)] for a in range(3)],
        "sources": PLACES,
    },
    "Valhalla, early": {"sources_to_targets": [valhalla(*pair) for pair in PAIRS], "sources": [PLACES]},
    "Valhalla, concise": {
        "sources_to_targets": {"distances": METRES, "durations": SECONDS},
        "units": "miles",
    },
    "Distance Matrix": GOOGLE,
    "Routes": [routes(*pair) for pair in PAIRS[::-1]],
}


def read(data, **keys):
    Path("reply.json").write_text(data if isinstance(data, str) else json.dumps(data, indent=1))
    return read_costs("reply.json", **keys)


def features(*geometries, **properties):
    rows = [dict(zip(properties, values, strict=True)) for values in zip(*properties.values(), strict=True)]
    found = [
        {"type": "Feature", "geometry": g, "properties": p}
        for g, p in zip(geometries, rows or [None] * 3, strict=True)
    ]
    return {"type": "FeatureCollection", "features": found}


@pytest.mark.parametrize("service", REPLIES)
def test_every_service_gives_the_same_costs(service):
    found = read(REPLIES[service], decimal="comma")
    assert [matrix.tolist() for matrix in found.matrices] == [
        [[0, 1200, INF], [1300, 0, 0], [2500, 900, 0]],
        [[0, 95, INF], [101, 0, 4], [180.5, 66, 0]],
    ]
    assert found.units[1] == "seconds" and service.split(",")[0] in found.description[1]
    unit = {"openrouteservice": "km", "Valhalla, concise": "miles"}.get(service)
    assert unit is None or f"2,500 {unit}" in found.description[2]
    assert found.layouts[0] is None or found.layouts[0].points.tolist() == POINTS


def test_a_second_duration_is_read_on_request():
    assert read(GOOGLE, costs=["duration_in_traffic"]).matrices[0][1].tolist() == [999, 0, 999]
    assert read(OSRM, costs=["durations", "distances"]).objectives == ["durations", "distances"]


def test_plain_json():
    assert read(SECONDS).matrices[0][0].tolist() == [0, 95, INF]
    assert read({"distance_matrix": METRES, "depot": 0}).objectives == ["distance_matrix"]
    edges = [
        {"from": a, "to": b, "km": km} for a, b, km in (("A", "B", 1.234), ("A", "C", 2), ("B", "C", None))
    ]
    assert read({"roads": edges}, decimal="comma").matrices[0][1].tolist() == [1.234, 0, INF]


def test_geojson_has_longitude_first():
    points = [{"type": "Point", "coordinates": point} for point in ([0, 0, 12], [0, 60, 80], [180, 60, 5])]
    sixth = 2 * np.pi * 6371.0088 / 6
    for data, first in (
        (features(*points, fid=[1, 2, 3], Name=["Ål", "Bø", "Å"], lat=[9, 9, 9], note=[None] * 3), "Ål"),
        (features(*points), "1"),
        (features(*points, name=["Ål", None, "Å"], ref=["r", "s", "t"]), "r"),
        ({"type": "MultiPoint", "coordinates": [point["coordinates"] for point in points]}, "1"),
    ):
        found = read(data)
        assert (
            found.matrices[0][0].tolist() == pytest.approx([0, sixth, 2 * sixth]) and found.labels[0] == first
        )
    projected = features(*points) | {"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}}
    assert read(projected).matrices[0][1].tolist() == [60, 0, 180]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (json.dumps(OSRM)[:-30], "line 1, column .*not valid JSON"),
        ("[" * 33 + "]" * 33, "limit of 32 levels"),
        ('{"a":' * 100_000, "limit of 32 levels"),
        ([{f"key {i}": 1} for i in range(1100)], "share too few"),
        ([[0]] * 20_001, "20,000"),
        ({"code": "NoTable", "message": "No table found"}, "replied with an error: 'No table found'"),
        ({"error": {"code": 6004, "message": "Too many"}}, "replied with an error: 'Too many'"),
        (GOOGLE | {"rows": [], "status": "REQUEST_DENIED"}, "REQUEST_DENIED"),
        (json.dumps(GOOGLE).replace("ZERO_RESULTS", "NOT_FOUND"), "stop 1 to stop 3 .* 'NOT_FOUND'"),
        (GOOGLE | {"origin_addresses": ["B", "A", "C"]}, "sources and the destinations differ"),
        (OSRM | {"sources": WAYPOINTS[::-1]}, "sources and the destinations differ"),
        (OSRM | {"distances": METRES[:1]}, "must be square"),
        (OSRM | {"durations": [[0, "5", 1], *SECONDS[1:]]}, "row 1 of a matrix holds something other"),
        (REPLIES["Routes"][1:], "not one for each pair"),
        ({"code": "Ok", "routes": [], "waypoints": 3}, "no layout fits .* 'code, routes, waypoints'"),
        (features(*[{"type": "Point", "coordinates": [9, 50]}] * 2, None), "feature 3 is no point"),
    ],
    ids=range(16),
)
def test_refusals(data, message):
    with pytest.raises(InputError, match=f"reply.json.*{message}"):
        read(data)
