"""The MLflow run of one run folder. Every step can be repeated without logging anything twice."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import json
import math
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from filelock import FileLock

from ntga_framework.core.history import Sample
from ntga_framework.core.record import Record
from ntga_framework.storage.run_folder import RESULT_FILES, RUN
from ntga_framework.system import side_process
from ntga_framework.system.atomic import OutputError
from ntga_framework.system.errors import NtgaError
from ntga_framework.system.passwords import redact
from ntga_framework.tracking import fields, parent_run
from ntga_framework.tracking.connection import (
    add_dataset,
    connect,
    ensure_experiment,
    failure,
    find_experiment,
)
from ntga_framework.tracking.description import Description
from ntga_framework.tracking.link import Link, result_digest

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

T = TypeVar("T")

UPLOADED, THERE, DELETED = "uploaded", "already there", "deleted in MLflow"
_DIGEST = "ntga.uploaded"
_FIRST_RUN_LEAD = 120_000
"""Milliseconds by which the run that creates a store may be older than the store."""


class MlflowRun:
    def __init__(
        self, folder: Path, uri: str, link: Link, about: Description, progress: Callable[[int], None]
    ) -> None:
        self.folder, self.uri, self.link = folder, uri, link
        self.experiment_id = ""
        self._about, self._progress = about, progress
        self._steps: set[int] | None = None
        """The births at which the series have a point. None until the store has said."""

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in ("_client", "_progress")}

    def do(self, step: Callable[..., object], *arguments: object) -> None:
        """Calls one of this class's methods, in the side process if there is one."""
        state, error = side_process.call(self._attempt, step, arguments, progress=self._progress)
        vars(self).update(state)
        if error:
            raise error

    def _attempt(
        self, step: Callable[..., object], arguments: tuple[object, ...], progress: Callable[[int], None]
    ) -> tuple[dict[str, object], NtgaError | None]:
        self._progress = progress
        try:
            step(self, *arguments)
        except Exception as error:
            return self.__getstate__(), failure(error, self.uri)
        return self.__getstate__(), None

    @functools.cached_property
    def _client(self) -> MlflowClient:
        return connect(self.uri)

    def find(self) -> Run | None:
        """The MLflow run, deleted or not, whatever its experiment is called now. Writes nothing there."""
        from mlflow.entities import ViewType

        client, link = self._client, self.link
        run = _if_any(client.get_run, link.run_id)
        self._progress(0)
        if run and run.data.tags.get(fields.KEY) == link.key:
            self.experiment_id = run.info.experiment_id
            return run
        if theirs := _if_any(client.get_experiment, link.experiment_id):
            self._save(experiment=theirs.name, experiment_id="")
        self.experiment_id = find_experiment(client, self.link.experiment) or ""
        if not self.experiment_id:
            return None
        runs = client.search_runs([self.experiment_id], fields.tagged(fields.KEY, link.key), ViewType.ALL)
        return min(runs, key=lambda run: run.info.lifecycle_stage != "active", default=None)

    def sync(self, result: Record) -> str:
        """Uploads the result unless the store has it, or had it and someone deleted it. Says which."""
        run, digest, created = self.find(), result_digest(self.folder), self._store_created()
        link, setting = self.link, self._about.setting
        same = (
            created == link.store_created if link.store_created else created < link.started + _FIRST_RUN_LEAD
        )
        if run.info.lifecycle_stage != "active" if run else same and link.uploaded == digest:
            outcome = DELETED
        elif run and run.data.tags.get(_DIGEST) == digest:
            outcome = THERE
            self._describe(run)
        else:
            self.close(result, link.started / 1000 + result.seconds)
            return UPLOADED
        if outcome == DELETED or link.setting != setting:
            self._regroup()
        run_id = run.info.run_id if run else link.run_id
        self._save(run_id=run_id, uploaded=digest, setting=setting, store_created=created)
        return outcome

    def add(self, samples: Iterable[Sample]) -> None:
        """Logs those of the samples that the series lack, creating the run if need be."""
        steps = self._open() if self._steps is None else self._steps
        self._steps = None  # a request that fails may have been carried out
        for batch in fields.batches([sample for sample in samples if sample.births not in steps]):
            self._log([(s.births, s.seconds, {**s.measures._asdict(), "seconds": s.seconds}) for s in batch])
            steps.update(sample.births for sample in batch)
        self._steps = steps

    def close(self, result: Record, when: float) -> None:
        """Uploads the result, which must be in the folder."""
        digest = result_digest(self.folder)
        self.add(result.history)
        finished = result.status != "interrupted"
        if finished:
            final = {**result.measures._asdict(), "births": result.births, "seconds": result.seconds}
            if result.evaluations is not None:
                final["evaluations"] = result.evaluations
            if not len(result.front):
                del final["spacing"]
                self.note("infeasible", result.message)
            # At step 0, MLflow draws them as bars.
            self._log([(0, result.seconds, {f"final_{name}": value for name, value in final.items()})])
        self._upload(dict.fromkeys((RUN, *RESULT_FILES)))
        self.end("FINISHED" if finished else "KILLED", when)
        self._client.set_tag(self.link.run_id, _DIGEST, digest)
        self._save(uploaded=digest, setting=self._about.setting, store_created=self._store_created())

    def end(self, status: str, when: float | None = None) -> None:
        ended = max(self.link.started, int((when or time.time()) * 1000))
        self._client.set_terminated(self.link.run_id, status, ended)
        self._regroup()

    def abandon(self, status: str, cause: str = "") -> None:
        """Ends a run that has no result to upload yet."""
        self.add(())
        self.end(status)
        if cause:
            self.note("error", redact(cause))

    def note(self, name: str, text: str) -> None:
        self._client.set_tag(self.link.run_id, name, fields.shorten(text))

    def delete(self) -> None:
        if run := self.find():
            self._client.delete_run(run.info.run_id)
            self._regroup()

    def _open(self) -> set[int]:
        from mlflow.entities import Param, RunTag

        with FileLock(self.folder / ".mlflow.lock", timeout=60):
            run = self.find()
            if run and run.info.lifecycle_stage == "active":
                self._client.update_run(run.info.run_id, "RUNNING")
                steps = {point.step for point in self._client.get_metric_history(run.info.run_id, "pfs")}
            else:
                run, steps = self._create(), set()
        self._save(run_id=run.info.run_id, uploaded="")
        # A parameter cannot change in MLflow, so an extended budget becomes a tag.
        had, wanted = run.data.params, fields.parameters(self._about.config).items()
        changed = [RunTag(f"resumed.{key}", value) for key, value in wanted if had.get(key, value) != value]
        new = [Param(key, value) for key, value in wanted if key not in had]
        self._client.log_batch(self.link.run_id, params=new, tags=[*changed, RunTag(_DIGEST, "")])
        self._describe(run)
        self._upload([RUN])
        return steps

    def _create(self) -> Run:
        client, link, about = self._client, self.link, self._about
        self.experiment_id = ensure_experiment(client, self.uri, link.experiment)
        source = ("LOCAL", redact(about.command) or link.source, link.commit)
        tags = {
            **dict(zip(fields.SOURCE_TAGS, source, strict=True)),
            "command": redact(about.command),  # the interface cuts a source's name at its last slash
            "folder": str(self.folder),
            fields.KEY: link.key,
            fields.SETTING: "" if link.parent else about.setting,
            fields.PARENT: link.parent or parent_run.find(client, self.experiment_id, about.setting),
        }
        given = {name: fields.shorten(value) for name, value in tags.items() if value}
        return client.create_run(self.experiment_id, link.started, about.tags | given)

    def _describe(self, run: Run) -> None:
        """Gives a run its instance, and its setting, which a new budget changes."""
        from mlflow.entities import Dataset

        about, run_id = self._about, run.info.run_id
        if not (run.inputs and run.inputs.dataset_inputs):
            source = json.dumps({"tags": {"instance": fields.shorten(str(about.config.get("instance", "")))}})
            name = fields.shorten(about.instance, 500)
            add_dataset(self._client, run_id, Dataset(name, about.instance_digest[:32], "code", source))
        if not self.link.parent and (was := run.data.tags.get(fields.SETTING)) != about.setting:
            self._client.set_tag(run_id, fields.SETTING, about.setting)
            if was and fields.PARENT in run.data.tags:
                self._client.delete_tag(run_id, fields.PARENT)
                parent_run.update(self._client, self.experiment_id, was, self._progress)

    def _regroup(self) -> None:
        if self.experiment_id and not self.link.parent:
            setting, label, swept = self._about.setting, self._about.label, bool(self._about.swept)
            parent_run.update(self._client, self.experiment_id, setting, self._progress, label, swept)

    def _store_created(self) -> int:
        default = _if_any(self._client.get_experiment, "0")
        return (default and default.creation_time) or 0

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

    def _save(self, **changes: str | int) -> None:
        link, self.link = self.link, dataclasses.replace(self.link, **changes)  # type: ignore[arg-type]
        if link != self.link:
            with contextlib.suppress(OutputError):  # the key still finds the run
                self.link.write(self.folder)


def _if_any(get: Callable[[str], T], identifier: str) -> T | None:
    """The run or experiment with this id, if the store has one to show."""
    from mlflow.exceptions import MlflowException

    try:
        return get(identifier) if identifier else None
    except MlflowException as error:
        if error.error_code in ("RESOURCE_DOES_NOT_EXIST", "INVALID_PARAMETER_VALUE", "PERMISSION_DENIED"):
            return None
        raise
