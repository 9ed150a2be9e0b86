"""What a launcher calls for each job of a sweep, in this process, in another, or on another machine."""

import contextlib
import os
import signal
import time
import traceback
from collections.abc import Iterator
from dataclasses import dataclass

import psutil
from omegaconf import DictConfig

from ntga_framework.core.engine import Engine
from ntga_framework.errors import NtgaError
from ntga_framework.runs import atomic, instances, place
from ntga_framework.runs.board import Board, Outcome
from ntga_framework.runs.execution import Execution
from ntga_framework.runs.messages import count, duration
from ntga_framework.runs.plan import Task
from ntga_framework.runs.progress import Progress, Watcher
from ntga_framework.runs.signals import Stopped
from ntga_framework.runs.stopping import Stop
from ntga_framework.tracking.passwords import redact

_GRACE_SECONDS = 120


@dataclass(frozen=True)
class Worker:
    board: Board
    sweep_pid: int | None
    """None under a scheduler, whose jobs outlive the command that submitted them."""

    def __call__(self, config: DictConfig) -> Outcome:
        task = Task.decode(config.task)
        scheduled = self.sweep_pid is None
        while True:
            stop = Stop(self._is_called_off)
            with stop.listening(*([signal.SIGUSR2] if scheduled else [])):
                outcome = self._attempt(task, stop)
            if not (scheduled and outcome.status == "interrupted") or self.board.stop_is_ordered():
                break
            self.board.withdraw(task.number)
            _give_way(stop.signal or signal.SIGTERM)
        self.board.post_outcome(outcome)
        if stop.signal and self.sweep_pid == os.getpid():
            signal.raise_signal(stop.signal)  # it was meant for the whole sweep
        return outcome

    def _is_called_off(self) -> bool:
        orphaned = self.sweep_pid not in (None, os.getpid(), *(p.pid for p in psutil.Process().parents()))
        return orphaned or self.board.stop_is_ordered()

    def _attempt(self, task: Task, stop: Stop) -> Outcome:
        notes: list[str] = []
        self.board.post_progress(task.number, Progress())
        try:
            if stop.requested():
                return Outcome(task.number, "interrupted")
            with contextlib.chdir(task.job.workdir):
                status, detail = self._run(task, stop, notes)
        except Stopped:
            status, detail = "interrupted", ""
        except (NtgaError, OSError) as error:
            status, detail = "failed", str(error)
        except (Exception, SystemExit) as error:
            status, detail = "failed", f"{type(error).__name__}: {error}"
            with contextlib.suppress(NtgaError):
                atomic.write_text(task.folder / "error.txt", redact(traceback.format_exc()))
                detail += f" (the traceback is in {task.folder / 'error.txt'})"
        return Outcome(task.number, status, redact(detail), tuple(notes))

    def _run(self, task: Task, stop: Stop, notes: list[str]) -> tuple[str, str]:
        problem = instances.load_unchanged(task.job)
        with place.locked(task.folder):
            # A forced job that is requeued must not displace its own first part.
            forced = task.force and not self.board.has_begun(task.number)
            if not forced and place.is_finished(task.folder, task.job):
                return "skipped", ""
            resume = not forced and place.holds(task.folder, task.job)
            watcher = _Poster(self.board, task)
            result = Execution(task.job, problem, task.folder, stop, watcher, notes.append).run(resume)
        measures = result.measures
        detail = f"HV {measures.hv:.4f}, {count(measures.pfs, 'point')}, {duration(result.seconds)}"
        return ("resumed" if resume and result.status == "finished" else result.status), detail


def _give_way(number: int) -> None:
    """Hands a signal on to the launcher, which requeues the job, and waits for the scheduler to end it."""
    signal.raise_signal(number)
    time.sleep(_GRACE_SECONDS)


class _Poster(Watcher):
    interval = 0.5

    def __init__(self, board: Board, task: Task) -> None:
        super().__init__()
        self._board, self._task = board, task

    @contextlib.contextmanager
    def watching(self, engine: Engine) -> Iterator[None]:
        if self._task.force:
            self._board.post_begun(self._task.number)
        yield

    def show(self, progress: Progress) -> None:
        self._board.post_progress(self._task.number, progress)

    def compiling(self) -> None:
        self._board.post_compiling()
