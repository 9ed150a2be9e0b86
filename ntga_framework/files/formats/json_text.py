"""Parses JSON: the matrix replies of routing services, GeoJSON, plain matrices and lists of records."""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ntga_framework.files import notation
from ntga_framework.files.cities import require_matrices
from ntga_framework.files.source import Source, quoted
from ntga_framework.files.table import Table
from ntga_framework.system import limits
from ntga_framework.system.errors import NtgaError

Json = Any

MAX_DEPTH = 32
_BYTES_PER_LETTER = 25
_SPARSE = 5
"""A large table of records may have so many cells for each that is filled."""

_OPENING = re.compile(r"""\s*(\{\s*["'}]|\[\s*([\[{\]]|$))""")
_NO_BRACKETS = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+"?)++', re.DOTALL)
_UNITS = {"durations": "seconds", "times": "seconds", "distances": "metres"}
_NO_MATRICES = ("fallback_speed_cells", "locations", "coordinates", "points", "shapes")
_NAMES = ("names", "labels", "stops", "cities", "locations", "addresses", "index")
_FIELDS = {
    **dict.fromkeys(("distance", "distanceMeters", "distance_meters"), "metres"),
    **dict.fromkeys(("time", "duration"), "seconds"),
}
_SPARE_FIELDS = ("duration_in_traffic", "staticDuration", "static_duration")
_INDICES = (
    ("from_index", "to_index"),
    ("originIndex", "destinationIndex"),
    ("origin_index", "destination_index"),
)


class Reply(NamedTuple):
    """Square matrices under their names, with `inf` where there is no route."""

    kind: str
    matrices: dict[str, np.ndarray]
    units: dict[str, str]
    names: list[str] | None = None
    points: np.ndarray | None = None
    """Longitude and latitude."""
    spare: tuple[str, ...] = _SPARE_FIELDS
    """The matrices that are objectives only on request."""


def is_json(content: str) -> bool:
    return _OPENING.match(content[:1000]) is not None


def parse_json(content: str, source: Source, costs: bool = True) -> Reply | Table | np.ndarray:
    """In records that hold no `costs`, null is a blank, and a list's items are parted by semicolons."""
    limits.require_memory(_BYTES_PER_LETTER * len(content), f"reading {source}")
    brackets = np.frombuffer(_NO_BRACKETS.sub("", content).encode(), np.uint8)
    if np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0) > MAX_DEPTH:
        raise source.error(f"the JSON is nested deeper than the limit of {MAX_DEPTH} levels.")
    try:
        return _recognised(json.loads(content), source, _text if costs else _entry)
    except NtgaError:
        raise
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg}). Is the file truncated, or more than one reply?"
        raise source.error(cause, error.lineno, error.colno - 1) from error
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else quoted(str(error))
        raise source.error(f"the JSON does not keep to its layout ({cause}). Save it again.") from error


def _recognised(data: Json, source: Source, cell: Callable[[Json], str]) -> Reply | Table | np.ndarray:
    if isinstance(data, list) and data:
        if isinstance(data[0], list):
            return _matrix(data, source, square=False)
        _refuse_failure(data[0], source)
        if any(index in record for record in data[:2] for index in _INDICES[1] + _INDICES[2]):
            return _from_elements("a reply of Google's Routes API", _indexed(data), source)
        return _table(data, source, cell)
    data = data or {}
    _refuse_failure(data, source)
    if "features" in data or data.get("type") == "MultiPoint":
        return _table(_features(data, source), source, cell)
    if "origin_addresses" in data:
        return _google(data, source)
    costs = data.get("sources_to_targets", data)
    if isinstance(costs, list):
        elements = [element for row in costs for element in (row if isinstance(row, list) else [row])]
        reply = _from_elements("", _indexed(elements), source)
    else:
        matrices = {_text(k): _matrix(rows, source) for k, rows in costs.items() if _is_matrix(k, rows)}
        reply = Reply("", matrices, {name: _UNITS[name] for name in matrices if name in _UNITS})
    if reply.matrices:
        return _with_service(reply, data, source)
    records = [value for value in data.values() if value and isinstance(value, list)]
    if len(records) == 1 and isinstance(records[0][0], dict):
        return _table(records[0], source, cell)
    raise source.error(
        f"no layout fits this JSON, whose keys are {quoted(', '.join(data))}. Give the matrix reply of OSRM, "
        "Valhalla, openrouteservice or Google, GeoJSON points, a matrix as a list of rows, or a list of "
        "records with from and to or with coordinates."
    )


def _refuse_failure(data: Json, source: Source) -> None:
    status = data.get("code", data.get("status"))
    complaint = data.get("error") or data.get("error_message") or data.get("message")
    if data.get("error") or ((complaint or "rows" in data) and status not in (None, "Ok", "OK")):
        complaint = complaint.get("message") if isinstance(complaint, dict) else complaint
        raise source.error(f"the service replied with an error: {quoted(str(complaint or status))}.")


def _is_matrix(name: str, rows: Json) -> bool:
    listed = isinstance(rows, list) and rows and isinstance(rows[0], list) and name not in _NO_MATRICES
    return bool(listed) and (name in _UNITS or (len(rows) > 2 and len(rows[0]) > 2))


def _matrix(rows: Json, source: Source, square: bool = True) -> np.ndarray:
    require_matrices(source, max(len(rows), 3))
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows if square else rows[0]):
            raise source.error(
                f"row {number} of {len(rows):,} has {len(row):,} costs. A matrix must be square: ask for "
                "the same stops as sources and as destinations."
            )
        if not set(map(type, row)) <= {int, float, type(None)}:
            raise source.error(f"row {number} of a matrix holds something other than numbers and null.")
    return np.array([[math.inf if cost is None else cost for cost in row] for row in rows], float)


def _with_service(reply: Reply, data: Json, source: Source) -> Reply:
    """Adds what OSRM, Valhalla and openrouteservice say beside their matrices."""
    services = {"sources_to_targets": "Valhalla", "metadata": "openrouteservice", "code": "OSRM"}
    kind = next((f"a reply of {name}" for sign, name in services.items() if sign in data), None)
    units = reply.units if kind or "info" in data else {}
    query = data.get("metadata", {}).get("query", {}) if kind else {}
    if length := notation.unit(str(data.get("units") or query.get("units"))):
        units = {name: length if unit == "metres" else unit for name, unit in units.items()}
    if data.get("fallback_speed_cells"):
        source.warn(f"{len(data['fallback_speed_cells']):,} costs are estimates, as OSRM found no route.")
    starts, ends = _points(data.get("sources")), _points(data.get("destinations", data.get("targets")))
    if starts is not None and ends is not None and not np.allclose(starts, ends, rtol=0, atol=1e-3):
        raise _other_stops(source)
    if "index" in data and data["index"] != data.get("columns", data["index"]):
        raise _other_stops(source)
    listed = (data[key] for key in _NAMES if isinstance(data.get(key), list))
    names = next(([*map(_text, names)] for names in listed if {*map(type, names)} == {str}), None)
    names = names if names and len(names) == len(next(iter(reply.matrices.values()))) else None
    return reply._replace(kind=kind or "matrices in JSON", units=units, names=names, points=starts)


def _points(waypoints: Json) -> np.ndarray | None:
    """None unless the place of every stop is given."""
    if isinstance(waypoints, list) and len(waypoints) == 1 and isinstance(waypoints[0], list):
        waypoints = waypoints[0]  # as early versions of Valhalla nest them
    if not waypoints or not all(isinstance(waypoint, dict) for waypoint in waypoints):
        return None
    points = np.array([w.get("location") or [w.get("lon"), w.get("lat")] for w in waypoints], float)
    return points if points.shape[1:] == (2,) and (np.abs(points) <= (360, 90)).all() else None


def _other_stops(source: Source) -> Exception:
    return source.error("the sources and the destinations differ. Ask for the same stops, in one order.")


def _google(data: Json, source: Source) -> Reply:
    names, rows = data["origin_addresses"], data["rows"]
    if names != data["destination_addresses"]:
        raise _other_stops(source)
    elements = [(a, b, element) for a, row in enumerate(rows) for b, element in enumerate(row["elements"])]
    reply = _from_elements("a reply of Google's Distance Matrix API", elements, source)
    return reply._replace(names=[_text(name) for name in names])


def _indexed(elements: list[Json]) -> list[tuple[int, int, Json]]:
    """Google leaves out a field that is zero."""
    start, end = next((pair for pair in _INDICES if any(set(pair) & set(e) for e in elements)), _INDICES[0])
    return [(element.get(start, 0), element.get(end, 0), element) for element in elements]


def _from_elements(kind: str, elements: list[tuple[int, int, Json]], source: Source) -> Reply:
    """From one object for each pair of stops."""
    size = math.isqrt(len(elements))
    elements.sort(key=lambda element: element[:2])
    if size**2 != len(elements) or any(e[:2] != divmod(i, size) for i, e in enumerate(elements)):
        raise source.error(
            f"its {len(elements):,} elements are not one for each pair of stops. Ask for the same stops as "
            "origins and as destinations, and save the whole reply."
        )
    units = _FIELDS | dict.fromkeys(_SPARE_FIELDS, "seconds")
    fullest = max((element for _, _, element in elements), key=len)
    costs = {
        name: [_cost(*element, name, source) for element in elements] for name in fullest if name in units
    }
    matrices = {
        name: _matrix([flat[start : start + size] for start in range(0, size**2, size)], source)
        for name, flat in costs.items()
    }
    if not matrices:
        raise source.error("its elements hold no distance and no duration.")
    return Reply(kind, matrices, units)


def _cost(a: int, b: int, element: Json, name: str, source: Source) -> Json:
    status = element.get("status") or "OK"
    if a == b or status == "ZERO_RESULTS" or element.get("condition") == "ROUTE_NOT_FOUND":
        return None
    fault = status.get("code") and status.get("message", "an error") if isinstance(status, dict) else status
    if fault and fault != "OK":
        raise source.error(f"from stop {a + 1} to stop {b + 1} the service replied {quoted(str(fault))}.")
    value = element.get(name, 0 if name.lower().endswith("meters") else math.nan)
    if isinstance(value, str):
        return float(value.removesuffix("s"))
    return value["value"] if isinstance(value, dict) else value


def _features(data: Json, source: Source) -> list[Json]:
    """GeoJSON has longitude first, unless an old file names a projection."""
    projected = re.search(r"EPSG\W+(?!4326|4258|4269)\d", str(data.get("crs")))
    axes = ("x", "y") if projected else ("longitude", "latitude")
    if "features" not in data:
        return [dict(zip(axes, point, strict=False)) for point in data["coordinates"]]
    records: list[Json] = []
    for feature in data["features"]:
        record = dict(feature.get("properties") or feature.get("attributes") or {})
        geometry = feature.get("geometry") or {}
        point = geometry.get("coordinates") if geometry.get("type") in ("Point", "MultiPoint") else None
        if point and geometry["type"] == "MultiPoint":
            if len(point) > 1:
                raise source.error(f"feature {len(records) + 1} has several points. Give each its own.")
            point = point[0]
        if not (point or any(record.values())):
            raise source.error(f"feature {len(records) + 1} is no point.")
        if point:
            record = {name: value for name, value in record.items() if not notation.axis(name)}
            record |= dict(zip(axes, point, strict=False))
        records.append(record | {"id": feature["id"]} if "id" in feature and "id" not in record else record)
    return records


def _table(records: list[Json], source: Source, cell: Callable[[Json], str]) -> Table:
    headings = list({heading: None for record in records for heading in record.keys()})  # noqa: SIM118
    if len(headings) * len(records) > _SPARSE * sum(map(len, records)) + 10**6:
        raise source.error(f"its records have {len(headings):,} keys, and share too few to make a table.")

    def rows(records: Iterable[Json]) -> Iterator[tuple[int, list[str]]]:
        yield 0, [_text(heading) for heading in headings]
        for number, record in enumerate(records, 1):
            yield number, [cell(record.get(heading, "")) for heading in headings]

    return Table(Source(source.path, counted="record"), rows(records))


def _entry(value: Json) -> str:
    return "" if value is None else ";".join(map(_text, value if isinstance(value, list) else [value]))


def _text(value: Json) -> str:
    """A value as a cell."""
    if isinstance(value, float):
        return notation.as_cell(value)
    text = "closed" if value is None else "..." if isinstance(value, list | dict) else str(value)
    return text.replace("\0", " ").encode(errors="replace").decode()
