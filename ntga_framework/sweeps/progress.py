"""A sweep's one display: a line for each job that ends and, on a terminal, bars for those that run."""

import contextlib
import shutil
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence

from rich.console import RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from ntga_framework.runs.progress import COMPILING
from ntga_framework.sweeps.plan import Task
from ntga_framework.sweeps.status_files import Outcome, StatusFiles
from ntga_framework.system.messages import duration, say, warn

_MOST_BARS = 12


class SweepProgress:
    def __init__(self, tasks: Sequence[Task], status_files: StatusFiles) -> None:
        self.outcomes: dict[int, Outcome] = {}
        self._labels = {task.number: task.label for task in tasks}
        self._status_files = status_files
        self._started = time.monotonic()
        self._compiling = False
        self._lock = threading.RLock()

    def record(self, outcomes: Iterable[Outcome] = ()) -> None:
        """Takes in what is on the status_files, and then these."""
        with self._lock:
            if not self._compiling and self._status_files.is_compiling():
                self._compiling = True
                say(COMPILING)
            for outcome in (*self._status_files.take_outcomes(), *outcomes):
                if outcome.number not in self.outcomes:
                    self.outcomes[outcome.number] = outcome
                    self._announce(outcome)

    def _announce(self, outcome: Outcome) -> None:
        if outcome.status == "interrupted" and not outcome.detail:
            return
        total = str(len(self._labels))
        line = f"[{len(self.outcomes):{len(total)}}/{total}] {outcome.status} {self._labels[outcome.number]}"
        say(f"{line}: {outcome.detail}" if outcome.detail else line)
        for note in outcome.notes:
            warn(note)

    @contextlib.contextmanager
    def following(self) -> Iterator[None]:
        live = Live(auto_refresh=False, transient=True) if sys.stdout.isatty() else None
        ended = threading.Event()

        def follow() -> None:
            while not ended.wait(0.25):
                self.record()
                if live:
                    live.update(self._bars(), refresh=True)

        thread = threading.Thread(target=follow, daemon=True)
        with live or contextlib.nullcontext():
            thread.start()
            try:
                yield
            finally:
                ended.set()
                thread.join()
                self.record()

    def _bars(self) -> RenderableType:
        running, total = self._status_files.running(), len(self._labels)
        share = (len(self.outcomes) + sum(progress.used for progress in running.values())) / total
        left = (
            f", about {duration((time.monotonic() - self._started) * (1 / share - 1))} left" if share else ""
        )
        rows = [(progress.used, f"{self._labels[n]}: {progress}") for n, progress in sorted(running.items())]
        table = Table.grid(
            Column(width=10), Column(width=4), Column(no_wrap=True, ratio=1), padding=(0, 1), expand=True
        )
        table.width = shutil.get_terminal_size().columns - 3  # an echoed ^C must not wrap the line
        for used, text in [*rows[:_MOST_BARS], (share, f"{len(self.outcomes):,} of {total:,} jobs{left}")]:
            table.add_row(ProgressBar(1, used), f"{used:4.0%}", Text(text))
        return table
