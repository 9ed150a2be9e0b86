"""2-opt, 3-opt and double bridges that keep the packing and save time.

The city at place p has the ends 2p, where the tour enters, and 2p + 1, where it leaves. A move cuts some
legs and joins their ends anew.
"""

from typing import NamedTuple

import numpy as np

from ntga_framework import below
from ntga_framework.toolkit import Flags, Indices, RngState, bare_kernel, inline

from .route import LENGTH, SLOPE, TIME, Data, Route, distance, refresh, time_if_faster


class Move(NamedTuple):
    joins: Indices
    """Ends, in the pairs that the move joins."""
    pieces: Indices
    """The first and last place of each piece between the cuts, in the new order."""
    undo: Indices
    awake: Flags
    stack: Indices
    """How many cities are awake, and then those cities. Only they are looked at."""


def empty_move(size: int) -> Move:
    joins, pieces = np.zeros(8, np.int64), np.zeros((3, 2), np.int64)
    return Move(
        joins, pieces, np.zeros(size, np.int64), np.zeros(size, np.bool_), np.zeros(size + 1, np.int64)
    )


@inline
def wake(move: Move, city: int) -> None:
    if not move.awake[city]:
        move.stack[0] += 1
        move.stack[move.stack[0]], move.awake[city] = city, True


@bare_kernel
def descend(data: Data, route: Route, move: Move) -> None:
    """Makes moves until no city that is awake has one."""
    while move.stack[0]:
        city = move.stack[move.stack[0]]
        move.stack[0] -= 1
        move.awake[city] = False
        for side in range(2):
            if _move_from(data, route, move, _end(route, city, side)):
                break


@inline
def double_bridge(data: Data, route: Route, move: Move, rng: RngState) -> None:
    """Cuts after four cities that a short random walk meets."""
    city, joins, stride = below(rng, len(route.place)), move.joins, 1 + below(rng, 12)
    for cut in range(4):
        for _ in range(stride):
            city = data.near[city, below(rng, data.near.shape[1])]
        joins[cut] = 2 * route.place[city] + 1
    a, b = min(joins[0], joins[1]), max(joins[0], joins[1])
    c, d = min(joins[2], joins[3]), max(joins[2], joins[3])
    a, b, c, d = min(a, c), min(max(a, c), b, d), max(a, c, min(b, d)), max(b, d)
    if a < b < c < d:
        for i, end in enumerate((a, c + 1, d, b + 1, c, a + 1, b, d + 1)):
            joins[i] = end
        _make(data, route, move, joins, np.inf)


@inline
def reverse(data: Data, route: Route, move: Move, rng: RngState) -> None:
    """Reverses the stretch between a random city and a near one."""
    city, side, joins = below(rng, len(route.place)), below(rng, 2), move.joins[:4]
    joins[0], joins[1] = (
        _end(route, city, side),
        _end(route, data.near[city, below(rng, data.near.shape[1])], side),
    )
    joins[2], joins[3] = _cut(route, joins[0])[0], _cut(route, joins[1])[0]
    _make(data, route, move, joins, np.inf)


@inline
def _end(route: Route, city: int, side: int) -> int:
    return 2 * route.place[city] + side or 2 * len(route.place)


@inline
def _cut(route: Route, end: int) -> tuple[int, int, float]:
    """The other end of the leg at this end, the city there, and the leg's length."""
    leg, facing = (end - 1) >> 1, ((end - 1) ^ 1) + 1
    return facing, route.order[facing >> 1], route.sums[LENGTH, leg + 1] - route.sums[LENGTH, leg]


@inline
def _move_from(data: Data, route: Route, move: Move, end: int) -> bool:
    """Makes the first move from this end that saves time. Only those that add little length are priced."""
    points, joins, city = data.points, move.joins, route.order[end >> 1]
    home, home_city, length = _cut(route, end)
    for neighbour in data.near[city]:
        slope = route.sums[SLOPE, route.place[neighbour]] - route.sums[SLOPE, end >> 1]
        slack = max(data.drag * route.picked[city] * slope, 0.0) + 0.5 * length * (
            1 - route.speed[route.place[city]] / data.max_speed
        )
        gain = length + slack - distance(points, city, neighbour)
        for side in range(2 if gain > 0 and neighbour != home_city else 0):
            entry = _end(route, neighbour, side)
            loose, loose_city, second = _cut(route, entry)
            joins[0], joins[1], joins[2], joins[3] = end, entry, loose, home
            if gain + second > distance(points, loose_city, home_city) and _make(
                data, route, move, joins[:4], 0.0
            ):
                return True
            for rank in range(-1, data.near.shape[1]):
                other = city if rank < 0 else data.near[loose_city, rank]
                left = gain + second - distance(points, loose_city, other)
                if left <= 0 <= rank:
                    break
                for other_side in range(2):
                    last = _end(route, other, other_side)
                    closing, closing_city, third = _cut(route, last)
                    if left + third > distance(points, closing_city, home_city) and not (
                        last in (end, home, entry, loose)
                    ):
                        joins[3], joins[4], joins[5] = last, closing, home
                        if _make(data, route, move, joins[:6], 0.0):
                            return True
    return False


@bare_kernel
def _make(data: Data, route: Route, move: Move, joins: Indices, allowed: float) -> bool:
    """Makes the move if it gives a tour and adds less than the `allowed` time."""
    order, cuts = route.order, len(joins) // 2
    lowest, highest = 0, 0
    for i in range(len(joins)):
        lowest, highest = (
            i if joins[i] < joins[lowest] else lowest,
            i if joins[i] > joins[highest] else highest,
        )
    start, stop, leaving = joins[lowest] >> 1, joins[highest] >> 1, lowest
    for piece in range(cuts - 1):
        if leaving ^ 1 == highest:
            return False
        entry, nearest = joins[leaving ^ 1], 4 * len(order)
        for i in range(len(joins)):
            ahead = entry - joins[i] if entry & 1 else joins[i] - entry
            if 0 < ahead < nearest:
                leaving, nearest = i, ahead
        move.pieces[piece, 0], move.pieces[piece, 1] = entry >> 1, joins[leaving] >> 1
    limit = route.sums[TIME, -1] * (1 - 1e-9) + allowed
    if _least_time(data, route, move.pieces[: cuts - 1], start, stop) >= limit:
        return False
    for place in range(start + 1, stop):
        move.undo[place] = order[place]
    place = start
    for piece in range(cuts - 1):
        first, last = move.pieces[piece, 0], move.pieces[piece, 1]
        step = 1 if first <= last else -1
        for old in range(first, last + step, step):
            place += 1
            order[place] = move.undo[old]
    refresh(data, route, start, stop)
    if route.sums[TIME, -1] < limit:
        for end in joins:
            wake(move, move.undo[end >> 1] if start < end >> 1 < stop else order[end >> 1])
        return True
    for place in range(start + 1, stop):
        order[place] = move.undo[place]
    refresh(data, route, start, stop)
    return False


@inline
def _least_time(data: Data, route: Route, pieces: Indices, start: int, stop: int) -> float:
    """A close lower bound on the time of the tour that has these pieces between start and stop."""
    sums, city, speed = route.sums, route.order[start], route.speed[start]
    time = sums[TIME, -1] - sums[TIME, stop] + sums[TIME, start]
    for piece in range(len(pieces)):
        first, last = pieces[piece, 0], pieces[piece, 1]
        time += distance(data.points, city, route.order[first]) / speed
        if first <= last:
            time += time_if_faster(route, first, last, speed - route.speed[first - 1])
        elif sums[LENGTH, first] > sums[LENGTH, last]:
            length = sums[LENGTH, first] - sums[LENGTH, last]
            time += length / (speed + route.speed[first] - length / (sums[TIME, first] - sums[TIME, last]))
        speed -= route.speed[min(first, last) - 1] - route.speed[max(first, last)]
        city = route.order[last]
    return time + distance(data.points, city, route.order[stop]) / speed
