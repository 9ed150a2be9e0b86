"""`ntga KEY=VALUE ...`: one run, a sweep, or one of Hydra's own flags."""

import argparse
import contextlib
import functools
import shlex
import sys
from pathlib import Path

from hydra._internal.utils import get_args_parser
from hydra.types import RunMode

from ntga_framework.config import layers, overrides
from ntga_framework.config.compose import Composer
from ntga_framework.config.overrides import Axes
from ntga_framework.system.errors import ConfigError, unknown


def main(argv: list[str]) -> int:
    parser = get_args_parser()
    parser.prog, parser.allow_abbrev = "ntga", False
    flags, rest = parser.parse_known_args(argv)
    lines = flags.overrides = [*flags.overrides, *rest]
    for line in filter(lambda line: line.startswith("-"), lines):
        known = ("--multirun", "--cfg", "--info", "--config-dir", "--config-name", "--help", "--hydra-help")
        raise ConfigError(f"{unknown('option', line, known)} Keys take no dashes.")
    if flags.experimental_rerun:
        raise ConfigError("To run a job again, give its command with force=true, or use 'ntga resume'.")
    if str(Path.cwd()) not in sys.path:  # for callbacks and pkg://, as beside any Hydra application
        sys.path.append(str(Path.cwd()))
    composer = Composer(lines, flags.config_name or "config", flags.config_path, flags.config_dir)
    if flags.hydra_help or flags.shell_completion:
        return _assist(composer, parser, flags)
    axes, sweep = _axes(composer, lines, flags.multirun)
    first = [setting.line for setting in overrides.first(axes)] if sweep else lines
    if flags.cfg:
        composer.fits = True
        composer.hydra.show_cfg(composer.name, first, flags.cfg, flags.package, flags.resolve)
    elif flags.info:
        composer.hydra.show_info(flags.info, composer.name, first)
    else:
        return (_sweep if sweep else _single)(composer, axes, shlex.join(["ntga", *argv]))
    return 0


def _assist(composer: Composer, parser: argparse.ArgumentParser, flags: argparse.Namespace) -> int:
    """A command line that is half typed may not compose. It then has no completions."""
    is_query = any(line.startswith("query=") for line in flags.overrides)
    with contextlib.suppress(Exception) if is_query else layers.explained():
        if flags.hydra_help:
            composer.hydra.hydra_help(composer.name, parser, flags)
        else:
            composer.hydra.shell_completion(composer.name, flags.overrides)
    return 0


def _axes(composer: Composer, lines: list[str], multirun: bool) -> tuple[Axes, bool]:
    """The values of every key, an experiment's included, and whether they are a sweep."""
    axes = composer.read(lines, multirun)
    for key, (setting, *others) in axes.items():
        if setting.is_hydras and others:
            raise ConfigError(f"{key} holds for the whole sweep, so it cannot have several values.")
    first = composer.compose(overrides.first(axes))
    hydra, experiments = first.root.hydra, axes.get("experiment", [])
    if hydra.runtime.choices["hydra/sweeper"] != "basic":
        raise ConfigError("Only hydra/sweeper=basic is supported. To search parameters, use 'ntga tune'.")
    if hydra.job.chdir:
        raise ConfigError("hydra.job.chdir is not supported: plugins and instances are found from here.")
    if experiments[1:] and any(composer.compose([each]).root.hydra.sweeper.params for each in experiments):
        raise ConfigError("An experiment that is a sweep cannot be swept itself. Run each in its turn.")
    launched = hydra.runtime.choices["hydra/launcher"] != "basic" and hydra.mode is None
    if not (multirun or launched or hydra.mode == RunMode.MULTIRUN):
        return axes, False
    with first.current() as config:
        parameters = [f"{key}={values}" for key, values in (config.hydra.sweeper.params or {}).items()]
    return composer.read([*parameters, *lines], sweep=True), True


def _single(composer: Composer, axes: Axes, command: str) -> int:
    from ntga_framework.runs import instances, single
    from ntga_framework.storage.job import Job

    if "hydra.sweep.dir" in axes:
        raise ConfigError(
            "hydra.sweep.dir names a sweep's folder. For one run, set hydra.run.dir; or add -m."
        )
    composed = composer.compose(overrides.single(axes))
    problem = instances.load(composed.instance)
    job = Job.of(composed.checked(problem), problem, problem.digest(), command)
    composed = composed.showing(job.config)
    as_hydra_job = functools.partial(composed.run, composed.callbacks())
    return single.start(job, problem, composed.folder("run", "dir"), as_hydra_job)


def _sweep(composer: Composer, axes: Axes, command: str) -> int:
    from ntga_framework.sweeps import launcher, plan, sweep

    if "hydra.run.dir" in axes:
        raise ConfigError("hydra.run.dir names a single run's folder. For a sweep, set hydra.sweep.dir.")
    planned = plan.plan(composer, axes, command)
    with launcher.Launcher(planned).announced() as launching:
        return sweep.run(planned, launching)
