"""One run in the foreground, with its progress and closing summary."""

import shlex
import signal
from pathlib import Path

from ntga_framework.core.problem import Problem
from ntga_framework.result.result import Result
from ntga_framework.runs import progress
from ntga_framework.runs.execution import Execution
from ntga_framework.runs.stopping import Stop
from ntga_framework.storage import placement
from ntga_framework.storage.job import Job
from ntga_framework.storage.run_folder import read_status
from ntga_framework.system.messages import count, duration, say, warn
from ntga_framework.system.signals import Stopped


def start(job: Job, problem: Problem, folder: Path | None, force: bool) -> int:
    """Runs a job. A folder in which this very job broke off is resumed."""
    with placement.claimed(job, folder) as folder:
        broken = placement.holds(folder, job) and read_status(folder) != "finished"
        return carry_out(job, problem, folder, resume=broken and not force)


def carry_out(job: Job, problem: Problem, folder: Path, resume: bool) -> int:
    """Returns the exit status. The caller holds the folder's lock."""
    births, seconds = job.config["budget"]["births"], job.config["budget"]["seconds"]
    limits = [text for text in (births and count(births, "birth"), seconds and duration(seconds)) if text]
    say(f"{'Resuming' if resume else 'Running'} {job.title}, for {' or '.join(limits)}.")
    stop = Stop()
    execution = Execution(job, problem, folder, stop, progress.display(), warn)
    again = f"ntga resume {shlex.quote(str(folder))}"
    with stop.listening():
        try:
            result = execution.run(resume)
        except Stopped as stopped:
            say(f"Stopped before a front could be written. To carry on: {again}")
            return 128 + stopped.signal
        say(_summary(result))
        say(f"Folder: {folder}")
        if execution.tracked:
            say(f"MLflow: {execution.tracked}")
        if result.status != "finished":
            say(f"To carry on: {again}")
    return 0 if result.status == "finished" else 128 + (stop.signal or signal.SIGINT)


def _summary(result: Result) -> str:
    hv, ed, points, spacing, rni = result.measures
    rate = result.births / max(result.seconds, 1e-9)
    best = (f"{name} {cost:,.10g}" for name, cost in zip(result.objectives, result.front.min(0), strict=True))
    return (
        f"{result.status.capitalize()} after {count(result.births, 'birth')} in {duration(result.seconds)} "
        f"({rate:,.0f} births/s).\n"
        f"Front: {count(points, 'point')} (PFS), HV {hv:.4f}, ED {ed:.4f}, "
        f"Spacing {spacing:.3g}, RNI {rni:.3g}\n"
        f"Lowest costs: {', '.join(best)}"
    )
