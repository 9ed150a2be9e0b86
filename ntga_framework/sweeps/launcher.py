"""Hands a sweep's jobs to the configured Hydra launcher."""

import contextlib
import copy
import os
import signal
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from hydra._internal.callbacks import Callbacks
from hydra.core.config_loader import ConfigLoader
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf

from ntga_framework.config.compose import interpolate
from ntga_framework.sweeps.plan import Task
from ntga_framework.sweeps.status_files import Outcome, StatusFiles
from ntga_framework.sweeps.worker import Worker
from ntga_framework.system.errors import ConfigError


class _PlannedConfigs:
    """Takes the place of Hydra's config loader, so that a job runs as it was planned and checked.

    Composed again in the worker, it would change with any edit made to a config file during the study.
    """

    def load_sweep_config(self, master_config: DictConfig, sweep_overrides: list[str]) -> DictConfig:
        config = copy.deepcopy(master_config)
        config.task = sweep_overrides[0].encode()  # bytes are never interpolated
        return config


class Launcher:
    def __init__(self, hydra: DictConfig, config: Mapping[str, Any], root: Path) -> None:
        self._config = OmegaConf.create({"hydra": hydra})
        self._config.hydra.sweep.dir = str(root.absolute()).replace("${", r"\${")
        self._config.hydra.sweep.subdir = ""
        self._config.hydra.job.chdir = False
        self._config.hydra.sweeper.params = None  # they may hold a password, and launchers save this config
        settings: Any = OmegaConf.to_container(self._config.hydra)
        self._config.hydra.launcher = launcher = interpolate(settings["launcher"], config, settings)
        self.is_joblib = "joblib" in launcher["_target_"]
        self.is_local = self.is_joblib or "basic_launcher" in launcher["_target_"]
        self._workers = _workers(launcher["n_jobs"]) if self.is_joblib else 1

    def run(self, tasks: Sequence[Task], status_files: StatusFiles) -> list[Outcome]:
        if self.is_joblib and self._workers > 1:  # one would run the jobs in this process
            self._config.hydra.launcher.n_jobs = max(2, min(self._workers, len(tasks)))
        launcher = Plugins.instance().instantiate_launcher(
            hydra_context=HydraContext(cast(ConfigLoader, _PlannedConfigs()), Callbacks(self._config)),
            task_function=Worker(status_files, os.getpid() if self.is_local else None),
            config=self._config,
        )
        with _workers_deaf_to_signals() if self.is_joblib else contextlib.nullcontext():
            returns = launcher.launch([[task.encode()] for task in tasks], initial_job_idx=0)
        return [each.return_value for each in returns]


def _workers(n_jobs: int) -> int:
    import joblib

    if n_jobs == 0:
        raise ConfigError("hydra.launcher.n_jobs must be a number of workers, or -1 for one per core.")
    return joblib.effective_n_jobs(n_jobs)


@contextlib.contextmanager
def _workers_deaf_to_signals() -> Iterator[None]:
    """An idle worker that died of one would take the busy ones with it. The board tells them to stop.

    Workers inherit this thread's blocked signals, while the sweep still hears through its display thread.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()  # starting one later would unblock the signals
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
