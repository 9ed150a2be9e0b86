"""The spread of measures over the runs of each method."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from ntga_framework.plots.style import INK, PLAIN, dress, fitted, page, pen


def box_figure(
    measures: Mapping[str, Mapping[str, Sequence[float]]], pens: Mapping[str, int], title: str
) -> Figure:
    """A panel for each measure, with a box for each method and a dot for each run."""
    names = [name for name in pens if any(name in values for values in measures.values())]
    shown = [fitted(name, 28, 3) for name in names]
    columns = min(len(measures), 2 if max(map(len, names)) > 16 or len(measures) == 4 else 3)
    rows, lines = -(-len(measures) // columns), max(name.count("\n") + 1 for name in shown)
    figure = page(0.25 + rows * (0.65 + (0.1 + 0.12 * lines) * len(names)))
    panels = list(figure.subplots(rows, columns, sharey=True, squeeze=False).flat)
    for axes, (measure, values) in zip(panels, measures.items(), strict=False):
        for place, name in enumerate(names):
            if name in values:
                colour, runs = pen(pens[name])["color"], np.asarray(values[name], float)
                low, first, median, third, high = np.percentile(runs, [0, 25, 50, 75, 100])
                axes.plot([low, first, np.nan, third, high], [place] * 5, color=colour, linewidth=0.8)
                box = [first, third, third, first], place + np.array([-0.33, -0.33, 0.33, 0.33])
                axes.fill(*box, facecolor=to_rgba(colour, 0.25), edgecolor=colour, linewidth=0.8)
                axes.plot([median] * 2, [place - 0.33, place + 0.33], color=INK, linewidth=1, zorder=3)
                jitter = np.random.default_rng(0).uniform(-0.2, 0.2, len(runs))
                axes.plot(runs, place + jitter, "o", color=colour, markersize=2, markeredgewidth=0)
        dress(axes, measure, title=title if axes is panels[0] else "", size=7.5)
        axes.locator_params(axis="x", nbins=3)
        axes.grid(False, axis="y")
    for axes in panels[: len(measures) : columns]:
        axes.set_yticks(range(len(names)), shown, **PLAIN)
        axes.set_ylim(len(names) - 0.4, -0.6)
    for axes in panels[len(measures) :]:
        axes.remove()
    return figure
