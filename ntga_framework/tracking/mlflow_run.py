"""The MLflow run of one run folder. Every step can be repeated without logging anything twice."""

import contextlib
import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock

from ntga_framework.core.history import Sample
from ntga_framework.core.record import Record
from ntga_framework.storage.run_folder import RESULT, RESULT_FILES, RUN
from ntga_framework.system.atomic import OutputError
from ntga_framework.tracking import fields
from ntga_framework.tracking.connection import Client, connect, ensure_experiment, find_experiment
from ntga_framework.tracking.link import Link, result_digest

_UPLOADED = "ntga.uploaded"


class MlflowRun:
    def __init__(
        self,
        folder: Path,
        uri: str,
        link: Link,
        config: Mapping[str, Any],
        tags: dict[str, str],
        progress: Callable[[int], None],
    ) -> None:
        self.folder, self.uri, self.link = folder, uri, link
        self.experiment_id: str | None = None
        self._parameters = fields.parameters(config)
        self._tags = tags | {"folder": fields.shorten(str(folder)), fields.KEY: link.key}
        self._progress = progress
        self._client: Client = None
        self._steps: set[int] | None = None
        """The births at which the series have a point. None until the store has said."""

    def find(self) -> Any:
        """The MLflow run, deleted or not, or None. Writes nothing."""
        from mlflow.entities import ViewType

        self._client = self._client or connect(self.uri)
        self.experiment_id = find_experiment(self._client, self.link.experiment)
        self._progress(0)
        if self.experiment_id is None:
            return None
        runs = self._client.search_runs([self.experiment_id], fields.with_key(self.link.key), ViewType.ALL)
        return min(runs, key=lambda run: run.info.lifecycle_stage != "active", default=None)

    def needs_upload(self) -> bool:
        """Whether the store lacks the folder's result. A run that someone deleted there stays deleted."""
        run, digest = self.find(), result_digest(self.folder)
        if run is None or (run.info.lifecycle_stage == "active" and run.data.tags.get(_UPLOADED) != digest):
            return True
        self._save(run_id=run.info.run_id, uploaded=digest)
        return False

    def add(self, samples: Iterable[Sample]) -> None:
        """Logs those of the samples that the series lack, creating the run if need be."""
        steps = self._open() if self._steps is None else self._steps
        self._steps = None  # a request that fails may have been carried out
        for batch in fields.batches([sample for sample in samples if sample.births not in steps]):
            self._log([(s.births, s.seconds, {**s.measures._asdict(), "seconds": s.seconds}) for s in batch])
            steps.update(sample.births for sample in batch)
        self._steps = steps

    def close(self, result: Record) -> None:
        """Uploads the result, which must be in the folder."""
        digest = result_digest(self.folder)
        self.add(result.history)
        finished = result.status == "finished"
        if finished:
            final = {**result.measures._asdict(), "births": result.births, "seconds": result.seconds}
            # At step 0, MLflow draws them as bars.
            self._log([(0, result.seconds, {f"final_{name}": value for name, value in final.items()})])
        self._upload(dict.fromkeys((RUN, *RESULT_FILES)))
        self.end("FINISHED" if finished else "KILLED", (self.folder / RESULT).stat().st_mtime)
        self._client.set_tag(self.link.run_id, _UPLOADED, digest)
        self._save(uploaded=digest)

    def end(self, status: str, when: float) -> None:
        self._client.set_terminated(self.link.run_id, status, int(when * 1000))

    def note(self, name: str, text: str) -> None:
        self._client.set_tag(self.link.run_id, name, fields.shorten(text))

    def delete(self) -> None:
        if run := self.find():
            self._client.delete_run(run.info.run_id)

    def _open(self) -> set[int]:
        from mlflow.entities import Param, RunTag

        with FileLock(self.folder / ".mlflow.lock", timeout=60):
            run = self.find()
            if run and run.info.lifecycle_stage == "active":
                self._client.update_run(run.info.run_id, "RUNNING")
                steps = {point.step for point in self._client.get_metric_history(run.info.run_id, "pfs")}
            else:
                self.experiment_id = ensure_experiment(self._client, self.uri, self.link.experiment)
                run, steps = self._client.create_run(self.experiment_id, self.link.started, self._tags), set()
        self._save(run_id=run.info.run_id, uploaded="")
        # A parameter cannot change in MLflow, so an extended budget becomes a tag.
        had, wanted = run.data.params, self._parameters.items()
        changed = [RunTag(f"resumed.{key}", value) for key, value in wanted if had.get(key, value) != value]
        new = [Param(key, value) for key, value in wanted if key not in had]
        self._client.log_batch(self.link.run_id, params=new, tags=[*changed, RunTag(_UPLOADED, "")])
        self._upload([RUN])
        return steps

    def _log(self, points: list[tuple[int, float, dict[str, float]]]) -> None:
        from mlflow.entities import Metric

        self._progress(0)
        metrics = [
            Metric(name, float(value), self.link.started + int(seconds * 1000), step)
            for step, seconds, values in points
            for name, value in values.items()
            if math.isfinite(value)
        ]
        self._client.log_batch(self.link.run_id, metrics)

    def _upload(self, names: Iterable[str]) -> None:
        for file in (self.folder / name for name in names):
            if file.is_file():
                self._progress(file.stat().st_size)
                self._client.log_artifact(self.link.run_id, str(file))

    def _save(self, **changes: Any) -> None:
        link, self.link = self.link, dataclasses.replace(self.link, **changes)
        if link != self.link:
            with contextlib.suppress(OutputError):  # the key still finds the run
                self.link.write(self.folder)
