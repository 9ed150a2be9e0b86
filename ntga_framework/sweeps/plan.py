"""Turns a sweep's overrides into checked jobs, each with its folder, before any of them runs."""

import dataclasses
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ntga_framework.config import overrides
from ntga_framework.config.compose import Composer
from ntga_framework.config.composed import Composed
from ntga_framework.config.overrides import Axes
from ntga_framework.runs import instances
from ntga_framework.storage import placement
from ntga_framework.storage.job import Job
from ntga_framework.system.errors import ConfigError, NtgaError
from ntga_framework.system.locations import slug
from ntga_framework.system.messages import say

_SLOW_TO_CHECK = 100


class Task(NamedTuple):
    """A job as part of a sweep."""

    number: int
    label: str
    job: Job
    folder: Path
    composed: Composed


class Plan(NamedTuple):
    root: Path
    """The folder that holds all the jobs."""
    tasks: list[Task]
    refused: list[tuple[str, str]]
    """The label of each job whose instance cannot be read or does not suit it, and the reason."""
    repeats: int
    """Jobs left out because an earlier one is the same."""


def plan(composer: Composer, axes: Axes, command: str) -> Plan:
    """A mistake in any job's config refuses the whole sweep. So does a sweep in which no job can run."""
    grid = overrides.expand(axes)
    if len(grid) >= _SLOW_TO_CHECK:
        say(f"Checking {len(grid):,} jobs.")
    configs = [composer.compose(settings, number) for number, settings in enumerate(grid)]
    tasks: dict[Path, Task] = {}
    refused, roots = [], set()
    for number, job in sorted(_jobs(configs, command)):
        swept = [each for each in grid[number] if len(axes[each.key]) > 1]
        label = " ".join(each.line for each in swept)
        if isinstance(job, NtgaError):
            refused.append((label, job))
            continue
        job = dataclasses.replace(job, swept={each.key: each.value for each in swept})
        composed = configs[number].showing(job.config)
        root = composed.folder("sweep", "dir") or placement.SWEEPS / slug(job.config.tracking.experiment)
        subdir = composed.folder("sweep", "subdir")
        folder = root / subdir if subdir else placement.sweep_folder(job, root)
        task = Task(number, label or job.title, job, folder, composed)
        if tasks.setdefault(folder, task).job.key != job.key:
            raise ConfigError(
                f"hydra.sweep.subdir gives {folder} to both '{tasks[folder].label}' and '{task.label}'. "
                "Leave it out, or make it differ from job to job."
            )
        roots.add(root)
    if not tasks:
        raise refused[0][1]
    common = Path(
        os.path.commonpath(map(Path.absolute, roots) if any(map(Path.is_absolute, roots)) else roots)
    )
    reasons = [(label, str(error)) for label, error in refused]
    return Plan(common, list(tasks.values()), reasons, len(grid) - len(refused) - len(tasks))


def _jobs(configs: Sequence[Composed], command: str) -> Iterator[tuple[int, Job | NtgaError]]:
    """Loads each instance once, and one at a time."""
    by_instance = defaultdict(list)
    for number, composed in enumerate(configs):
        by_instance[repr(composed.instance)].append(number)
    for numbers in by_instance.values():
        try:
            problem = instances.load(configs[numbers[0]].instance)
        except NtgaError as error:
            yield from ((number, error) for number in numbers)
            continue
        digest = problem.digest()
        for number in numbers:
            config = configs[number].checked(problem)
            try:
                yield number, Job.of(config, problem, digest, command)
            except NtgaError as error:
                yield number, error
        del problem
