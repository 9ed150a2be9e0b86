"""Reads an experiment's runs from a store, and adds a report to it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit
from urllib.request import url2pathname

from ntga_framework import __version__
from ntga_framework.config.tracking import existing_store, locate
from ntga_framework.storage.run_folder import RESULT_FILES, RUN
from ntga_framework.tracking.connection import connect, ensure_experiment, require_experiment, search
from ntga_framework.tracking.fields import KIND
from ntga_framework.tracking.uploader import Uploader

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

_STATUSES = {"FINISHED": "finished", "KILLED": "interrupted", "FAILED": "failed"}


@dataclass(frozen=True)
class StoredRun:
    run_id: str
    name: str
    status: str
    """`finished`, `interrupted`, `failed` or `running`."""
    folder: Path
    """Its files, as in its run folder. A run that has not ended has only its config."""
    tags: dict[str, str]
    params: dict[str, str]


def experiment_runs(experiment: str, uri: str | None, scratch: Path) -> list[StoredRun]:
    """The searches of an experiment, oldest first. Files on a server are downloaded to `scratch`."""
    uploader = Uploader(existing_store(uri))

    def read() -> list[StoredRun]:
        client = connect(uploader.uri)
        found = require_experiment(client, uploader.uri, experiment)
        return [
            StoredRun(
                run.info.run_id,
                run.info.run_name,
                _STATUSES.get(run.info.status, "running"),
                _files(client, run, scratch, uploader),
                run.data.tags,
                run.data.params,
            )
            for run in search(client, found, f"tags.`{KIND}` = 'search'", uploader.progress)
        ]

    return uploader.call(read)


def _files(client: MlflowClient, run: Run, scratch: Path, uploader: Uploader) -> Path:
    location = urlsplit(run.info.artifact_uri)
    if location.scheme in ("", "file"):
        return Path(url2pathname(location.path) if location.scheme else run.info.artifact_uri)
    folder = scratch / run.info.run_id
    folder.mkdir(parents=True, exist_ok=True)
    for artifact in client.list_artifacts(run.info.run_id):
        if artifact.path in (RUN, *RESULT_FILES):
            uploader.progress(artifact.file_size or 0)
            client.download_artifacts(run.info.run_id, artifact.path, str(folder))
    return folder


def log_report(experiment: str, uri: str | None, folder: Path, files: Iterable[Path] | None = None) -> None:
    """Adds a run named `report` that holds the given files under `folder`, or all of them."""
    uploader, root = Uploader(locate(uri)), folder.resolve()
    chosen = [file.resolve() for file in (root.rglob("*") if files is None else files) if file.is_file()]

    def write() -> None:
        client = connect(uploader.uri)
        experiment_id = ensure_experiment(client, uploader.uri, experiment)
        tags = {KIND: "report", "version": __version__}
        run_id = client.create_run(experiment_id, tags=tags, run_name="report").info.run_id
        status = "FAILED"
        try:
            for file in chosen:
                inside = file.parent.relative_to(root).parts if file.is_relative_to(root) else ()
                uploader.progress(file.stat().st_size)
                client.log_artifact(run_id, str(file), "/".join(inside) or None)
            status = "FINISHED"
        finally:
            client.set_terminated(run_id, status)

    uploader.call(write)
