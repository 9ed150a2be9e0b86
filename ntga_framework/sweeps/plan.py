"""Turns a sweep's overrides into checked jobs, each with its folder, before any of them runs."""

import dataclasses
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ntga_framework.config import overrides
from ntga_framework.config.compose import Composer, interpolate
from ntga_framework.config.overrides import Axes, Setting
from ntga_framework.core.parameters import convert
from ntga_framework.runs import instances
from ntga_framework.storage import placement
from ntga_framework.storage.job import Job, settle
from ntga_framework.system.errors import ConfigError, NtgaError
from ntga_framework.system.locations import slug
from ntga_framework.system.messages import say

_SLOW_TO_CHECK = 100


@dataclass(frozen=True)
class Task:
    """A job as part of a sweep."""

    number: int
    label: str
    job: Job
    folder: Path
    force: bool

    def encode(self) -> str:
        return json.dumps(dataclasses.asdict(self) | {"folder": str(self.folder)})

    @classmethod
    def decode(cls, text: str | bytes) -> "Task":
        fields = json.loads(text)
        return cls(**fields | {"job": Job(**fields["job"]), "folder": Path(fields["folder"])})


@dataclass(frozen=True)
class Plan:
    root: Path
    tasks: list[Task]
    refused: list[tuple[str, NtgaError]]
    """The label of each job whose instance cannot be read or does not suit it, and the reason."""
    repeats: int
    """Jobs left out because an earlier one is the same."""


def plan(composer: Composer, axes: Axes, hydra: Mapping[str, Any]) -> Plan:
    """A mistake in any job's config refuses the whole sweep. So does a sweep in which no job can run."""
    grid = overrides.expand(axes)
    if len(grid) >= _SLOW_TO_CHECK:
        say(f"Checking {len(grid):,} jobs.")
    configs = [composer.resolve(settings) for settings in grid]
    settled = [settle(config) for config in configs]
    jobs = dict(_jobs(settled))
    root = named_folder(hydra["sweep"]["dir"], settled[0], hydra)
    tasks: dict[Path, Task] = {}
    refused = []
    for number, settings in enumerate(grid):
        job, swept = jobs[number], " ".join(each.line for each in settings if len(axes[each.key]) > 1)
        if isinstance(job, NtgaError):
            refused.append((swept, job))
            continue
        folder = _folder(job, root or _default_root(job), for_job(hydra, number, settings))
        task = Task(number, swept or job.title, job, folder, convert("force", configs[number]["force"], bool))
        if tasks.setdefault(folder, task).job.key != job.key:
            raise ConfigError(
                f"hydra.sweep.subdir gives {folder} to both '{tasks[folder].label}' and '{task.label}'. "
                "Leave it out, or make it differ from job to job."
            )
    if not tasks:
        raise refused[0][1]
    ordered = list(tasks.values())
    return Plan(
        root or _default_root(ordered[0].job), ordered, refused, len(grid) - len(refused) - len(tasks)
    )


def _jobs(configs: list[dict[str, Any]]) -> Iterator[tuple[int, Job | NtgaError]]:
    """Loads each instance once, and one at a time."""
    by_instance = defaultdict(list)
    for number, config in enumerate(configs):
        by_instance[repr(config["instance"])].append(number)
    for numbers in by_instance.values():
        try:
            problem = instances.load(configs[numbers[0]])
        except NtgaError as error:
            yield from ((number, error) for number in numbers)
            continue
        digest = problem.digest()
        for number in numbers:
            try:
                yield number, Job.of(configs[number], problem, digest)
            except NtgaError as error:
                yield number, error
        del problem


def _default_root(job: Job) -> Path:
    return placement.OUTPUTS / "sweeps" / slug(str(job.config["tracking"]["experiment"]))


def _folder(job: Job, root: Path, hydra: Mapping[str, Any]) -> Path:
    subdir = named_folder(hydra["sweep"]["subdir"], job.config, hydra)
    return root / subdir if subdir else placement.sweep_folder(job, root)


def for_job(hydra: Mapping[str, Any], number: int, settings: Sequence[Setting]) -> dict[str, Any]:
    """Hydra's settings with those that a folder's name may take from the job."""
    lines = sorted(each.line for each in settings if not each.key.startswith(("hydra", "tracking.uri")))
    choices = {key: value for key, value, _ in settings if key in hydra["runtime"]["choices"]}
    return {
        **hydra,
        "job": {**hydra["job"], "num": number, "id": number, "override_dirname": ",".join(lines)},
        "runtime": {**hydra["runtime"], "choices": hydra["runtime"]["choices"] | choices},
    }


def named_folder(template: str, config: Mapping[str, Any], hydra: Mapping[str, Any]) -> Path | None:
    return Path(str(interpolate(template, config, hydra))).expanduser() if template else None
