"""The look that all figures share, and the rule that a user's names are drawn as plain text."""

import os
import textwrap
import warnings
from collections.abc import Sequence
from typing import IO, Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from ntga_framework.plots.fonts import choose_fonts

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#8c6d31")
"""Okabe and Ito's, which readers with any kind of colour vision tell apart, and a brown."""

DASHES = ("-", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1.2, 1, 1.2)), (0, (3, 1)))
INK, GRID = "#333333", "#e6e6e6"
BAND = (10, 50, 90)
"""The percentiles of the runs at a band's one edge, at its line and at its other edge."""

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For every text that can hold a name, so that `cost in $` is never read as a formula."""


class Thousands(ScalarFormatter):
    """Ticks such as 250,000. Only costs too long for that get an offset or an exponent."""

    def __init__(self) -> None:
        super().__init__(useMathText=False)
        self.set_powerlimits((-6, 10))

    def __call__(self, x: float, pos: int | None = None) -> str:
        whole, point, fraction = super().__call__(x, pos).partition(".")
        digits = whole.lstrip("-\N{MINUS SIGN}")
        return (whole.replace(digits, f"{int(digits):,}") if digits.isdigit() else whole) + point + fraction


def page(height: float) -> Figure:
    """A figure as wide as the text of a two-column paper, so that its lettering prints at its own size."""
    return Figure(figsize=(7.16, height), dpi=200, layout="constrained", facecolor="white")


def pen(index: int) -> dict[str, Any]:
    """The colour and dashes of the `index`-th method. The dashes tell lines apart in grey print."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def fitted(name: str, width: int, lines: int = 2) -> str:
    """A name wrapped to `width` characters, and cut short past `lines` lines."""
    wrapped = textwrap.wrap(name, width)
    return "\n".join(wrapped[:lines]) + "\N{HORIZONTAL ELLIPSIS}" * (len(wrapped) > lines)


def dress(axes: Axes, x: str = "", y: str = "", title: str = "", size: float = 9) -> None:
    """Gives linear axes their labels, a light grid and readable numbers."""
    axes.set_xlabel(fitted(x, 50), fontsize=size + 1, **PLAIN)
    axes.set_ylabel(fitted(y, 34), fontsize=size + 1, **PLAIN)
    if title:
        axes.set_title(fitted(title, 60), fontsize=size + 1, loc="left", **PLAIN)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color("#888888")
    axes.tick_params(labelsize=size, color="#888888", labelcolor=INK, length=3)
    axes.locator_params(nbins=5, steps=[1, 2, 2.5, 5, 10])
    axes.grid(color=GRID, linewidth=0.6)
    axes.set_axisbelow(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(Thousands())
        axis.get_offset_text().set_fontsize(size)


def legend(figure: Figure, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """A legend below the panels of a figure with the constrained layout."""
    shown = [fitted(name, 44, 3) for name in names]
    widths = [8 + max(map(len, name.split("\n"))) for name in shown]
    room = int(figure.get_figwidth() * 15.5)  # in letters
    rows = 1 if sum(widths) <= room else -(-len(names) // max(1, room // max(widths)))
    columns = -(-len(names) // rows)
    figure.set_figheight(figure.get_figheight() + 0.17 * rows * max(name.count("\n") + 1 for name in shown))
    # Named afterwards, as matplotlib would leave out a name that starts with an underscore.
    box = figure.legend(
        handles, ["-"] * len(names), loc="outside lower center", ncols=columns, frameon=False, fontsize=8
    )
    for text, name in zip(box.get_texts(), shown, strict=True):
        text.set(text=name, **PLAIN)


def save(figure: Figure, target: str | os.PathLike[str] | IO[bytes], format: str | None = None) -> None:
    """Saves with the embedded TrueType fonts that publishers ask for, and with no date in a PDF."""
    # Fonts for other scripts are seldom TrueType, and would be embedded under the wrong type.
    font_type = 3 if choose_fonts(figure) else 42
    kind = format or str(target).rpartition(".")[2].lower()
    undated = {"metadata": {"CreationDate": None}} if kind == "pdf" else {}
    with (
        matplotlib.rc_context({"pdf.fonttype": font_type, "ps.fonttype": font_type}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(target, format=format, dpi=figure.dpi, **undated)  # type: ignore[arg-type]
