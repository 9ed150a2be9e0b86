"""Where one method attains costs more often than another."""

import functools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from ntga_framework.plots.attainment import Runs, spans, staircase, surfaces
from ntga_framework.plots.style import PLAIN, dress, fitted, page

_CELLS = 700
_SHADES = LinearSegmentedColormap.from_list(
    "lead", ["#b34700", "#f0b27a", "white", "#85b8dc", "#005a8f"], 255
)


def lead(ours: np.ndarray, theirs: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """The share of our runs that attain each cell, less the share of theirs, with a row per height.

    `ours` and `theirs` have a row per run: for each column, the least height that the run attains.
    """
    shares = [
        np.column_stack([np.searchsorted(column, heights, "right") for column in np.sort(levels, axis=0).T])
        / len(levels)
        for levels in (ours, theirs)
    ]
    return shares[0] - shares[1]


def difference_figure(
    names: tuple[str, str],
    runs: tuple[Runs, Runs],
    objectives: Sequence[str],
    title: str,
    signs: Sequence[int] | np.ndarray = (1, 1),
) -> Figure:
    """The difference of two attainment functions, as it lies and with the front pulled straight.

    The fronts are minimised, and are drawn times `signs`.
    """
    figure = page(3.9)
    plane, strip = figure.subplots(1, 2)
    points = np.vstack([*runs[0], *runs[1]])
    low, span = points.min(axis=0), spans(points)
    shade = functools.partial(Axes.imshow, cmap=_SHADES, vmin=-1, vmax=1, origin="lower", aspect="auto")

    x, y = (low + np.linspace(-0.04, 1.04, _CELLS)[:, None] * span).T
    levels = [np.array([_level(front, x) for front in fronts]) for fronts in runs]
    leads = np.ma.masked_equal(lead(levels[0], levels[1], y), 0)  # the median shows where neither leads
    across, up = x[[0, -1]] * signs[0], y[[0, -1]] * signs[1]
    image = shade(plane, leads, extent=(*across, *up), zorder=3)
    median = surfaces([*runs[0], *runs[1]], [50])[0]
    plane.plot(*(staircase(median[:: -(-len(median) // 1500)]) * signs).T, color="#999999", linewidth=0.4)
    plane.set(xlim=sorted(across), ylim=sorted(up))
    dress(plane, objectives[0], objectives[1], title=title, size=8)
    plane.locator_params(axis="x", nbins=4)

    middle = (median - low) / span
    first, last = middle[[0, -1], 0] - middle[[0, -1], 1]
    room = 0.0 if last > first else 0.5
    along = np.linspace(first - room, last + room, _CELLS)
    zero = _depth(middle, along)
    depths = [100 * np.array([_depth((f - low) / span, along) - zero for f in fronts]) for fronts in runs]
    reach = 1.3 * float(np.percentile(np.abs(np.vstack(depths)).max(axis=0), 80)) or 1.0
    heights = np.linspace(-reach, reach, _CELLS // 2)
    shade(strip, lead(depths[0], depths[1], heights), extent=(0, 1, -reach, reach))
    strip.axhline(0, color="black", linewidth=0.3)
    dress(strip, "position along the front", "behind the median (% of range)", "The front, straightened", 8)
    ends = [
        f"{'most' if sign < 0 else 'least'}\n{fitted(name, 14, 1)}"
        for name, sign in zip(objectives, signs, strict=True)
    ]
    strip.set_xticks([0, 0.5, 1], [ends[0], "centre", ends[1]], **PLAIN)

    for axes in (plane, strip):
        axes.grid(False)
    bar = figure.colorbar(image, ax=[plane, strip], location="bottom", shrink=0.6, aspect=40)
    ticks = [f"100%\n{fitted(names[1], 36)}", "50%", "0", "50%", f"100%\n{fitted(names[0], 36)}"]
    bar.set_ticks([-1, -0.5, 0, 0.5, 1], labels=ticks, fontsize=8, **PLAIN)
    bar.ax.set_title("lead in the share of runs that attain a point", fontsize=8)
    return figure


def _level(front: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The least second cost that a front attains with a first cost of at most x."""
    return np.append(np.inf, front[:, 1])[np.searchsorted(front[:, 0], x, "right")]


def _depth(front: np.ndarray, along: np.ndarray) -> np.ndarray:
    """How far up the diagonal `x - y = along` the region that a normalised front dominates begins."""
    line = staircase(np.vstack([front[0] + [0, 3], front, front[-1] + [3, 0]]))
    return np.interp(along, line[:, 0] - line[:, 1], line.mean(axis=1))
