"""Records a run in MLflow as it goes. Nothing that the store does can stop the search."""

import contextlib
import dataclasses
import functools
import math
import shlex
import time
from collections.abc import Callable, Mapping
from pathlib import Path

from ntga_framework.config.tracking import DEFAULT_STORE, TrackingSettings, sqlite_file
from ntga_framework.core.engine import Engine, Observer
from ntga_framework.core.record import Record, without_solutions
from ntga_framework.system import side_process
from ntga_framework.system.atomic import OutputError
from ntga_framework.system.errors import ConfigError, InputError, NtgaError, PluginError
from ntga_framework.system.passwords import redact
from ntga_framework.tracking import link
from ntga_framework.tracking.description import Description, git_commit
from ntga_framework.tracking.mlflow_run import MlflowRun
from ntga_framework.tracking.sync import postponed
from ntga_framework.tracking.uploader import Uploader

FIRST_SECONDS = 2.0
"""The MLflow run is created this far into the search, by when a user's mistake has shown itself."""
EVERY_SECONDS = 10.0
_START_SECONDS = 1.5
_STOP_SECONDS, _LAST_SECONDS = 1.1, 0.4
"""After Ctrl-C the store has this long in all, and at least that long once the files are written."""


class Recorder(Observer):
    def __init__(
        self,
        settings: TrackingSettings,
        folder: Path,
        config: Mapping[str, object],
        resume: bool = False,
        stopping: Callable[[], bool] = lambda: False,
    ) -> None:
        """`resume` continues the folder's MLflow run. `stopping()` cuts every wait short."""
        self.settings, self.folder = settings, Path(folder).absolute()
        self.warning: str | None = None
        """Why the result is not in the store, and how to get it there."""
        self._config, self._resume, self._stopping = config, resume, stopping
        self._entry: MlflowRun | None = None
        self._uploader: Uploader
        self._due = self._stopped_at = math.inf
        self._sent = False

    def start(self, engine: Engine) -> None:
        """Leaves all that is slow to the side process, or else does it before the search's clock runs."""
        if not self.settings.enabled:
            if not self._resume:
                (self.folder / link.FILE).unlink(missing_ok=True)
            return
        earlier = link.Link.read(self.folder) if self._resume else None
        uri, chosen = link.destination(earlier, self.settings.uri, self.settings.experiment)
        if earlier is None:
            chosen = dataclasses.replace(chosen, commit=git_commit())
        with contextlib.suppress(OutputError):  # writing the result will say what is wrong with the folder
            chosen.write(self.folder)
        self._uploader = Uploader(uri)
        about = dataclasses.replace(Description.read(self.folder), config=self._config)
        self._entry = MlflowRun(self.folder, uri, chosen, about, self._uploader.progress)
        self._uploader.send(lambda: None)
        if not side_process.is_running() and self._uploader.wait(self._stopping) is None:
            self._send(MlflowRun.find)
            limit = time.monotonic() + _START_SECONDS
            self._uploader.wait(lambda: self._stopping() or time.monotonic() > limit)
        self._due = engine.clock.seconds + FIRST_SECONDS

    def on_generation(self, engine: Engine) -> None:
        if engine.clock.seconds >= self._due and not self._uploader.busy:
            self._due = engine.clock.seconds + EVERY_SECONDS
            # If this is the last generation, the result will measure it more exactly.
            samples = [sample for sample in engine.history.samples if sample.births < engine.search.births]
            self._send(MlflowRun.add, samples)
            self._sent = True

    def on_finish(self, engine: Engine, result: Record) -> None:
        if self._entry and result.status == "interrupted":
            self._stopped_at, self._sent = time.monotonic(), True
            self._send(MlflowRun.abandon, "KILLED")

    def finish(self, result: Record) -> None:
        """Uploads the result. Call it once the folder is written."""
        if not self._entry:
            return
        for _ in range(2):
            self._send(MlflowRun.close, without_solutions(result), time.time())
            error = self._wait()
            if error is None or self._uploader.busy or self._stopping():
                break
        self.warning = postponed(error, self.folder) if error else None

    def fail(self, error: BaseException) -> None:
        """Ends the MLflow run of a search that raised. A user's mistake leaves none."""
        if not self._entry:
            return
        if isinstance(error, ConfigError | InputError | PluginError) and not self._resume:
            with contextlib.suppress(OSError):
                (self.folder / link.FILE).unlink(missing_ok=True)
            if self._sent:
                self._send(MlflowRun.delete)
        elif isinstance(error, KeyboardInterrupt | SystemExit):
            self._stopping = lambda: True
            self._send(MlflowRun.abandon, "KILLED")
        elif self._sent or not isinstance(error, NtgaError):
            self._send(MlflowRun.abandon, "FAILED", f"{type(error).__name__}: {error}")
        self._wait()

    def summary(self) -> str:
        """How to see the run in MLflow. Empty if it is not there."""
        if self._entry is None or self.warning:
            return ""
        uri, run_id = redact(self._entry.uri), self._entry.link.run_id
        if uri.startswith("http"):
            scheme, _, address = uri.partition("://")
            page = f"#/experiments/{self._entry.experiment_id}/runs/{run_id}"
            return f"{scheme}://{address.rpartition('@')[2]}/{page}"
        if sqlite_file(uri) == DEFAULT_STORE.absolute():
            return "ntga ui"
        return f"ntga ui {shlex.quote(f'tracking.uri={uri}')}"

    def _send(self, step: Callable[..., object], *arguments: object) -> None:
        assert self._entry is not None
        self._uploader.send(functools.partial(self._entry.do, step, *arguments))

    def _wait(self) -> NtgaError | None:
        earliest = time.monotonic() + _LAST_SECONDS

        def enough() -> bool:
            if self._stopping():
                self._stopped_at = min(self._stopped_at, time.monotonic())
                return time.monotonic() > max(earliest, self._stopped_at + _STOP_SECONDS)
            return False

        return self._uploader.wait(enough)
