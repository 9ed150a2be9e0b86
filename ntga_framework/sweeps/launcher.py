"""Hands a sweep's jobs to the configured Hydra launcher."""

import contextlib
import copy
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Self, cast
from unittest import mock

from hydra._internal.callbacks import Callbacks
from hydra.core.config_loader import ConfigLoader
from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn
from hydra.types import HydraContext
from omegaconf import AnyNode, DictConfig, OmegaConf, open_dict

from ntga_framework.config.composed import escaped
from ntga_framework.sweeps.plan import Plan, Task
from ntga_framework.sweeps.status_files import Outcome, StatusFiles
from ntga_framework.sweeps.worker import Worker
from ntga_framework.system.errors import ConfigError
from ntga_framework.system.signals import Stopped

_SHARED_DISK_SECONDS = 15
"""How long a file that a node has written may take to show here."""


class _Override(str):
    """What a launcher takes for a job's override: its label, which carries the task."""

    task: Task


class _PlannedConfigs:
    """Takes the place of Hydra's config loader, so that a job runs as it was planned and checked.

    Composed again in the worker, it would change with any edit made to a config file during the study.
    """

    def load_sweep_config(self, master_config: DictConfig, sweep_overrides: list[_Override]) -> DictConfig:
        with open_dict(config := copy.deepcopy(master_config)):
            config.task = AnyNode(lambda: sweep_overrides[0].task, flags={"allow_objects": True})
        return config


class Launcher:
    """The launcher's own job writes nothing. The worker makes Hydra's real one, once it holds the folder."""

    def __init__(self, plan: Plan) -> None:
        self._callbacks = plan.tasks[0].composed.callbacks()
        with plan.tasks[0].composed.current() as self._config:
            self._config.hydra.sweep.dir = escaped(plan.root.absolute())
            OmegaConf.resolve(launcher := self._config.hydra.launcher)
        self._is_joblib = "joblib" in launcher._target_
        self.is_local = self._is_joblib or "basic_launcher" in launcher._target_
        if self._is_joblib and launcher.n_jobs == 0:
            raise ConfigError("hydra.launcher.n_jobs must be a number of workers, or -1 for one per core.")

    @contextlib.contextmanager
    def announced(self) -> Iterator[Self]:
        """Tells Hydra's callbacks when the sweep starts and ends."""
        self._callbacks.on_multirun_start(self._config, config_name=self._config.hydra.job.config_name)
        yield self
        self._callbacks.on_multirun_end(self._config, config_name=self._config.hydra.job.config_name)

    def run(self, tasks: Sequence[Task], status_files: StatusFiles) -> list[Outcome]:
        config = copy.deepcopy(self._config)
        hydra = config.hydra
        hydra.sweep.subdir, hydra.output_subdir, hydra.job_logging = "", None, {"root": None}
        with contextlib.ExitStack() as stack:
            if self._is_joblib:
                hydra.launcher.n_jobs = stack.enter_context(_workers(hydra.launcher.n_jobs, len(tasks)))
            launcher = Plugins.instance().instantiate_launcher(
                HydraContext(cast(ConfigLoader, _PlannedConfigs()), Callbacks()),
                Worker(status_files, os.getpid() if self.is_local else None, self._callbacks),
                config,
            )
            overrides = [[_Override(task.label)] for task in tasks]
            for task, [override] in zip(tasks, overrides, strict=True):
                override.task = task
            if "submitit" in hydra.launcher._target_:
                return _submitted(lambda: launcher.launch(overrides, 0), tasks)
            return [each.return_value for each in launcher.launch(overrides, 0)]


def _submitted(launch: Callable[[], Sequence[JobReturn]], tasks: Sequence[Task]) -> list[Outcome]:
    """Waits in place of Hydra's launcher, which gives up at the first killed job and cancels none."""
    import submitit

    jobs: list[submitit.Job[JobReturn]] = []

    def submit(*arguments: object) -> list[object]:
        jobs.extend(submitit.Executor.map_array(*arguments))  # type: ignore[arg-type]
        return []

    try:
        with mock.patch.object(submitit.AutoExecutor, "map_array", submit):
            launch()
        for job in jobs:
            job.wait()
    except Stopped:
        for job in jobs:
            if not job.paths.result_pickle.exists():
                job.cancel(check=False)
        raise
    if not all(job.paths.result_pickle.exists() for job in jobs):
        time.sleep(_SHARED_DISK_SECONDS)
    outcomes = []
    for task, job in zip(tasks, jobs, strict=True):
        if job.paths.result_pickle.exists() and not job.exception():
            outcomes.append(job.result().return_value)
        else:
            cause = f"Its job {job.job_id} was killed or crashed ({job.state}): see {job.paths.stderr}."
            outcomes.append(Outcome(task.number, "failed", cause))
    return outcomes


@contextlib.contextmanager
def _workers(n_jobs: int, tasks: int) -> Iterator[int]:
    """How many joblib is to start. They hear no signals, since an idle one that died would end them all.

    Workers inherit this thread's blocked signals, while the sweep still hears through its display thread.
    """
    from multiprocessing import resource_tracker

    import joblib
    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    with contextlib.ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            for tracker in (resource_tracker, loky_tracker):
                tracker.ensure_running()  # starting one later would unblock the signals
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield min(joblib.effective_n_jobs(n_jobs), max(2, tasks))  # one would run the jobs in this process
