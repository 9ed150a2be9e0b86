"""Summaries of stretches of a route, which price the timetable of a move in constant time.

A late arrival is counted as lateness and the clock is put back: the time warp of Vidal et al. (2013).
"""

from typing import NamedTuple

from ntga_framework.toolkit import Floats, inline

from .network import Network


class Segment(NamedTuple):
    """Stops in a row. Begun between `earliest` and `latest`, they have the least waiting and lateness."""

    earliest: float
    latest: float
    span: float
    """How far the clock then moves from the first stop to the last."""
    waiting: float
    lateness: float


@inline
def visit(network: Network, stop: int) -> Segment:
    return Segment(network.opens[stop], network.closes[stop], 0.0, 0.0, 0.0)


@inline
def join(first: Segment, travel: float, second: Segment, step: int) -> Segment:
    """One segment and then the other, or with a `step` of -1 the other and then the one."""
    if step < 0:
        first, second = second, first
    reach = first.span + travel
    waiting = max(second.earliest - reach - first.latest, 0.0)
    lateness = max(first.earliest + reach - second.latest, 0.0)
    return Segment(
        max(second.earliest - reach, first.earliest) - waiting,
        min(second.latest - reach, first.latest) + lateness,
        reach + second.span + waiting - lateness,
        first.waiting + second.waiting + waiting,
        first.lateness + second.lateness + lateness,
    )


@inline
def stored(table: Floats, row: int) -> Segment:
    return Segment(table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4])


@inline
def store(table: Floats, row: int, segment: Segment) -> None:
    table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4] = segment
