"""Chooses one point of a front."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ntga_framework.system.errors import ConfigError, unknown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ntga_framework.core.record import Record
    from ntga_framework.kernels.arrays import Floats, Indices

PerObjective = Mapping[str, float] | Sequence[float]


@dataclass(frozen=True, eq=False)
class Choice:
    index: int
    """The row of `result.front` and `result.tours`."""
    costs: dict[str, float]
    tour: tuple[str, ...]
    """The labels in order."""
    reason: str
    result: Record = field(repr=False)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """The tour on each of the problem's maps, also saved if a path is given."""
        from matplotlib.figure import Figure

        from ntga_framework.plots import saving
        from ntga_framework.plots.itinerary import Itinerary

        figure = Figure(dpi=130)
        if not Itinerary.of(self.result).draw(self.tour, figure):
            raise ConfigError(f"{self.result.instance} has no coordinates to draw a tour on.")
        if path is not None:
            saving.save_figure(figure, Path(path))
        return figure


def pick(
    result: Record,
    weights: PerObjective | None = None,
    limits: PerObjective | None = None,
    *,
    scaled: bool = False,
) -> Choice:
    """The knee of the front, or the point with the lowest weighted sum of costs.

    `limits` are the highest costs allowed. Without weights, the objectives that have no limit then decide.
    `scaled` applies the weights to costs that run from 0 to 1 over the front, whatever their units.
    """
    names = result.objectives
    ceilings = _by_column("limit", limits, names)
    allowed = _within(result, ceilings)
    if weights is not None:
        prices = _prices(_by_column("weight", weights, names), len(names))
        costs = _scaled(result.front) if scaled else _above_best(result.front)
        best = _lowest(costs[allowed] @ prices, _scaled(result.front)[allowed].sum(axis=1))
        reason = f"the lowest weighted sum{' of scaled costs' if scaled else ''}"
    else:
        free = [column for column in range(len(names)) if column not in ceilings] or list(range(len(names)))
        best = _knee(_scaled(result.front[allowed]), free)
        reason = f"the lowest {names[free[0]]}" if len(free) == 1 else "the knee"
    if ceilings:
        reason += " with " + " and ".join(
            f"{names[column]} at most {high:,}" for column, high in ceilings.items()
        )
    index = int(allowed[best])
    costs_by_name = dict(zip(names, result.front[index].tolist(), strict=True))
    return Choice(
        index, costs_by_name, tuple(result.labels[item] for item in result.tours[index]), reason, result
    )


def _by_column(what: str, given: PerObjective | None, names: tuple[str, ...]) -> dict[int, float]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        if np.ndim(given) != 1 or len(given) != len(names):
            raise ConfigError(f"Give one {what} for each of {', '.join(names)}, or give them by name.")
        given = dict(zip(names, given, strict=True))
    values: dict[int, Any] = {}
    for name, value in given.items():
        if name not in names:
            raise unknown("objective", name, names)
        if not isinstance(value, numbers.Real) or value != value:
            raise ConfigError(f"The {what} of {name} must be a number, not {value!r}.")
        values[names.index(name)] = value.item() if isinstance(value, np.generic) else value
    return values


def _prices(weights: dict[int, float], count: int) -> Floats:
    if not any(weights.values()) or not all(0 <= weight < 1e300 for weight in weights.values()):
        raise ConfigError("Weights must be finite and not negative, and at least one must be above zero.")
    # A power of two keeps the sums from overflowing and changes no digit.
    return np.ldexp(
        [float(weights.get(column, 0)) for column in range(count)], -math.frexp(max(weights.values()))[1]
    )


def _within(result: Record, ceilings: dict[int, float]) -> Indices:
    """The rows that keep every limit, compared as Python numbers, which is exact."""
    allowed = np.arange(len(result.front))
    for column, high in ceilings.items():
        costs = result.front[allowed, column].astype(object)
        if not (costs <= high).any():
            among = "on the front" if len(allowed) == len(result.front) else "within the other limits"
            raise ConfigError(
                f"No point has {result.objectives[column]} at most {high:,}: the lowest {among} is "
                f"{costs.min():,}. Raise the limit, or search for longer."
            )
        allowed = allowed[costs <= high]
    return allowed


def _above_best(front: np.ndarray) -> Floats:
    """Subtracts before rounding, as huge whole costs may differ only in their last digits."""
    exact = front if front.dtype.kind == "f" else front.astype(object)
    return (exact - exact.min(axis=0)).astype(float)


def _scaled(front: np.ndarray) -> Floats:
    costs = _above_best(front)
    return costs / np.where(costs.any(axis=0), costs.max(axis=0), 1.0)


def _knee(scaled: Floats, columns: list[int]) -> int:
    """The point that bulges furthest towards the ideal; on a front with no bulge, the nearest to it."""
    costs = scaled[:, columns]
    sums, distances = costs.sum(axis=1), np.square(costs).sum(axis=1)
    if len(columns) > 1 and sums.min() >= 1 - 1e-12 and (costs[sums.argmin()] == 1).any():
        return _lowest(distances, scaled.sum(axis=1))
    return _lowest(sums, distances, scaled.sum(axis=1))


def _lowest(*keys: Floats) -> int:
    """The index of the lowest first key. Later keys break ties."""
    return int(np.lexsort(keys[::-1])[0])
