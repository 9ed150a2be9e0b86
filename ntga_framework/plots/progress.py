"""How the hypervolume grows with births and with seconds."""

from collections.abc import Mapping, Sequence
from statistics import median_high, median_low

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, StrMethodFormatter

from ntga_framework.plots.style import BAND, dress, legend, page, pen


def progress_figure(
    methods: Mapping[str, Sequence[np.ndarray]], pens: Mapping[str, int], title: str
) -> Figure:
    """Each method's median in its band. A run's history has rows of births, seconds and HV."""
    figure = page(3.0)
    panels = figure.subplots(1, 2, sharey=True)
    floors, tops = [], []
    for column, axes in enumerate(panels):
        dress(axes, ("births", "seconds")[column], ("HV", "")[column], (title, "")[column], size=8)
        ends = []
        for name, histories in methods.items():
            x, (low, median, high) = curves(histories, column)
            style = pen(pens[name])
            axes.fill_between(x, low, high, color=style["color"], alpha=0.18, linewidth=0)
            axes.plot(x, median, linewidth=1.2, marker="o", markersize=3, markevery=[-1], **style)
            ends.append(x[-1])
            floors.append(np.interp(0.1 * x[-1], x, low))
            tops.append(high.max())
        if max(ends) > 20 * min(ends) > 0:
            axes.set_xscale("log")
            axes.set_xlim(left=min(ends) / 30)
            axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        if column == 0:
            axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    # The first tenth of a run would take most of the height, and hide how the methods end.
    room = 0.05 * (max(tops) - min(floors)) or 0.01
    panels[0].set_ylim(min(floors) - room, max(tops) + room)
    legend(figure, [Line2D([], [], linewidth=1.4, **pen(pens[name])) for name in methods], list(methods))
    return figure


def curves(histories: Sequence[np.ndarray], column: int) -> tuple[np.ndarray, np.ndarray]:
    """The band and median of HV, from when half of the runs have begun until most have ended."""
    start = float(median_low(history[0, column] for history in histories))
    end = float(median_high(history[-1, column] for history in histories))
    x = np.union1d(
        np.linspace(start, end, 150), np.geomspace(max(start, end / 1e4, 1e-9), max(end, 1e-9), 80)
    )
    values = [np.interp(x, history[:, column], history[:, 2]) for history in histories]
    return x, np.percentile(values, BAND, axis=0)
