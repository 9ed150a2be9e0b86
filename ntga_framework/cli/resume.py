"""`ntga resume RUN_DIR`: continues a stopped run, or extends a finished one."""

import argparse
import contextlib
import shlex
from pathlib import Path

from ntga_framework.config import overrides
from ntga_framework.config.layers import Spec, lay_over
from ntga_framework.config.run_config import LIMITS
from ntga_framework.core.budget import Budget
from ntga_framework.runs import instances, single
from ntga_framework.storage import placement
from ntga_framework.storage.checkpoint import Checkpoint
from ntga_framework.storage.job import Job
from ntga_framework.storage.run_folder import CHECKPOINT, RESULT, RUN, not_a_run, read_json, read_status
from ntga_framework.system.errors import ConfigError, InputError, unknown
from ntga_framework.system.messages import say, warn
from ntga_framework.tracking.sync import catch_up

_KEYS = (*(f"budget.{limit}" for limit in LIMITS), "checkpoint.seconds", "tracking.uri", "page", "threads")


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ntga resume",
        description="Continue a stopped run from its checkpoint, or extend a finished one.",
        epilog="A new budget replaces the old one, and counts from the run's start.",
    )
    parser.add_argument("folder", type=Path, metavar="RUN_DIR")
    parser.add_argument("changes", nargs="*", default=[], metavar="KEY=VALUE", help=", ".join(_KEYS))
    arguments = parser.parse_args(argv)
    folder = _run_folder(arguments.folder.expanduser())
    job = Job.read(folder, _changes(arguments.changes))
    is_extended = not placement.holds(folder, job)
    saved = Checkpoint.read(folder / CHECKPOINT) if (folder / CHECKPOINT).exists() else None
    if not is_extended and (status := read_status(folder)) in placement.DONE:
        if warning := catch_up(folder, job.config.tracking):
            warn(warning)
        say(f"The run of {job.title}, has finished{' with no feasible solution' * (status == 'infeasible')}.")
        births = 2 * saved.births if saved else "N"
        say(f"To extend it: ntga resume {shlex.quote(str(folder))} budget.births={births}")
        return 3 if status == "infeasible" else 0
    workdir, problem = instances.find(folder, job)
    folder = folder if workdir == Path.cwd() else folder.absolute()
    with contextlib.chdir(workdir), placement.claimed(job, folder):
        resumed = job.checked(problem)
        if not saved:
            say(f"{folder} has no checkpoint, so the run starts again.")
        elif is_extended:
            _require_unspent(job.config.budget, saved, folder)
        return single.carry_out(resumed, problem, folder, resume=True)


def _run_folder(path: Path) -> Path:
    folder = path.parent if path.is_file() else path
    if (folder / RUN).is_file():
        return folder
    if (folder / RESULT).is_file():
        raise InputError(f"{folder} has no {RUN}. Only a run that 'ntga' started can be resumed.")
    if any(folder.glob(f"*/{RUN}")):
        raise InputError(f"{folder} holds several runs. Name one, or give a sweep's command again.")
    raise not_a_run(folder)


def _changes(lines: list[str]) -> Spec:
    changes: Spec = (
        {"budget": dict.fromkeys(LIMITS)} if any(line.startswith("budget.") for line in lines) else {}
    )
    for key, value, *_ in overrides.single(overrides.read(lines)):
        if key not in _KEYS:
            raise ConfigError(
                f"{unknown('key of a resumed run', key, _KEYS)} Any other change needs a new run."
            )
        lay_over(changes, overrides.nested(key, value))
    return changes


def _require_unspent(budget: Budget, saved: Checkpoint, folder: Path) -> None:
    evaluations = read_json(folder / RESULT).get("evaluations") if (folder / RESULT).is_file() else 0
    for name, spent in (("births", saved.births), ("seconds", saved.seconds), ("evaluations", evaluations)):
        if (limit := getattr(budget, name)) and limit < (spent or 0):
            raise ConfigError(
                f"budget.{name} counts from the run's start, and {round(spent or 0, 1):,} are already spent. "
                f"Give more than that, not {limit:,}."
            )
