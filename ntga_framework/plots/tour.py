"""Draws a route on its stops' coordinates."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from ntga_framework.core.problem import Layout
from ntga_framework.kernels.arrays import Floats
from ntga_framework.plots import fonts, style
from ntga_framework.plots.text_table import width

_MOST_NAMED, _MOST_NUMBERED, _KEY_ROWS = 25, 150, 50
"""The most stops with their names on the map, the most with numbers and a key, and the key's length."""
_GAPS, _DIRECTIONS = (4, 8, 14, 21, 29, 38, 48, 60, 75, 95, 120), 24
"""Where a label may go: so many points from its stop, in so many directions."""


def draw_route(
    figure: Figure, maps: Mapping[str, Layout], stops: np.ndarray, labels: Sequence[str], closed: bool = True
) -> None:
    """One panel for each map, by title. The stops are numbered in the order in which they are visited."""
    names = [labels[stop] for stop in stops] if len(stops) <= _MOST_NUMBERED else []
    texts = [str(number + 1) for number in range(len(names))]
    if not fonts.can_show("".join(names)):
        names = [name * fonts.can_show(name) for name in names]
        fonts.add_note(figure)
    # A name that is itself a number would run into the stop's number on the map.
    if not any(names) or (len(names) <= _MOST_NAMED and not all(name.isdigit() for name in names)):
        texts, names = (
            [f"{n} {style.fitted(name, 20)}".strip() for n, name in zip(texts, names, strict=True)],
            [],
        )

    columns = min(len(maps), 2 if len(maps) == 4 else 3)
    rows = -(-len(maps) // columns)
    side = (9 if len(texts) > _MOST_NAMED else 7) - 1.5 * (len(maps) > 1)
    key = _Key(names)
    figure.set_size_inches(side * columns + key.width, 0.85 * side * rows + 0.5)
    figure.set_layout_engine("constrained")
    grid = figure.add_gridspec(
        rows, columns + bool(names), width_ratios=[side] * columns + [key.width] * bool(names)
    )
    panels = []
    for number, (title, layout) in enumerate(maps.items()):
        axes = figure.add_subplot(grid[divmod(number, columns)])
        x, y = ("longitude", "latitude") if layout.geographic else ("x", "y")
        style.dress(axes, x, y, title if len(maps) > 1 else "")
        panels.append((axes, _draw_path(axes, layout, stops, closed)))
    if names:
        key.draw(figure.add_subplot(grid[:, -1]))
    if not texts:
        return
    look = {
        "fontsize": 8,
        "color": style.INK,
        "ha": "center",
        "va": "center",
        "in_layout": False,
        **style.PLAIN,
    }
    notes = [
        [
            axes.annotate(text, xy, (0, 0), textcoords="offset points", **look)
            for text, xy in zip(texts, path, strict=False)
        ]
        for axes, path in panels
    ]
    fonts.choose_fonts(figure)
    figure.draw_without_rendering()  # settles the panels' sizes, which must then stay
    figure.set_layout_engine("none")
    for (axes, path), labelled in zip(panels, notes, strict=True):
        _place(axes, labelled, path)


class _Key:
    """The names by number, in columns beside the map."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = [style.fitted(name, 28 if name.isascii() else 20, 1) for name in names]
        self.columns = -(-len(names) // _KEY_ROWS)
        # Capitals and signs are about a third wider than small letters.
        letters = max(
            (width(n) + sum(c.isascii() and not c.islower() for c in n) / 3 for n in self.names), default=0
        )
        self.width = self.columns * (0.45 + 0.062 * letters)  # in inches

    def draw(self, axes: Axes) -> None:
        rows = -(-len(self.names) // self.columns)
        axes.set(xlim=(0, self.width), ylim=(max(rows, 36) - 0.5, -0.5))
        axes.set_axis_off()
        look = {"fontsize": 7.5, "va": "center", "color": style.INK, "in_layout": False, **style.PLAIN}
        for number, name in enumerate(self.names):
            column, row = divmod(number, rows)
            left = column * self.width / self.columns + 0.25
            axes.text(left, row, str(number + 1), ha="right", fontweight="bold", **look)
            axes.text(left + 0.07, row, name, **look)


def _draw_path(axes: Axes, layout: Layout, stops: np.ndarray, closed: bool) -> Floats:
    """Returns the corners of the line."""
    path = np.array(layout.points, float)[np.append(stops, stops[0]) if closed else stops]
    if layout.geographic and np.ptp(path[:, 0] % 360) < np.ptp(path[:, 0]) - 1:
        path[:, 0] %= 360  # the route crosses the date line
    # A degree of longitude shrinks towards the poles.
    latitude = np.radians(path[:, 1].min() + path[:, 1].max()) / 2
    axes.set_aspect(1 / max(np.cos(latitude), 0.1) if layout.geographic else 1.0, adjustable="datalim")
    axes.margins(0.1 if len(stops) <= _MOST_NAMED else 0.05)
    line, start, end = style.COLOURS[:3]
    dot = float(np.clip(36 / np.sqrt(len(stops)), 0.5, 5))
    axes.plot(*path.T, "o-", color=line, markersize=dot, linewidth=0.3 + dot / 4)
    axes.plot(*path[0], "s", color=start, markersize=7)
    if not closed:
        axes.plot(*path[-1], "D", color=end, markersize=7)
    arrow = {"arrowstyle": "-|>", "color": start, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(0.4 * path[0] + 0.6 * path[1]), tuple(path[0]), arrowprops=arrow)
    return path


def _place(axes: Axes, labels: Sequence[Annotation], path: Floats) -> None:
    """Moves each label to the nearest free place, the most crowded stops first. Lengths are in points."""
    scale = 72 / axes.figure.dpi
    corners = axes.transData.transform(path) * scale
    stops, frame = corners[: len(labels)], axes.bbox.get_points() * scale
    lines = np.concatenate(
        [np.linspace(a, b, 2 + int(np.hypot(*(b - a)) / 4)) for a, b in itertools.pairwise(corners)]
    )
    angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
    ways = np.tile(np.column_stack([np.cos(angles), np.sin(angles)]), (len(_GAPS), 1))
    gaps = np.repeat(_GAPS, _DIRECTIONS)
    centres, halves = stops, np.full_like(stops, 2.5)  # the boxes that are taken: first the dots
    distances = np.linalg.norm(stops[:, None] - stops, axis=2)
    for index in np.argsort(-(distances < 30).sum(axis=1), kind="stable"):
        stop, half = stops[index], labels[index].get_window_extent().size * scale / 2 + 0.5
        touches = stop + ways * gaps[:, None]
        places = touches + half * ways / np.abs(ways).max(axis=1, keepdims=True)
        near = lines[(np.abs(lines - stop) < _GAPS[-1] + 2 * half).all(axis=1)]
        clashes = (np.abs(places[:, None] - centres) < half + halves).all(axis=2).sum(axis=1)
        clashes += ((places - half < frame[0]) | (places + half > frame[1])).any(axis=1)
        crossed = (np.abs(places[:, None] - near) < half).all(axis=2).any(axis=1)
        # A label that lies nearer to another stop than to its own needs a line to its own.
        apart = np.linalg.norm(np.maximum(np.abs(places[:, None] - stops) - half, 0), axis=2)
        unclear = (gaps > _GAPS[0]) | (np.delete(apart, index, axis=1).min(axis=1) < apart[:, index] + 3)
        short = unclear & (gaps == _GAPS[0])
        best = np.argmin(1000 * clashes + 18 * crossed + 12 * short + gaps)
        labels[index].xyann = tuple(places[best] - stop)
        centres, halves = np.vstack([centres, places[best]]), np.vstack([halves, half])
        if unclear[best]:
            leader = np.linspace(stop, touches[best], 2 + gaps[best] // 4)
            lines = np.vstack([lines, leader])
            ends = axes.transData.inverted().transform(leader[[0, -1]] / scale)
            axes.add_artist(Line2D(*ends.T, color="#777777", linewidth=0.5, zorder=1.9))
