"""The third step, checking: completes a matrix, closes its roads, and warns of what is implausible."""

import math
import re

import numpy as np

from ntga_framework.core.input_checks import EXACT
from ntga_framework.files.cities import Cities
from ntga_framework.files.notation import words
from ntga_framework.files.numbers import settled
from ntga_framework.files.options import Options
from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.source import Source, quoted
from ntga_framework.system.messages import count

_OFTEN_ZERO = {"toll", "tolls", "fare", "fee", "fees", "penalty", "climb", "ascent", "risk", "ferry"}
_SAMPLE = 100


def is_one_way(matrix: np.ndarray) -> bool:
    """Whether every pair of cities has a cost in exactly one direction. NaN stands for none."""
    missing = matrix != matrix
    return np.count_nonzero(missing != missing.T) == matrix.size - len(matrix)


def extremes(matrix: np.ndarray) -> tuple[float, float]:
    """The least and the greatest cost of an open road."""
    costs = matrix.reshape(-1)[1:].reshape(len(matrix) - 1, -1)[:, :-1]  # all but the diagonal
    low, high = costs.min(), costs.max()
    return low, high if high < math.inf else costs.max(where=costs < math.inf, initial=low)


def completed(objective: Objective, reading: Reading, options: Options) -> np.ndarray:
    """The objective's matrix with a cost for every pair of cities, which is `inf` for a closed road."""
    matrix = objective.matrix()
    if reading.gaps is None:
        return matrix
    np.fill_diagonal(matrix, 0)
    if matrix.dtype.kind != "i" and (missing := matrix != matrix).any():
        matrix = _without_gaps(matrix, missing, reading, options)
    elif options.mirror is not False and reading.cities.known_by != "number":
        matrix = _without_zero_half(matrix, reading.cities, options.mirror)
    closed = options.closed if isinstance(options.closed, float) else None
    if (
        closed is None
        and options.closed != "none"
        and matrix.min() == -1
        and (matrix[matrix < 0] == -1).all()
    ):
        closed = -1
        reading.cities.source.warn(
            f"in {quoted(objective.name)}, -1 is read as a closed road. Set instance.closed=-1 to confirm "
            "it, or instance.closed=none if it is a cost."
        )
    if closed is not None and (marked := matrix.astype(float, copy=False) == closed).any():
        matrix = np.where(marked, math.inf, matrix)
        np.fill_diagonal(matrix, 0)
    if (
        matrix.dtype == object
        and (matrix == math.inf).any()
        and np.abs(matrix[matrix != math.inf]).max() > EXACT
    ):
        reading.cities.source.warn("beside closed roads, whole costs past 2^53 keep only 16 digits.")
    return settled(matrix)


def _without_gaps(matrix: np.ndarray, missing: np.ndarray, reading: Reading, options: Options) -> np.ndarray:
    """Fills the gaps from the way back, closes them, or refuses them."""
    cities, mirror = reading.cities, options.mirror
    closes = options.closed in (reading.gaps, "missing")
    if mirror is None and not closes:
        mirror = is_one_way(matrix)
    elif mirror is None and np.count_nonzero(~missing & ~missing.T) == len(matrix):
        triangle = not (np.triu(~missing, 1).any() and np.tril(~missing, -1).any())
        if mirror := triangle or reading.gaps == "missing":
            cities.source.warn(
                "no pair has a cost in both directions, so each holds for the way back too. Set "
                "instance.mirror=true to confirm it, or false if the roads are one-way."
            )
    lost = missing & missing.T
    if closes or (mirror and not lost.any()):
        matrix = np.where(missing, matrix.T, matrix) if mirror else matrix
        return np.where(lost if mirror else missing, math.inf, matrix)
    advice = f"Add it, or set instance.closed={reading.gaps} if there is no such road"
    if not lost.any():
        lost, advice = missing, f"{advice}, or instance.mirror=true if it costs the same as the way back"
    a = int(lost.sum(axis=1).argmax())  # a misspelt name lacks the most
    b = int(lost[a].argmax())
    total = np.count_nonzero(lost)
    others = f" ({total:,} in all: is a name misspelt, or the file truncated?)" if total > 2 else ""
    raise cities.source.error(
        f"the edge {_between(cities, a, b)} is missing{others}. {advice}.", cities.lines[a]
    )


def _without_zero_half(matrix: np.ndarray, cities: Cities, mirror: bool | None) -> np.ndarray:
    upper, lower = (
        any(row[city + 1 :].any() for city, row in enumerate(half)) for half in (matrix, matrix.T)
    )
    if upper == lower:
        return matrix
    if mirror:
        return matrix + matrix.T
    raise cities.source.error(
        f"the {'lower' if upper else 'upper'} triangle holds only zeros, which is ambiguous. Set "
        "instance.mirror=true if they stand for the other triangle, or false if they are costs."
    )


def warn_of_implausible(
    costs: np.ndarray, span: tuple[float, float], name: str, cities: Cities, source: Source
) -> None:
    """Points out costs that may stand for a closed road. `span` has their `extremes`."""
    costs = costs.astype(float) if costs.dtype == object else costs
    doubts = [_negative(costs), _free(costs, name)] if span[0] <= 0 else []
    for fault, marked in (*doubts, _huge(costs, float(span[1]))):
        if marked is not None:
            a, b = divmod(int(marked.argmax()), len(costs))
            cost = repr(costs[a, b].item()).removesuffix(".0")
            source.warn(
                f"{quoted(name)} has {count(int(marked.sum()), 'cost')} {fault}, such as {cost} "
                f"{_between(cities, a, b)}. Set instance.closed={cost} if that means no route, or "
                "instance.closed=none if it is a cost."
            )


def _negative(costs: np.ndarray) -> tuple[str, np.ndarray | None]:
    """A few among positive ones, or one negative number throughout."""
    marked = costs < 0
    negative = costs[marked]
    few = len(negative) <= max(2, costs.size // 10) or np.ptp(negative) == 0
    return "below zero", marked if len(negative) and few else None


def _free(costs: np.ndarray, name: str) -> tuple[str, np.ndarray | None]:
    """Two stops at one place have the same costs to all others, so a zero between others is suspect."""
    marked = costs == 0
    np.fill_diagonal(marked, False)
    if marked.any() and _OFTEN_ZERO.isdisjoint(words(name)):
        for a in np.flatnonzero(marked.any(axis=1))[:_SAMPLE]:
            for b in np.flatnonzero(marked[a])[:5]:
                rows = costs[[a, b]][:, np.isfinite(costs[[a, b]]).all(axis=0)]
                if np.abs(rows[0] - rows[1]).max() > np.abs(rows).max() / 4:
                    return "of zero between stops that lie apart", marked
    return "", None


def _huge(costs: np.ndarray, top: float) -> tuple[str, np.ndarray | None]:
    """One number far above the rest, as 9999 is, flattens every measure."""
    gap = 3 if re.fullmatch(r"9{3,}|10{3,}", f"{top:.0f}") else 100
    for part in (costs[:_SAMPLE], costs):  # the first rows mostly suffice
        rest = float(part.max(where=part < top, initial=0))
        if gap * rest > top:
            break
    return "far above the rest", costs == top if 0 < gap * rest <= top else None


def _between(cities: Cities, a: int, b: int) -> str:
    return f"from {quoted(cities.names[a])} to {quoted(cities.names[b])}"
