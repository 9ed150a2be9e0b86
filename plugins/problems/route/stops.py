"""The table of stops: opening hours, service times, what comes after what, and coordinates."""

import datetime
import difflib
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ntga_framework import InputError
from ntga_framework.files import PathLike, Records, name_key, parse_minutes, parse_number, read_records
from ntga_framework.toolkit import Layout

_HEADINGS = {
    "name": ("name", "stop", "stop name", "label", "place", "customer", "city"),
    "opens": ("opens", "open", "opens at", "opening", "opening time", "earliest", "ready time"),
    "closes": ("closes", "close", "closes at", "closing", "closing time", "latest", "due time"),
    "service": ("service", "service time", "service minutes", "service min"),
    "after": ("after",),
    "x": ("x", "easting"),
    "y": ("y", "northing"),
    "longitude": ("longitude", "lon", "lng", "long"),
    "latitude": ("latitude", "lat"),
}
_MINUTES_IN = {"s": 1 / 60, "sec": 1 / 60, "seconds": 1 / 60, "h": 60.0, "hrs": 60.0, "hours": 60.0}
_RANGES = {"longitude": 360, "latitude": 90}

Time = str | float | datetime.time | datetime.timedelta
StopTable = Mapping[str, Mapping[str, object]] | Mapping[int, Mapping[str, object]]

Fault = Callable[[str], InputError]
"""Makes an error that says where the cause lies."""


@dataclass(frozen=True)
class Stop:
    """A row of the table. Times are in minutes."""

    name: str
    fault: Fault
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0
    after: Sequence[str] = ()
    place: Mapping[str, float] = field(default_factory=dict)


class Names:
    """Finds stops or objectives by name. Case and spacing count only where they tell two apart."""

    def __init__(self, names: Sequence[str], kind: str = "stop") -> None:
        self._names, self._kind = names, kind
        self._exact = {name: index for index, name in enumerate(names)}
        self._folded = {name_key(name): index for index, name in enumerate(names)}

    def get(self, name: object) -> int | None:
        return self._exact.get(str(name), self._folded.get(name_key(str(name))))

    def index(self, name: object, fault: Fault) -> int:
        if (index := self.get(name)) is None:
            nearest = difflib.get_close_matches(str(name)[:200], self._names[:1000], n=1, cutoff=0)
            raise fault(f"no {self._kind} is named {str(name)[:60]!r}. The nearest name is {nearest[0]!r}.")
        return index


def minutes(value: object, what: str, fault: Fault, blank: float = 0.0) -> float:
    """A time of day or a length of time, given as text, a number of minutes, a time or a timedelta."""
    if _is_blank(value) or str(value).lower() == str(blank):
        return blank
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", str(value)):
        raise fault(f"{what} is {value}, in which the comma is ambiguous. Leave it out, or write a point.")
    total_seconds = getattr(value, "total_seconds", None)
    time = total_seconds() / 60 if total_seconds else parse_minutes(str(value).strip())
    if time is None or not 0 <= time < 1e12:
        raise fault(f"{what} is {str(value)[:60]!r}, which is no time. Write 8:30, 8:30 AM, or minutes.")
    return time


def read_stops(path: PathLike, encoding: str | None = None) -> list[Stop]:
    table = read_records(path, headings=_HEADINGS["name"], encoding=encoding)
    columns, stops = _columns(table), []
    for row in table.rows:
        cells: dict[str, object] = {key: row.cells[column] for key, column in columns.items()}
        for key in {"opens", "closes", "service"} & columns.keys():
            unit = table.header.cells[columns[key]].partition("(")[2].strip(") ").lower()
            if unit in _MINUTES_IN and (number := parse_number(str(cells[key]))) is not None:
                cells[key] = number * _MINUTES_IN[unit]
        stops.append(_stop(str(cells.pop("name")), cells, partial(table.source.error, line=row.line)))
    if not stops:
        raise table.source.error("the table lists no stops.")
    windows = [row.cells[columns[key]] for row in table.rows for key in ("opens", "closes") if key in columns]
    if small := [cell for cell in windows if 0 < (parse_number(cell) or 0) <= 24]:
        closing = [stop.closes for stop in stops if stop.closes < math.inf]
        if max([stop.opens for stop in stops] + closing) <= 24 or any(":" in cell for cell in windows):
            table.source.warn(f"{small[0]} is read as minutes after 0:00. Write a time of day as 8:30.")
    return stops


def _columns(table: Records) -> dict[str, int]:
    """Where each known column is. One that looks misspelt or repeated is refused, lest a rule be lost."""
    found = {key: table.column(*headings) for key, headings in _HEADINGS.items()}
    columns = {key: column for key, column in found.items() if column is not None}
    rules = {heading: key for key in ("opens", "closes", "service", "after") for heading in _HEADINGS[key]}
    unused = [heading for column, heading in enumerate(table.header.cells) if column not in columns.values()]
    for heading in unused:
        for near in difflib.get_close_matches(heading.lower()[:100], rules, n=1, cutoff=0.8):
            raise table.source.error(
                f"the column {heading[:60]!r} looks like '{rules[near]}'. Give that heading to one column, "
                "and a clearly different one to any other.",
                table.header.line,
            )
    if not columns.keys() >= set(_HEADINGS) - {"x", "y", "longitude", "latitude"} and any(unused):
        ignored = ", ".join(repr(heading[:30]) for heading in unused[:8] if heading)
        table.source.warn(f"{ignored} not read. The rules are headed opens, closes, service and after.")
    return columns


def given_stops(stops: StopTable) -> list[Stop]:
    """The table from Python: for each stop's name, its cells by heading."""

    def fault(name: object, cause: str) -> InputError:
        return InputError(f"stops[{name!r}]: {cause}")

    keys = {heading: key for key, headings in _HEADINGS.items() for heading in headings if key != "name"}
    rows = []
    for name, cells in stops.items():
        if not isinstance(cells, Mapping) or not keys.keys() >= set(cells):
            raise fault(name, f"expected a mapping of opens, closes, service or after, not {cells!r:.100}.")
        rows.append(_stop(str(name), {keys[key]: cell for key, cell in cells.items()}, partial(fault, name)))
    return rows


def _stop(name: str, cells: Mapping[str, object], fault: Fault) -> Stop:
    if not name.strip():
        raise fault("the stop has no name.")
    opens = minutes(cells.get("opens"), "'opens'", fault)
    closes = minutes(cells.get("closes"), "'closes'", fault, math.inf)
    if closes < opens:
        raise fault(
            f"{name} closes ({cells['closes']}) before it opens ({cells['opens']}). Write an afternoon as "
            "14:00 or 2:00 PM, and 2:00 on the next day as 26:00."
        )
    listed = () if _is_blank(after := cells.get("after")) else after
    parts = listed if isinstance(listed, Iterable) and not isinstance(listed, str) else str(listed).split(";")
    place = {}
    for axis in ("x", "y", "longitude", "latitude"):
        if not _is_blank(cells.get(axis)):
            number = parse_number(str(cells[axis]).replace(",", ".") if axis in _RANGES else str(cells[axis]))
            if number is None or not abs(number) <= _RANGES.get(axis, 1e100):
                raise fault(f"{str(cells[axis])[:60]!r} is no {axis}.")
            place[axis] = number
    service = minutes(cells.get("service"), "'service'", fault)
    return Stop(name, fault, opens, closes, service, [n for n in (str(p).strip() for p in parts) if n], place)


def _is_blank(value: object) -> bool:
    return (
        value is None or str(value).strip() in ("", "-") or (isinstance(value, float) and math.isnan(value))
    )


def by_index(stops: list[Stop], names: Names) -> dict[int, Stop]:
    found: dict[int, Stop] = {}
    for stop in stops:
        if found.setdefault(names.index(stop.name, stop.fault), stop) is not stop:
            raise stop.fault(f"{stop.name} is listed twice. A stop has one row and one window.")
    return found


def layout_of(stops: Mapping[int, Stop], size: int) -> Layout | None:
    """The coordinates, if every stop has them."""
    for axes in ("longitude", "latitude"), ("x", "y"):
        if len(stops) == size and all(stop.place.keys() >= set(axes) for stop in stops.values()):
            points = np.array([[stops[stop].place[axis] for axis in axes] for stop in range(size)])
            return Layout(points, "latitude" in axes)
    return None
