"""How far a run has come, and its display: a bar on a terminal, a few plain lines elsewhere."""

import contextlib
import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

from ntga_framework.core.engine import Engine, Observer
from ntga_framework.system.messages import count, duration, say

COMPILING = "Compiling kernels. They are kept on disk, so later runs start at once."


class Progress(NamedTuple):
    used: float = 0.0
    births: int = 0
    seconds: float = 0.0
    points: int = 0
    hv: float = 0.0

    @classmethod
    def of(cls, engine: Engine) -> "Progress":
        search, samples = engine.search, engine.history.samples
        hv = samples[-1].measures.hv if samples else 0.0
        return cls(min(engine.used, 1.0), search.births, engine.clock.seconds, len(search.archive), hv)

    def __str__(self) -> str:
        if not (self.used and self.seconds):
            return "starting"
        rate, left = self.births / self.seconds, duration(self.seconds * (1 / self.used - 1))
        return f"{rate:,.0f} births/s, {left} left, {count(self.points, 'point')}, HV {self.hv:.4f}"


class ProgressObserver(Observer):
    """Calls `show` now and then, and `compiling` at most once."""

    interval = 0.1

    def __init__(self) -> None:
        self._due = 0.0
        self._compiled = False

    @contextlib.contextmanager
    def watching(self, engine: Engine) -> Iterator[None]:
        yield

    def show(self, progress: Progress) -> None:
        pass

    def compiling(self) -> None:
        say(COMPILING)

    def on_compile(self, engine: Engine) -> None:
        if not self._compiled:
            self._compiled = True
            self.compiling()

    def on_generation(self, engine: Engine) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + self.interval
            self.show(Progress.of(engine))


class Lines(ProgressObserver):
    """A line for each fifth of the budget, and at least one every ten minutes."""

    _shown = Progress()

    def show(self, progress: Progress) -> None:
        next_fifth = int(5 * progress.used) > int(5 * self._shown.used)
        if progress.used < 1 and (next_fifth or progress.seconds > self._shown.seconds + 600):
            self._shown = progress
            say(f"{progress.used:4.0%}  {progress.births:,} births, {progress}")


class Bar(ProgressObserver):
    @contextlib.contextmanager
    def watching(self, engine: Engine) -> Iterator[None]:
        from rich import progress as rich

        text = rich.TextColumn("{task.description}", markup=False)
        self._bar = rich.Progress(
            rich.BarColumn(20), rich.TaskProgressColumn(), text, auto_refresh=False, transient=True
        )
        self._task = self._bar.add_task(str(Progress()), total=1)
        with self._bar:
            yield

    def show(self, progress: Progress) -> None:
        self._bar.update(self._task, completed=progress.used, description=str(progress), refresh=True)


def display() -> ProgressObserver:
    return Bar() if sys.stdout.isatty() else Lines()
