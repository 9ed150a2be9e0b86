"""The problem that a command line names, or that a run was made on."""

import contextlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from ntga_framework.config.layers import Spec
from ntga_framework.core import registry
from ntga_framework.core.name_clashes import without_clashes
from ntga_framework.core.problem import Problem
from ntga_framework.storage.job import Job
from ntga_framework.storage.run_folder import RUN, read_json
from ntga_framework.system.errors import ConfigError, InputError, NtgaError


def load(instance: Spec) -> Problem:
    return without_clashes(registry.build("instance", instance).load())


def problem_from_overrides(arguments: Iterable[str]) -> Problem:
    """The problem of `instance=NAME instance.KEY=VALUE ...`."""
    return load(spec_from_overrides(arguments))


def spec_from_overrides(arguments: Iterable[str]) -> Spec:
    from ntga_framework.config import compose, overrides

    lines = list(arguments)
    for line in lines:
        if not line.lstrip("+").startswith(("instance=", "instance.")):
            raise ConfigError(f"'{line}' does not describe an instance: give instance=NAME or instance.KEY=.")
    composer = compose.Composer()
    return composer.compose(overrides.single(composer.read(lines))).instance


def find(folder: Path, job: Job) -> tuple[Path, Problem]:
    """The working directory in which a run's instance is found unchanged, and that instance."""
    faults = []
    for workdir in _workdirs(folder.resolve(), Path(job.workdir)):
        try:
            with contextlib.chdir(workdir):
                return workdir, load_unchanged(job)
        except NtgaError as fault:
            faults.append(fault)
    raise faults[0]


def load_unchanged(job: Job) -> Problem:
    problem = load(job.config.instance)
    if problem.digest() != job.instance_digest:
        spec = job.config.instance
        given = ", ".join(f"{key}={value}" for key, value in spec.items() if value and key != "type")
        raise InputError(
            f"The instance {job.instance} ({given}) has changed since this run began in {job.workdir}. "
            "Put the original data back, or start a new run."
        )
    return problem


def _workdirs(folder: Path, original: Path) -> Iterator[Path]:
    """Where the run's project may be now: moved along with the folder, where it was, or here."""
    candidates = [original, Path.cwd()]
    was = Path(read_json(folder / RUN).get("folder", folder))
    if was.is_relative_to(original):
        inner = was.relative_to(original).parts
        if inner and folder.parts[-len(inner) :] == inner:
            candidates.insert(0, folder.parents[len(inner) - 1])
    return filter(Path.is_dir, dict.fromkeys(candidates))
