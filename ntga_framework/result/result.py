"""A run's record, with the means to choose from it, draw it and save it."""

from __future__ import annotations

import contextlib
import importlib
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ntga_framework.core.record import Record
from ntga_framework.result.choice import Choice, pick
from ntga_framework.storage.placement import move_aside
from ntga_framework.storage.run_folder import PLOT, read_record, write_record
from ntga_framework.system import atomic
from ntga_framework.system.errors import NtgaError
from ntga_framework.system.messages import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Record):
    """What a run found."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes a run folder. A run that is already there moves to its `.replaced` subfolder."""
        move_aside(Path(folder), whole=True)
        write_result(self, Path(folder))

    @staticmethod
    def load(folder: str | os.PathLike[str]) -> Result:
        """Reads a run folder."""
        return read_result(Path(folder))

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draws the front, and saves the figure if given a path."""
        from ntga_framework.plots import front, saving

        figure = front.front_figure(self)
        if path is not None:
            saving.save_figure(figure, Path(path))
        return figure

    def pick(
        self,
        weights: Mapping[str, float] | Sequence[float] | None = None,
        limits: Mapping[str, float] | None = None,
        *,
        scaled: bool = False,
    ) -> Choice:
        """One point within `limits`: the best for `weights`, or else the knee."""
        return pick(self, weights, limits, scaled=scaled)


def write_result(result: Record, folder: str | os.PathLike[str]) -> None:
    """Writes the run folder's data and pictures."""
    write_record(result, Path(folder), lambda: _write_plot(result, Path(folder) / PLOT))


def read_result(folder: str | os.PathLike[str], tours: bool = True) -> Result:
    return Result(**vars(read_record(folder, tours)))


def prepare_plot() -> None:
    """Imports matplotlib now, so that a run that is stopped need not wait for it."""
    with contextlib.suppress(Exception):
        importlib.import_module("ntga_framework.plots.front")


def _write_plot(result: Record, path: Path) -> None:
    try:
        from ntga_framework.plots.front import front_figure
        from ntga_framework.plots.style import save

        with atomic.writing(path) as file:
            save(front_figure(result), file, "png")
    except NtgaError:
        raise
    except Exception as error:  # a picture is not worth a result
        path.unlink(missing_ok=True)
        warn(f"{path} could not be drawn: {type(error).__name__}: {error}")
