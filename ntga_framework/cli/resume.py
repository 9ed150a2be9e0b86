"""`ntga resume RUN_DIR`: continues a stopped run, or extends a finished one."""

import argparse
import contextlib
import copy
import dataclasses
import shlex
from pathlib import Path
from typing import Any

from ntga_framework.config.tracking import TrackingSettings
from ntga_framework.runs import instances, single
from ntga_framework.storage import placement
from ntga_framework.storage.checkpoint import Checkpoint
from ntga_framework.storage.job import Job, settle
from ntga_framework.storage.run_folder import CHECKPOINT, RESULT, RUN, not_a_run, read_status
from ntga_framework.system.errors import ConfigError, InputError, unknown
from ntga_framework.system.messages import say, warn
from ntga_framework.tracking.sync import catch_up

_KEYS = ("budget.births", "budget.seconds", "checkpoint.seconds", "tracking.uri")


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
    job = Job.read(folder)
    config = _changed(job.config, arguments.changes)
    if read_status(folder) == "finished" and config["budget"] == job.config["budget"]:
        tracking = TrackingSettings.of(config["tracking"])
        if warning := catch_up(folder, tracking):
            warn(warning)
        births = 2 * Checkpoint.read(folder / CHECKPOINT).births if (folder / CHECKPOINT).exists() else "N"
        say(f"The run of {job.title}, has finished.")
        say(f"To extend it: ntga resume {shlex.quote(str(folder))} budget.births={births}")
        return 0
    workdir, problem = instances.find(folder)
    folder = folder if workdir == Path.cwd() else folder.absolute()
    with contextlib.chdir(workdir), placement.claimed(job, folder):
        # The search's settings stay as they were written, even if this release has added a parameter.
        checked = Job.of(settle(config), problem, job.instance_digest).config
        config |= {key: checked[key] for key in ("budget", "checkpoint", "tracking")}
        if not (folder / CHECKPOINT).exists():
            say(f"{folder} has no checkpoint, so the run starts again.")
        elif config["budget"] != job.config["budget"]:
            _require_unspent(config["budget"], Checkpoint.read(folder / CHECKPOINT))
        resumed = dataclasses.replace(job, config=config, workdir=str(workdir))
        return single.carry_out(resumed, problem, folder, resume=True)


def _run_folder(path: Path) -> Path:
    folder = path.parent if path.is_file() else path
    if (folder / RUN).is_file():
        return folder
    if (folder / RESULT).is_file():
        raise InputError(f"{folder} has no {RUN}. Only a run that 'ntga' started can be resumed.")
    if any(folder.glob(f"*/{RUN}")):
        raise InputError(
            f"{folder} holds several runs. Name one, or resume a sweep by giving its command again."
        )
    raise not_a_run(folder)


def _changed(saved: dict[str, Any], changes: list[str]) -> dict[str, Any]:
    config = copy.deepcopy(saved)
    if any(change.startswith("budget.") for change in changes):
        config["budget"] = {"births": None, "seconds": None}
    for change in changes:
        key, _, text = change.partition("=")
        if key not in _KEYS:
            raise ConfigError(
                f"{unknown('key of a resumed run', key, _KEYS)} Any other change needs a new run."
            )
        section, name = key.split(".")
        config[section][name] = text.strip("'\"") if section == "tracking" else _number(text)
    return config


def _number(text: str) -> float | str | None:
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    return None if text == "null" else text


def _require_unspent(budget: dict[str, Any], saved: Checkpoint) -> None:
    for name, spent in (("births", saved.births), ("seconds", saved.seconds)):
        if budget[name] is not None and budget[name] < spent:
            raise ConfigError(
                f"budget.{name} counts from the run's start, and {round(spent, 1):,} are already spent. "
                f"Give more than that, not {budget[name]:,}."
            )
