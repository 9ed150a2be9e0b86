"""Why no route exists, where that can be shown, and what a given route breaks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from ntga_framework.toolkit import Flags, Floats

from .network import ON_TIME
from .precedence import find_cycle, in_order
from .rules import Rules

_MOST_FOR_ALL_PATHS = 400
_MOST_NAMED = 8


def proof(matrices: Floats, labels: Sequence[str], rules: Rules) -> str:
    """A reason why no route keeps the rules, or nothing if none is found."""
    reasons = chain(
        _against_order(labels, rules),
        _against_roads(np.isfinite(matrices[0]) & ~np.eye(len(labels), dtype=bool), labels, rules),
        _against_hours(matrices, labels, rules),
    )
    return next((f"No route exists. {reason}" for reason in reasons), "")


def _against_order(labels: Sequence[str], rules: Rules) -> Iterator[str]:
    if cycle := find_cycle(rules.precedence):
        yield f"The 'after' rules form a cycle: {' after '.join(labels[stop] for stop in reversed(cycle))}."
    for before, after in rules.precedence:
        if after == rules.start:
            yield f"{labels[after]} is the start, but must come after {labels[before]}."
        if before == rules.end:
            yield f"{labels[before]} is the end, but {labels[after]} must come after it."
    for stop, count in Counter(chain(*rules.fixed_edges)).items():
        if count > (1 if not rules.returns and stop in (rules.start, rules.end) else 2):
            yield f"{labels[stop]} has {count} fixed edges, which is more than a route can use there."


def _against_roads(is_open: Flags, labels: Sequence[str], rules: Rules) -> Iterator[str]:
    for a, b in rules.fixed_edges:
        if not any(is_open[leg] for leg in rules.ways((a, b))):
            yield f"The edge between {labels[a]} and {labels[b]} is fixed, but the road is closed."
    for roads, end, way in (is_open, rules.start, "from {} to {}"), (is_open.T, rules.end, "from {1} to {0}"):
        origin = rules.start if rules.returns else end
        if origin is not None and roads.sum() < len(roads) * (len(roads) - 1):
            for stop in np.flatnonzero(np.isinf(_quickest(np.where(roads, 0.0, np.inf), origin))).tolist():
                yield f"No open roads lead {way.format(labels[origin], labels[stop])}."
    ends = [] if rules.returns else [rules.start, rules.end]
    dead_ends = [
        stop for stop in np.flatnonzero((is_open | is_open.T).sum(axis=1) < 2).tolist() if stop not in ends
    ]
    if len(labels) > 2 and len(dead_ends) > ends.count(None):
        names = ", ".join(labels[stop] for stop in dead_ends[:_MOST_NAMED])
        yield f"A route cannot pass through a stop that has open roads to only one other: {names}."


def _against_hours(matrices: Floats, labels: Sequence[str], rules: Rules) -> Iterator[str]:
    """Uses only lower bounds on times, which hold even where a detour is quicker than the direct road."""
    if rules.hours is None or not rules.has_windows:
        return
    size, clock = len(labels), rules.clock
    opens, closes, service = rules.times(size)
    legs = matrices[rules.hours.objective] + service[:, None]
    earliest = np.maximum(opens, 0.0)
    if rules.start is not None:
        earliest = np.maximum(earliest, earliest[rules.start] + _quickest(legs, rules.start))
    for stop in np.flatnonzero(earliest > closes + ON_TIME).tolist():
        yield (
            f"{labels[stop]} cannot be reached in time: it closes at {clock(closes[stop])}, and the "
            f"earliest arrival is {clock(earliest[stop])}."
        )
    paths = _least_times(legs)
    for before, stop in in_order([*rules.precedence, *rules.end_pairs(size)]):
        earliest[stop] = max(earliest[stop], earliest[before] + paths[before, stop])
        if earliest[stop] > closes[stop] + ON_TIME:
            yield (
                f"{labels[stop]} cannot be reached in time: it closes at {clock(closes[stop])}, but comes "
                f"after {labels[before]}, so the earliest arrival is {clock(earliest[stop])}."
            )
    too_late = earliest[:, None] + paths > closes + ON_TIME
    np.fill_diagonal(too_late, False)
    if rules.returns and rules.start is not None:
        for stop in np.flatnonzero(too_late[:, rules.start]).tolist():
            back = earliest[stop] + paths[stop, rules.start]
            yield (
                f"From {labels[stop]} the earliest return is {clock(back)}, "
                f"but {labels[rules.start]} closes at {clock(closes[rules.start])}."
            )
    for a, b in np.argwhere(too_late & too_late.T):
        yield (
            f"{labels[a]} (closes at {clock(closes[a])}) and {labels[b]} (closes at {clock(closes[b])}) "
            "cannot both be reached in time: whichever comes second is late."
        )


def _quickest(legs: Floats, origin: int) -> Floats:
    """Dijkstra's shortest times, on a full matrix in which 0 is a leg like any other."""
    times, settled = np.full(len(legs), np.inf), np.zeros(len(legs), bool)
    times[origin] = 0.0
    for _ in legs:
        stop = np.where(settled, np.inf, times).argmin()
        settled[stop] = True
        np.minimum(times, times[stop] + legs[stop], out=times)
    return times


def _least_times(legs: Floats) -> Floats:
    """For each pair of stops the shortest time, or for many stops a lower bound on it."""
    times = legs.copy()
    np.fill_diagonal(times, np.inf)
    if len(times) > _MOST_FOR_ALL_PATHS:
        return np.minimum(times, times.min(axis=1, keepdims=True) + times.min(axis=0))
    for via in range(len(times)):
        np.minimum(times, times[:, via, None] + times[via], out=times)
    return times


def breaches(matrices: Floats, labels: Sequence[str], rules: Rules, stops: list[int]) -> str:
    """The rules that a route breaks, in words."""
    legs = list(pairwise(stops + stops[:1] * rules.returns))
    places, driven = {stop: place for place, stop in enumerate(stops)}, set(legs)
    closed = [(a, b) for a, b in legs if np.isinf(matrices[0, a, b])]
    found = [f"takes the closed road from {labels[a]} to {labels[b]}" for a, b in closed]
    found += [
        f"leaves out the fixed edge between {labels[a]} and {labels[b]}"
        for a, b in rules.fixed_edges
        if driven.isdisjoint(rules.ways((a, b)))
    ]
    found += [
        f"visits {labels[after]} before {labels[before]}"
        for before, after in rules.precedence
        if places[after] <= places[before]
    ]
    if rules.hours is not None and not closed:
        opens, closes, service = rules.times(len(labels))
        clock = max(opens[stops[0]], 0.0)
        for a, b in [(None, stops[0]), *legs]:
            if a is not None:
                clock = max(clock + service[a] + matrices[rules.hours.objective, a, b], opens[b])
            if clock > closes[b] + ON_TIME:
                found.append(
                    f"is late at {labels[b]} by {rules.span(clock - closes[b])} "
                    f"(arrives {rules.clock(clock)}, closes {rules.clock(closes[b])})"
                )
    more = [f"breaks {len(found) - _MOST_NAMED} more rules"] * (len(found) > _MOST_NAMED)
    return f"The nearest miss {'; '.join(found[:_MOST_NAMED] + more)}." if found else ""
