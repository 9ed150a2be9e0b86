"""Makes the problem that fits the rules which a user gives."""

import logging
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ntga_framework import ConfigError, InputError, Problem, Tsp
from ntga_framework.files import CostMatrices, PathLike, require_same_order
from ntga_framework.toolkit import EXACT, Floats, Hours, Layout, require_memory

from .as_tour import RouteAsTour
from .model import Route
from .rules import Rules
from .stops import Names, Stop, StopTable, Time, by_index, given_stops, layout_of, minutes, read_stops

_log = logging.getLogger(__name__)

_SECONDS_IN = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}
_LONG_DRIVE = 240
"""Drives of more minutes than this are likelier given in seconds."""


def route_problem(
    matrices: Mapping[str, ArrayLike] | Sequence[ArrayLike] | np.ndarray,
    *,
    name: str = "matrices",
    labels: Sequence[str] | None = None,
    objectives: Sequence[str] | None = None,
    layouts: Sequence[Layout | None] = (),
    start: str | int | None = None,
    end: str | int | None = None,
    stops: PathLike | StopTable | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    depart: Time | None = None,
    fixed_edges: Sequence[Sequence[str | int]] = (),
) -> Problem:
    """One vehicle's route through all stops, from cost matrices in memory.

    Args:
        matrices: A list of matrices, or a mapping of them by objective name. Row a, column b is the cost
            from a to b, and infinity closes that road.
        name, labels, objectives: Names for the problem, the stops and the costs. The stops are numbered
            from 0 unless they have labels.
        layouts: For each objective, where to draw the stops.
        start: The first stop.
        end: The last stop, or "any". Without it the route returns to the start.
        stops: A table's file, or a mapping by stop of any of `opens`, `closes`, `service` and `after`,
            such as `{"Mill": {"opens": "8:30", "service": 10, "after": ["Farm"]}}`. Numbers are minutes.
        time: The objective that is driving time. It becomes the duration, with waiting and service.
        time_unit: That objective's unit: "minutes", the default, "seconds" or "hours".
        depart: When the route begins. By default at 0:00.
        fixed_edges: Pairs of stops to visit one straight after the other, in that order unless the costs
            are symmetric.

    Returns:
        A problem for `solve`.

    Raises:
        InputError: A matrix is not valid, a stop is unknown, or a time cannot be read.
        ConfigError: There are times, but no objective is named as the driving time.
    """
    if isinstance(matrices, Mapping):
        objectives, matrices = objectives or list(matrices), list(matrices.values())
    tour = Tsp(matrices, name, labels, objectives, layouts)
    names, fault = Names(tour.labels), partial(_fault, "fixed_edges")
    if any(
        isinstance(edge, str) or not isinstance(edge, Sequence | np.ndarray) or len(edge) != 2
        for edge in fixed_edges
    ):
        raise fault("expected a list of pairs of stops.")
    fixed = [(names.index(a, fault), names.index(b, fault)) for a, b in fixed_edges]
    listed = list(np.reshape(np.asarray(matrices), (-1, tour.size, tour.size)))
    costs = CostMatrices(listed, name, tour.labels, tour.objectives, list(layouts), fixed_edges=fixed)
    return with_rules(costs, start, end, stops, time, time_unit, depart)


def with_rules(
    costs: CostMatrices,
    start: str | int | None = None,
    end: str | int | None = None,
    stops: PathLike | StopTable | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    depart: Time | None = None,
    encoding: str | None = None,
) -> Problem:
    """A plain tour if there is no rule but closed roads and fixed edges, and else a route."""
    tour = Tsp(*costs[:5], costs.fixed_edges, costs.description)
    keys = start, end, stops, time, time_unit, depart, costs.ends
    if all(key is None for key in keys) and not costs.precedence:
        return tour
    labels, objectives, layouts, symmetric = tour.labels, tour.objectives, tour.layouts, tour.symmetric
    del tour
    lines, renamed = list(costs.description), False
    if stops is None or isinstance(stops, Mapping):
        rows = given_stops(stops or {})
    else:
        rows, said = read_stops(stops, encoding, labels)
        numbers, labels = labels, _named_by_table(labels, rows, stops)
        renamed = labels is not numbers
        lines += [said, *[f"  It names them in order: {', '.join(labels[:3])}, ..."] * renamed]
    names, matrices = Names(labels), _matrices(costs, objectives)
    table = by_index(rows, names)
    if layout := layout_of(table, len(labels)):
        if renamed:
            require_same_order(next(filter(None, layouts), None), layout, labels, stops)
        if not any(known and known.geographic >= layout.geographic for known in layouts):
            layouts = (layout,) * len(objectives)
    elif not any(layouts) and any(row.place for row in rows):
        _log.warning("Warning: some stops have no coordinates, so no map is drawn.")
    after = [(names.index(name, stop.fault), index) for index, stop in table.items() for name in stop.after]
    precedence = sorted({(int(a), int(b)) for a, b in [*costs.precedence, *after]})
    fixed = sorted(
        {(int(a), int(b)) if a < b or not symmetric else (int(b), int(a)) for a, b in costs.fixed_edges}
    )
    hours = None
    if (time, time_unit, depart) != (None,) * 3 or any(
        s.opens or s.service or s.closes < np.inf for s in rows
    ):
        hours = _hours(table, len(labels), *_driving_time(costs, matrices, time, time_unit), depart)
    first, last, returns = _ends(names, start, end, costs.ends)
    if first is None and returns:
        first = 0
        _log.warning(
            "Warning: the route starts at %s, the first stop. instance.start names another.", labels[0]
        )
    rules = Rules(first, last, returns, precedence, fixed, symmetric, hours)
    if hours and depart is None and first is not None and hours.opens[first] > 0:
        _log.warning(
            "Warning: the duration counts from 0:00, though %s opens later. Set instance.depart=%s to count "
            "from then.",
            labels[first],
            rules.clock(hours.opens[first]),
        )
    lines += [f"Rules of 'after': {len(after):,}."] * bool(after)
    route = Route(matrices, costs.name, labels, objectives, rules, layouts, lines)
    return route if rules.has_windows or precedence else RouteAsTour(route)


def _fault(key: str, cause: str) -> InputError:
    return InputError(f"{key}: {cause}")


def _matrices(costs: CostMatrices, objectives: Sequence[str]) -> Floats:
    """As floats with a diagonal of zeros. A road that is closed in one is closed in all."""
    size = len(costs.labels)
    require_memory(size**2 * (32 * len(objectives) + 32), f"the {size:,} stops of {costs.name}")
    matrices = np.array(costs.matrices, np.float64)
    matrices[:, np.arange(size), np.arange(size)] = 0.0
    for objective, matrix in zip(objectives, matrices, strict=True):
        if np.abs(matrix).max(where=np.isfinite(matrix), initial=0) * size >= EXACT:
            raise InputError(
                f"The costs '{objective}' are too large to add up exactly along a route. Give them in a "
                "larger unit, and a closed road as inf."
            )
    matrices[:, np.isinf(matrices).any(axis=0)] = np.inf
    return matrices


def _named_by_table(labels: Sequence[str], rows: list[Stop], path: object) -> Sequence[str]:
    """Stops that have only numbers take the names of a table which has a row for each and no such number."""
    names = Names(labels)
    numbered = any(list(labels) == [str(first + i) for i in range(len(labels))] for first in (0, 1))
    if (
        not numbered
        or len(rows) != len(labels)
        or any(row.name.isdecimal() and names.get(row.name) is not None for row in rows)
    ):
        return labels
    _log.warning("Warning: the costs do not name their stops, so they are taken in the order of %s.", path)
    return [row.name for row in rows]


def _ends(
    names: Names, start: object, end: object, default: tuple[int, int] | None
) -> tuple[int | None, int | None, bool]:
    """The first and the last stop, and whether the route returns."""

    def stop(key: str, name: object, otherwise: int | None) -> int | None:
        if name is None:
            return otherwise
        free = name == "any" or (str(name).lower() == "any" and names.get(name) is None)
        return None if free else names.index(name, partial(_fault, key))

    first, last = stop("start", start, default and default[0]), stop("end", end, default and default[1])
    returns = (end is None and default is None) or (last is not None and last == first)
    return first, None if returns else last, returns


def _driving_time(
    costs: CostMatrices, matrices: Floats, time: str | None, unit: str | None
) -> tuple[int, float]:
    """The objective that is driving time, and the seconds in its unit."""
    objectives, units = [str(name) for name in costs.objectives], dict(enumerate(costs.units))
    stated = [m for m, unit in units.items() if unit in _SECONDS_IN]
    if time is not None:
        objective = Names(objectives, "objective").index(time, partial(_fault, "time"))
    elif len(stated) == 1:
        (objective,) = stated
    else:
        raise ConfigError(
            "Opening hours, service times and a departure need a driving time. Name it with "
            f"instance.time=OBJECTIVE: {', '.join(objectives)}."
        )
    name, said, legs = objectives[objective], units.get(objective), matrices[objective]
    taken = unit or (str(said) if objective in stated else "minutes")
    if taken not in _SECONDS_IN:
        raise ConfigError(f"instance.time_unit must be seconds, minutes or hours, not {unit!r}.")
    if legs.min() < 0:
        raise InputError(f"'{name}' is the driving time, but has a negative cost.")
    if said not in (None, taken) and (objective in stated or not unit):
        _log.warning("Warning: '%s' is in %s by its file, but is taken as %s of driving.", name, said, taken)
    elif not (said or unit) and (mean := legs.mean(where=np.isfinite(legs))) > _LONG_DRIVE:
        _log.warning(
            "Warning: '%s' is taken as minutes, so a drive lasts %.0f hours on average. To settle it, set "
            "instance.time_unit=seconds or minutes.",
            name,
            mean / 60,
        )
    return objective, _SECONDS_IN[taken]


def _hours(table: Mapping[int, Stop], size: int, objective: int, unit: float, depart: object) -> Hours:
    times = np.tile([0.0, np.inf, 0.0], (size + 1, 1))
    for index, stop in table.items():
        times[index] = stop.opens, stop.closes, stop.service
    times[size, 0] = leaving = minutes(depart, "it", partial(_fault, "depart"))
    if 0 < leaving <= 24 and ":" not in str(depart):
        _log.warning("Warning: depart=%s is read as minutes after 0:00. Write a time of day as 8:00.", depart)
    opens, closes, service = np.round(times * 60, 6).T / unit
    return Hours(objective, float(opens[size]), opens[:size], closes[:size], service[:size], unit)
