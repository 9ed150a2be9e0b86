"""Draws a chosen tour on the cities' coordinates."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ntga_framework.core.problem import Layout
from ntga_framework.core.record import Record
from ntga_framework.kernels.arrays import Floats
from ntga_framework.plots import style
from ntga_framework.system.errors import ConfigError

_MOST_NAMED = 60


def tour_figure(result: Record, index: int, reason: str) -> Figure:
    """One panel for each different set of coordinates."""
    maps = _maps(result)
    if not maps:
        raise ConfigError(
            f"{result.instance} has no coordinates to draw a tour on. For files, give a table of "
            "places as instance.coordinates."
        )
    columns = min(len(maps), 2 if len(maps) == 4 else 3)
    rows = -(-len(maps) // columns)
    width = 7.5 if len(maps) == 1 else 5.0
    figure = Figure(figsize=(width * columns, 0.75 * width * rows + 0.5), dpi=130, layout="constrained")
    costs = ", ".join(
        f"{style.fitted(name, 30, 1)} {_short(cost)}"
        for name, cost in zip(result.objectives, result.front[index].tolist(), strict=True)
    )
    heading = style.fitted(f"{result.instance}: {reason}", 80)
    figure.suptitle(f"{heading}\n{style.fitted(costs, 80, 4)}", fontsize=10, **style.PLAIN)
    for number, (layout, objectives) in enumerate(maps, 1):
        axes = figure.add_subplot(rows, columns, number)
        x, y = ("longitude", "latitude") if layout.geographic else ("x", "y")
        style.dress(axes, x, y, ", ".join(objectives) if len(maps) > 1 else "")
        _draw(axes, layout, result, index)
    return figure


def _maps(result: Record) -> list[tuple[Layout, list[str]]]:
    maps: list[tuple[Layout, list[str]]] = []
    for layout, objective in zip(result.layouts, result.objectives, strict=False):
        if layout is not None:
            same = [names for other, names in maps if np.array_equal(other.points, layout.points)]
            if same:
                same[0].append(objective)
            else:
                maps.append((layout, [objective]))
    return maps


def _draw(axes: Axes, layout: Layout, result: Record, index: int) -> None:
    stops = np.array(layout.points, float)[result.tours[index]]
    if layout.geographic and np.ptp(stops[:, 0] % 360) < np.ptp(stops[:, 0]) - 1:
        stops[:, 0] %= 360  # the tour crosses the date line
    # A degree of longitude shrinks towards the poles.
    aspect = 1 / max(np.cos(np.radians(stops[:, 1].mean())), 0.1) if layout.geographic else 1.0
    axes.set_aspect(aspect, adjustable="datalim")
    line, start = style.COLOURS[:2]
    dot = float(np.clip(30 / np.sqrt(len(stops)), 0.5, 5))
    axes.plot(*np.vstack([stops, stops[:1]]).T, "o-", color=line, markersize=dot, linewidth=0.3 + dot / 4)
    axes.plot(*stops[0], "s", color=start, markersize=7)
    arrow = {"arrowstyle": "-|>", "color": start, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(0.4 * stops[0] + 0.6 * stops[1]), tuple(stops[0]), arrowprops=arrow)
    if len(stops) <= _MOST_NAMED:
        room = np.ptp(stops, axis=0) * (0.12, 0.02)  # for the names
        axes.update_datalim([stops.min(axis=0) - room, stops.max(axis=0) + room])
        for name, stop, (right, up) in zip(
            [result.labels[stop] for stop in result.tours[index]],
            stops,
            _outwards(stops * (1, aspect)),
            strict=True,
        ):
            axes.annotate(
                style.fitted(name, 18),
                tuple(stop),
                (6 * right, 6 * up),
                textcoords="offset points",
                ha="left" if right > 0.4 else "right" if right < -0.4 else "center",
                va="bottom" if up > 0.4 else "top" if up < -0.4 else "center",
                fontsize=8,
                color=style.INK,
                **style.PLAIN,
            )


def _outwards(stops: Floats) -> Floats:
    """For each stop the direction that halves the wider angle between its edges, where a name has room."""
    back, ahead = (np.arctan2(*(np.roll(stops, step, axis=0) - stops).T[::-1]) for step in (1, -1))
    middle = (back + ahead) / 2 + np.pi * (np.abs(back - ahead) < np.pi)
    return np.column_stack([np.cos(middle), np.sin(middle)])


def _short(cost: float) -> str:
    return f"{cost:,}" if isinstance(cost, int) else f"{cost:,.8g}"
