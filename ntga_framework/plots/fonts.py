"""Finds installed fonts for the letters that matplotlib's own lacks, such as Japanese and Chinese."""

import functools
import itertools
from pathlib import Path

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from ntga_framework.system.messages import warn

NOTE = "Numbers stand for names that no installed font can show. Install one, such as Noto Sans CJK."
_PREFERRED = (
    "notosanscjk",
    "sourcehansans",
    "msyh",
    "yugoth",
    "pingfang",
    "hiragino",
    "notosans",
    "sans",
    "regular",
)
"""Parts of file names."""


def can_show(text: str) -> bool:
    return all(_families(letter) is not None for letter in set(text))


def choose_fonts(figure: Figure) -> list[str]:
    """Gives the texts the further fonts that they need, and returns those. What none has becomes a number."""
    axes = [axis for panel in figure.axes for axis in (panel.xaxis, panel.yaxis)]
    ticks = [[label.get_text() for label in axis.get_majorticklabels()] for axis in axes]
    texts = figure.findobj(Text)
    letters = {letter for text in texts for letter in text.get_text()}
    if families := sorted({family for letter in letters for family in _families(letter) or ()}):
        for text in texts:
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
    if can_show("".join(letters)):
        return families
    numbers: dict[str, str] = {}

    def numbered(text: str) -> str:
        runs = ((shown, "".join(run)) for shown, run in itertools.groupby(text, can_show))
        return "".join(
            run if shown else numbers.setdefault(run, f"[{len(numbers) + 1}]") for shown, run in runs
        )

    for axis, labels in zip(axes, ticks, strict=True):
        if not can_show("".join(labels)):
            axis.set_ticks(axis.get_majorticklocs(), list(map(numbered, labels)))
    for text in texts:
        text.set_text(numbered(text.get_text()))
    add_note(figure)
    warn(f"{NOTE} In this figure: {', '.join(f'{number} {run}' for run, number in numbers.items())}")
    return families


def add_note(figure: Figure) -> None:
    """Says at the foot of the figure why it has numbers for names."""
    figure.supxlabel(NOTE, y=0.002, va="bottom", fontsize=7, color="#666666")


@functools.cache
def _families(letter: str) -> tuple[str, ...] | None:
    """The font that a letter needs besides the default one, if any. None if no font has it."""
    default = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    if letter.isascii() or not letter.isprintable() or default.get_char_index(ord(letter)):
        return ()
    for path in _installed():
        if (font := FT2Font(path)).get_char_index(ord(letter)):
            return (font.family_name,)
    return None


@functools.cache
def _installed() -> list[str]:
    """Asks the system, as matplotlib's own list lacks the fonts that were installed after its first use."""

    def rank(path: str) -> tuple[list[bool], int]:
        name = Path(path).name.lower()
        return [part not in name for part in _PREFERRED], len(name)

    paths = sorted(path for path in font_manager.findSystemFonts() if "lastresort" not in path.lower())
    for path in sorted(set(paths) - {font.fname for font in font_manager.fontManager.ttflist}):
        try:
            font_manager.fontManager.addfont(path)
        except (OSError, RuntimeError, ValueError):  # a damaged font, or one of bitmaps
            paths.remove(path)
    return sorted(paths, key=rank)
