"""Saves a figure where a user asks for it."""

from pathlib import Path

from matplotlib.figure import Figure

from ntga_framework.plots import style
from ntga_framework.system import atomic
from ntga_framework.system.errors import unknown

_FORMATS = ("png", "pdf", "svg")


def save_figure(figure: Figure, path: Path) -> None:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise unknown(f"picture format of {path}:", kind, _FORMATS)
    with atomic.writing(path) as file:
        style.save(figure, file, kind)
