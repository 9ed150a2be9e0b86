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
    "service": ("service", "service time"),
    "after": ("after",),
    "x": ("x", "easting"),
    "y": ("y", "northing"),
    "longitude": ("longitude", "lon", "lng", "long", "stop lon"),
    "latitude": ("latitude", "lat", "stop lat"),
}
_WITHOUT_COLON = re.compile(r"(1?\d|2[0-4])(00|15|30|45)")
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
            if all(known.isdecimal() for known in self._names) and self._kind == "stop":
                raise fault(
                    f"no stop is named {str(name)[:60]!r}. The costs only number them: {self._names[0]}, "
                    f"{self._names[1]}, ... To name them, give instance.stops a row for each, in their order."
                )
            nearest = difflib.get_close_matches(str(name)[:200], self._names[:1000], n=1, cutoff=0)
            raise fault(f"no {self._kind} is named {str(name)[:60]!r}. The nearest name is {nearest[0]!r}.")
        return index


def minutes(value: object, what: str, fault: Fault, blank: float = 0.0, heading: str = "") -> float:
    """A time of day or a length of time, given as text, a number of minutes, a time or a timedelta."""
    if _is_blank(value) or str(value).lower() == str(blank):
        return blank
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", str(value)):
        raise fault(f"{what} is {value}, in which the comma is ambiguous. Leave it out, or write a point.")
    if re.fullmatch(r"0\d[0-5]\d", text := str(value)):
        raise fault(
            f"{what} is {text}. Write {text[:2]}:{text[2:]} for the time of day, or minutes without the 0."
        )
    total_seconds = getattr(value, "total_seconds", None)
    time = total_seconds() / 60 if total_seconds else parse_minutes(text, heading)
    if time is None or not 0 <= time < 1e12:
        raise fault(f"{what} is {str(value)[:60]!r}, which is no time. Write 8:30, 8:30 AM, or minutes.")
    return time


def read_stops(path: PathLike, encoding: str | None, labels: Sequence[str]) -> tuple[list[Stop], str]:
    """The rows, and a line that says what was read."""
    table = read_records(path, headings=_HEADINGS["name"], encoding=encoding, names=labels)
    (columns, unused), stops = _columns(table), []
    headings = {key: table.header.cells[column] for key, column in columns.items()}
    for row in table.rows:
        cells: dict[str, object] = {key: row.cells[column] for key, column in columns.items()}
        stops.append(
            _stop(str(cells.pop("name")), cells, partial(table.source.error, line=row.line), headings)
        )
    if not stops:
        raise table.source.error("the table lists no stops.")
    bare = [columns[key] for key in ("opens", "closes") if key in columns and not _has_unit(headings[key])]
    windows = [cell for row in table.rows for column in bare if not _is_blank(cell := row.cells[column])]
    doubtful = windows if all(map(_WITHOUT_COLON.fullmatch, windows)) else []
    if small := [cell for cell in windows if 0 < (parse_number(cell) or 0) <= 24]:
        closing = [stop.closes for stop in stops if stop.closes < math.inf]
        if max([stop.opens for stop in stops] + closing) <= 24 or any(":" in cell for cell in windows):
            doubtful = small
    if doubtful:
        table.source.warn(f"{doubtful[0]} is read as minutes after 0:00. Write a time of day as 8:30.")
    read = ", ".join(repr(heading[:30]) for heading in headings.values())
    return stops, f"{table.source}: a table of stops, with {read}" + f"; left out: {unused}" * bool(unused)


def _columns(table: Records) -> tuple[dict[str, int], str]:
    """Where each known column is, and the others. One that looks misspelt or repeated is refused."""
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
    ignored = ", ".join(repr(heading[:30]) for heading in unused[:8] if heading)
    others = {cell for row in table.rows for c, cell in enumerate(row.cells) if c not in columns.values()}
    like_rules = any(re.match(r"\d\d?:\d\d", cell) for cell in others) or "before" in map(name_key, unused)
    if ignored and (like_rules or not columns.keys() >= set(rules.values())):
        table.source.warn(f"{ignored} not read. The rules are headed opens, closes, service and after.")
    return columns, ignored


def _has_unit(heading: str) -> bool:
    return "min" in heading.lower() or parse_minutes("1", heading) != 1


def given_stops(stops: StopTable) -> list[Stop]:
    """The table from Python: for each stop's name, its cells by heading."""

    def fault(name: object, cause: str) -> InputError:
        return InputError(f"stops[{name!r}]: {cause}")

    keys = {heading: key for key, headings in _HEADINGS.items() for heading in headings if key != "name"}
    rows = []
    for name, cells in stops.items():
        if not isinstance(cells, Mapping) or not keys.keys() >= set(cells):
            raise fault(name, f"expected a mapping of opens, closes, service or after, not {cells!r:.100}.")
        rows.append(
            _stop(str(name), {keys[key]: cell for key, cell in cells.items()}, partial(fault, name), {})
        )
    return rows


def _stop(name: str, cells: Mapping[str, object], fault: Fault, headings: Mapping[str, str]) -> Stop:
    if not name.strip():
        raise fault("the stop has no name.")
    opens, closes, service = (
        minutes(cells.get(key), repr(key), fault, blank, headings.get(key, ""))
        for key, blank in (("opens", 0.0), ("closes", math.inf), ("service", 0.0))
    )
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
