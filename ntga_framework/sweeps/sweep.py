"""Runs a planned sweep: skips what has finished, and lets no job's failure cost the others."""

import shlex
import signal
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from types import FrameType

from ntga_framework.storage import placement
from ntga_framework.sweeps.launcher import Launcher
from ntga_framework.sweeps.plan import Plan, Task
from ntga_framework.sweeps.progress import SweepProgress
from ntga_framework.sweeps.status_files import Outcome, StatusFiles
from ntga_framework.system.errors import NtgaError
from ntga_framework.system.messages import count, duration, say, warn
from ntga_framework.system.signals import Stopped, handling
from ntga_framework.tracking.sync import catch_up

_WORKERS_PATIENCE_SECONDS = 20


def run(plan: Plan, launcher: Launcher) -> int:
    """Returns the exit status: 0 only if every job has finished."""
    started = time.monotonic()
    say(f"Sweep of {count(len(plan.tasks) + len(plan.refused), 'job')} in {plan.root}")
    if plan.repeats:
        say(f"Left out {count(plan.repeats, 'job')} that would repeat another.")
    _list_failures("cannot run", plan.refused)
    _displace([task for task in plan.tasks if task.job.config.force and task.folder.is_dir()])
    finished = {task.number: task for task in plan.tasks if placement.is_finished(task.folder, task.job)}
    waiting = [task for task in plan.tasks if task.number not in finished]
    if finished:
        say(f"Skipping {count(len(finished), 'run')} already finished. force=true runs them again.")
        _pass_over(list(finished.values()))
    outcomes, stopped_by = _Dispatch(waiting, plan, launcher).run() if waiting else ({}, None)

    ended = [(task.label, outcomes.get(task.number, Outcome(task.number, "interrupted"))) for task in waiting]
    counts = Counter(outcome.status for _, outcome in ended)
    counts.update(skipped=len(finished), failed=len(plan.refused))
    failures = [(label, outcome.detail) for label, outcome in ended if outcome.status == "failed"]
    _list_failures("failed", plan.refused + failures)
    _summarise(counts, plan, time.monotonic() - started)
    return 128 + stopped_by if stopped_by else int(counts["failed"] + counts["interrupted"] > 0)


class _Dispatch:
    """Keeps the launcher going until every task has an outcome or a signal comes."""

    def __init__(self, tasks: Sequence[Task], plan: Plan, launcher: Launcher) -> None:
        self._tasks, self._launcher = tasks, launcher
        self._status_files = StatusFiles.create(plan.root)
        self._progress = SweepProgress(tasks, self._status_files)
        self._stopping = False

    def run(self) -> tuple[dict[int, Outcome], int | None]:
        stopped_by = None
        try:
            with self._progress.following(), handling(self._on_signal, signal.SIGINT, signal.SIGTERM):
                self._launch(self._tasks)
        except Stopped as stopped:
            stopped_by = stopped.signal
        except Exception as error:
            if self._launcher.is_local:
                self._status_files.remove()
            # The folder stays for a scheduler's other jobs, which take its absence as the order to stop.
            raise NtgaError(
                f"The launcher failed. {type(error).__name__}: {str(error).strip()}\n"
                "Once that is mended, the same command carries on with what has not finished."
            ) from error
        self._status_files.remove()
        return self._progress.outcomes, stopped_by

    def _launch(self, tasks: Sequence[Task]) -> None:
        """A worker that crashes takes the pool with it, so the jobs then running are each tried alone."""
        while tasks := [task for task in tasks if task.number not in self._progress.outcomes]:
            try:
                self._progress.record(self._launcher.run(tasks, self._status_files))
            except BrokenExecutor:
                self._progress.record()
                suspects = [task for task in tasks if task.number in self._status_files.running()]
                for task in suspects:
                    self._status_files.post(task.number, None)
                if len(tasks) == 1:
                    cause = "Its process died: it crashed, or was killed for want of memory."
                    self._progress.record([Outcome(tasks[0].number, "failed", cause)])
                    return
                for task in suspects or tasks[:1]:
                    self._launch([task])

    def _on_signal(self, number: int, _: FrameType | None) -> None:
        """Lets the workers save their runs before the launcher, in unwinding, kills them."""
        if self._stopping:
            return
        self._stopping = True
        self._status_files.order_stop()
        deadline = time.monotonic() + _WORKERS_PATIENCE_SECONDS
        while self._status_files.running() and time.monotonic() < deadline:
            time.sleep(0.05)
        raise Stopped(number)


def _displace(tasks: Sequence[Task]) -> None:
    """All at once, so that a forced sweep that breaks off leaves no mixture of old and new runs."""
    moved = 0
    for task in tasks:
        with placement.claimed(task.job, task.folder):
            moved += bool(placement.move_aside(task.folder, whole=True))
    if moved:
        say(f"Moved {count(moved, 'earlier run')} aside, each to {placement.REPLACED} in its folder.")


def _pass_over(tasks: Sequence[Task]) -> None:
    """Says which finished runs other code made, and uploads those that their store lacks."""
    changed = (task.job.changed_plugins(placement.stored(task.folder) or task.job) for task in tasks)
    for name, runs in Counter(name for names in changed for name in names).items():
        warn(
            f"The plugin '{name}' has changed since {runs:,} of the skipped runs used it. "
            "To run them with its present source, add force=true."
        )
    for task in tasks:  # one warning will do for a store that is down
        if warning := catch_up(task.folder, task.job.config.tracking):
            warn(warning)
            return


def _list_failures(verdict: str, failures: Sequence[tuple[str, str]]) -> None:
    by_cause = defaultdict(list)
    for label, cause in failures:
        by_cause[cause].append(label)
    for cause, (first, *others) in by_cause.items():
        more = f" and {len(others):,} more" if others else ""
        say(f"Error: {first}{more} {verdict}. {cause}", sys.stderr)


def _summarise(counts: Counter[str], plan: Plan, seconds: float) -> None:
    words = {"resumed": "resumed and finished", "interrupted": "unfinished"}
    order = ("finished", "resumed", "infeasible", "skipped", "interrupted", "failed")
    parts = (f"{counts[status]:,} {words.get(status, status)}" for status in order if counts[status])
    say(f"Sweep ended after {duration(seconds)}: {', '.join(parts)}.")
    if counts["interrupted"] or counts["failed"]:
        unforced = ", without force=true," if any(task.job.config.force for task in plan.tasks) else ""
        say(f"The same command{unforced} carries on with what has not finished.")
    tracking = plan.tasks[0].job.config.tracking
    if counts["finished"] + counts["resumed"] + counts["skipped"]:
        say(f"Report: ntga report {shlex.quote(str(plan.root))} --out outputs/report")
        if tracking.enabled:
            store = [f"tracking.uri={tracking.uri}"] if tracking.uri else []
            say(f"MLflow: {shlex.join(['ntga', 'ui', *store])}")
