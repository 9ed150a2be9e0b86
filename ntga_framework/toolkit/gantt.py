"""The chart of a schedule."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMES = 50
_LETTER, _LINE = 0.062, 0.11
"""The inches that a letter of a bar's label takes, and its line."""


class Bar(NamedTuple):
    """A piece of work in a Gantt chart.

    Attributes:
        lane: The index of its machine or resource.
        start, end: Its times.
        label: Written on it, if there is room.
        colour: Any whole number. Bars with the same one look alike.
    """

    lane: int
    start: float
    end: float
    label: str
    colour: int


def draw_gantt(figure: Figure, lanes: Sequence[str], bars: Sequence[Bar], kind: str) -> None:
    """Draws a schedule, with time along the bottom and the first lane on top.

    Args:
        figure: An empty figure. Its height is set to suit the lanes.
        lanes: The names of the machines or resources.
        bars: The work on them.
        kind: What a lane is, such as `machine`.
    """
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgba

    from ntga_framework.plots.style import COLOURS, INK, PLAIN, dress, fitted

    height = min(0.7 * len(lanes), 7.5)
    figure.set_figheight(height + 1.2)
    axes, span = figure.add_subplot(), max(bar.end for bar in bars) or 1
    dress(axes, "time", kind)
    corners = [
        [(start, lane - 0.4), (end, lane - 0.4), (end, lane + 0.4), (start, lane + 0.4)]
        for lane, start, end, *_ in bars
    ]
    fills = [to_rgba(COLOURS[bar.colour % len(COLOURS)], 0.45) for bar in bars]
    outline = 0.4 if len(bars) <= 120 * len(lanes) else 0
    axes.add_collection(PolyCollection(corners, facecolors=fills, edgecolors=INK, linewidths=outline))
    axes.set(xlim=(0, span * 1.005), ylim=(len(lanes) - 0.4, -0.6))
    named = range(0, len(lanes), -(-len(lanes) // _MOST_NAMES))
    axes.set_yticks(named, [fitted(lanes[lane], 20, 1) for lane in named], **PLAIN)
    axes.grid(False, axis="y")
    inches, room = 0.8 * figure.get_figwidth() / span, 0.8 * height / len(lanes)
    labels = []
    for lane, start, end, label, _ in bars:
        width, length = (end - start) * inches, _LETTER * len(label)
        if (length <= width and room >= _LINE) or (length <= room and width >= _LINE):
            labels.append(((start + end) / 2, lane, label, 0 if length <= width else 90))
    for x, lane, label, turn in labels if 5 * len(labels) >= len(bars) else ():  # a stray few only distract
        axes.text(x, lane, label, fontsize=7, rotation=turn, ha="center", va="center", **PLAIN)
