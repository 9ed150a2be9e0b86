"""`ntga KEY=VALUE ...`: one run, or a sweep."""

import argparse
from collections.abc import Mapping
from typing import Any

import yaml
from hydra.types import RunMode
from omegaconf import OmegaConf

from ntga_framework.config import overrides
from ntga_framework.config.compose import Composer
from ntga_framework.config.overrides import Axes, Setting
from ntga_framework.core.parameters import convert
from ntga_framework.runs import instances, single
from ntga_framework.storage.job import Job, settle
from ntga_framework.sweeps import plan
from ntga_framework.system.errors import ConfigError, unknown
from ntga_framework.system.messages import say


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="ntga", add_help=False, allow_abbrev=False)
    parser.add_argument("-m", "--multirun", action="store_true")
    parser.add_argument("-c", "--cfg", choices=["job", "hydra"])
    parser.add_argument("--resolve", action="store_true")
    flags, lines = parser.parse_known_args(argv)
    for line in lines:
        if line.startswith("-"):
            raise ConfigError(
                f"{unknown('option', line, ['--multirun', '--cfg', '--help'])} Keys take no dashes."
            )
    composer = Composer()
    axes = composer.read(lines, flags.multirun)
    for key in axes:
        if key.startswith("hydra") and len(axes[key]) > 1:
            raise ConfigError(f"{key} holds for the whole sweep, so it cannot have several values.")
    hydra: Any = OmegaConf.to_container(composer.hydra(_first(axes)))
    _refuse_unsupported(composer, axes, hydra)
    launched = hydra["runtime"]["choices"]["hydra/launcher"] != "basic" and hydra["mode"] is None
    sweep = flags.multirun or launched or hydra["mode"] == RunMode.MULTIRUN
    if sweep:
        parameters = (f"{key}={values}" for key, values in (hydra["sweeper"]["params"] or {}).items())
        axes = composer.read(parameters, sweep) | composer.read(lines, sweep)
    if flags.cfg:
        shown = {"launcher": hydra["launcher"], "sweeper": hydra["sweeper"]}
        say(
            yaml.safe_dump(
                settle(composer.resolve(_first(axes))) if flags.cfg == "job" else shown, sort_keys=False
            ).rstrip()
        )
        return 0
    return (_sweep if sweep else _single)(composer, axes, hydra)


def _first(axes: Axes) -> list[Setting]:
    return [settings[0] for settings in axes.values()]


def _refuse_unsupported(composer: Composer, axes: Axes, hydra: Mapping[str, Any]) -> None:
    if hydra["runtime"]["choices"]["hydra/sweeper"] != "basic":
        raise ConfigError("Only hydra/sweeper=basic is supported. To search parameters, use 'ntga tune'.")
    if hydra["job"]["chdir"]:
        raise ConfigError("hydra.job.chdir is not supported: plugins and instances are found from here.")
    experiments = axes.get("experiment", [])
    if len(experiments) > 1 and any(composer.hydra([each]).sweeper.params for each in experiments):
        raise ConfigError("An experiment that is a sweep cannot be swept itself. Run each in its turn.")


def _single(composer: Composer, axes: Axes, hydra: Mapping[str, Any]) -> int:
    if "hydra.sweep.dir" in axes:
        raise ConfigError(
            "hydra.sweep.dir names a sweep's folder. For one run, set hydra.run.dir; or add -m."
        )
    config = composer.resolve(overrides.single(axes))
    settled, force = settle(config), convert("force", config["force"], bool)
    folder = plan.named_folder(hydra["run"]["dir"], settled, plan.for_job(hydra, 0, _first(axes)))
    problem = instances.load(settled)
    return single.start(Job.of(settled, problem, problem.digest()), problem, folder, force)


def _sweep(composer: Composer, axes: Axes, hydra: Mapping[str, Any]) -> int:
    from ntga_framework.sweeps import sweep
    from ntga_framework.sweeps.launcher import Launcher

    if "hydra.run.dir" in axes:
        raise ConfigError("hydra.run.dir names a single run's folder. For a sweep, set hydra.sweep.dir.")
    planned = plan.plan(composer, axes, hydra)
    launcher = Launcher(composer.hydra(_first(axes)), planned.tasks[0].job.config, planned.root)
    return sweep.run(planned, launcher)
