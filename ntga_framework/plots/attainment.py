"""Attainment: which costs a method reaches in what share of its runs."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import moocore
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ntga_framework.plots.front import parallel_axes, sample
from ntga_framework.plots.style import BAND, INK, PLAIN, dress, fitted, legend, page, pen

Runs = Sequence[np.ndarray]
"""The front of each run of one method."""


def surfaces(runs: Runs, percents: Sequence[float]) -> list[np.ndarray]:
    """For each percentage, the corners of the region that at least that share of the runs attains."""
    owners = np.repeat(np.arange(len(runs)), [len(front) for front in runs])
    rows = moocore.eaf(np.vstack(runs).astype(float), owners, percentiles=percents)
    found = (rows[rows[:, 2] == percent, :2] for percent in percents)
    return [corners[np.argsort(corners[:, 0])] for corners in found]


def staircase(corners: np.ndarray) -> np.ndarray:
    """The vertices of the line that bounds what sorted two-objective points dominate."""
    doubled = np.repeat(corners, 2, axis=0)
    return np.column_stack([doubled[1:, 0], doubled[:-1, 1]])


def attainment_figure(
    methods: Mapping[str, Runs],
    pens: Mapping[str, int],
    objectives: Sequence[str],
    title: str,
    reference: np.ndarray | None = None,
    signs: np.ndarray | None = None,
) -> Figure:
    """Median fronts in their bands: for two objectives with a zoom, for more on each pair of them.

    The fronts are minimised, and are drawn times `signs`.
    """
    signs = np.ones(len(objectives)) if signs is None else signs
    pairs = [list(pair) for pair in combinations(range(len(objectives)), 2)]
    rows = -(-len(pairs) // 3)
    figure = page(3.4 if len(pairs) == 1 else 2.6 * rows)
    panels = list(figure.subplots(rows, 2 if len(pairs) == 1 else 3, squeeze=False).flat)
    names = list(methods)
    for axes, pair in zip(panels, pairs, strict=False):
        drawn = {
            name: surfaces([moocore.filter_dominated(front[:, pair]) for front in runs], BAND)
            for name, runs in methods.items()
        }
        best = None if reference is None else surfaces([reference[:, pair]], [100])[0]
        points = np.vstack([c for three in drawn.values() for c in three] + ([] if best is None else [best]))
        low, span = points.min(axis=0), spans(points)
        x, y = (fitted(objectives[m], 30) for m in pair)
        _draw(axes, drawn, pens, best, low - 0.04 * span, 1.08 * span, signs[pair])
        dress(axes, x, y, title=title if axes is panels[0] else "", size=8 if len(pairs) == 1 else 7)
        axes.locator_params(axis="x", nbins=4 if len(pairs) == 1 else 3)
        if len(pairs) == 1:
            corner, size = _centre([three[1] for three in drawn.values()], low, span)
            window = Rectangle(tuple(corner * signs), *size * signs, fill=False, color=INK, lw=0.7, zorder=5)
            axes.add_patch(window)
            _draw(panels[1], drawn, pens, best, corner, size, signs)
            dress(panels[1], x, y, title="The centre, enlarged", size=8)
            panels[1].locator_params(axis="x", nbins=4)
            names = [
                name if _crosses(median, corner, size) else f"{fitted(name, 100, 1)} (outside the zoom)"
                for name, (_, median, _) in drawn.items()
            ]
    handles = [Line2D([], [], linewidth=1.4, **pen(pens[name])) for name in methods]
    if reference is not None:
        handles.append(Line2D([], [], color="black", linewidth=0.6))
    legend(figure, handles, [*names, "reference front"][: len(handles)])
    return figure


def parallel_figure(
    fronts: Mapping[str, np.ndarray], pens: Mapping[str, int], objectives: Sequence[str], title: str
) -> Figure:
    """One front of each method on the same parallel axes, for more objectives than pairs can show."""
    figure = page(0.3 + 1.7 * len(fronts))
    points = np.vstack(list(fronts.values()))
    low, span = points.min(axis=0), spans(points)
    panels = figure.subplots(len(fronts), squeeze=False).flat
    for axes, (name, front) in zip(panels, fronts.items(), strict=True):
        heights = (sample(front, 200) - low) / span
        lines = np.stack([np.broadcast_to(np.arange(len(objectives)), heights.shape), heights], axis=2)
        axes.add_collection(LineCollection(list(lines), color=pen(pens[name])["color"], lw=0.5, alpha=0.4))
        parallel_axes(axes, low, points.max(axis=0), objectives)
        axes.set_ylim(-0.16, 1.16)
        axes.set_title(fitted(f"{name} on {title}", 80), fontsize=9, loc="left", **PLAIN)
    return figure


def spans(points: np.ndarray) -> np.ndarray:
    """The extent of each objective, or a little room if it has one value."""
    extent = np.ptp(points, axis=0)
    return np.where(extent > 0, extent, np.maximum(np.abs(points[0]) * 0.01, 1e-9))


def _centre(medians: Runs, low: np.ndarray, span: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A window on the diagonal that holds at least the better half of the methods: its corner and size."""
    depths = sorted(((corners - low) / span).max(axis=1).min() for corners in medians)
    first, last = depths[0], depths[len(depths) // 2]
    side = float(np.clip(2.2 * (last - first), max(0.06, 4 / max(map(len, medians))), 1.08))
    return low + max((first + last - side) / 2, -0.04) * span, side * span


def _crosses(corners: np.ndarray, corner: np.ndarray, size: np.ndarray) -> bool:
    """Whether any of the staircase through these corners lies in a window."""
    line = staircase(corners)
    ends = np.stack([line, np.vstack([line[1:], line[-1:]])])
    return bool(((ends.max(axis=0) >= corner) & (ends.min(axis=0) <= corner + size)).all(axis=1).any())


def _draw(
    axes: Axes,
    drawn: Mapping[str, Runs],
    pens: Mapping[str, int],
    reference: np.ndarray | None,
    corner: np.ndarray,
    size: np.ndarray,
    signs: np.ndarray,
) -> None:
    def line(corners: np.ndarray) -> np.ndarray:
        """Without the steps that are too small to see, which would only make the PDF large."""
        cells = np.rint(900 * np.clip((corners - corner) / size, -0.1, 1.1))
        moves = np.diff(cells, axis=0).any(axis=1)
        return staircase(corners[np.append(True, moves) | (np.arange(len(corners)) == len(corners) - 1)])

    for name, (best, median, worst) in drawn.items():
        style = pen(pens[name])
        right, top = np.vstack([best, median, worst]).max(axis=0)
        near, far = (np.vstack([[c[0, 0], top], line(c), [right, c[-1, 1]]]) for c in (best, worst))
        outline = np.vstack([near, far[::-1]]) * signs
        axes.add_collection(PolyCollection([outline], color=style["color"], alpha=0.18, linewidth=0), False)
        axes.plot(*(line(median) * signs).T, linewidth=1.1, **style)
        axes.plot(*(median[[0, -1]] * signs).T, "o", color=style["color"], markersize=3)
    if reference is not None:
        axes.plot(*(line(reference) * signs).T, color="black", linewidth=0.6, zorder=1.5)
    x, y = np.sort(np.array([corner, corner + size]) * signs, axis=0).T
    axes.set(xlim=x, ylim=y)
