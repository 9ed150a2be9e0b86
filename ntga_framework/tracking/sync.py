"""Uploads results that are on disk: those a store has missed, and those made from Python."""

import dataclasses
import shlex
import time
import uuid
import warnings
from pathlib import Path

from ntga_framework.config.tracking import TrackingSettings, locate, sqlite_file
from ntga_framework.result.result import Result, write_result
from ntga_framework.storage.run_folder import RESULT, read_config, read_record
from ntga_framework.system.errors import NtgaError
from ntga_framework.tracking import caller, sqlite_store
from ntga_framework.tracking.connection import quietly
from ntga_framework.tracking.description import Description
from ntga_framework.tracking.link import Link, destination, result_digest
from ntga_framework.tracking.mlflow_run import MlflowRun
from ntga_framework.tracking.uploader import Uploader


def plan(folder: Path, uri: str | None = None, experiment: str | None = None) -> tuple[str, Link]:
    """The store and the link of a folder's run. What is not given is as it was when the run was made."""
    earlier = Link.read(folder)
    if earlier:
        return destination(earlier, uri, experiment or earlier.experiment)
    configured = read_config(folder).get("tracking", {})
    return destination(None, uri, experiment or configured.get("experiment", TrackingSettings.experiment))


def upload(folder: Path, uri: str | None = None, experiment: str | None = None) -> str:
    """Sends the folder's result unless the store has it, and names the outcome."""
    store, link = plan(folder, uri, experiment)
    result, earlier = read_record(folder, False), Link.read(folder)
    if earlier is None:
        link = _begun(link, (folder / RESULT).stat().st_mtime - result.seconds)
    if link != earlier:
        link.write(folder)
    uploader = Uploader(store)
    entry = MlflowRun(folder.absolute(), store, link, Description.read(folder), uploader.progress)
    return uploader.call(lambda: entry.sync(result))


def catch_up(folder: Path, settings: TrackingSettings) -> str | None:
    """Uploads a result that is not known to be in the store. Returns a warning if that fails."""
    try:
        if settings.enabled:
            store, link = plan(folder, locate(settings.uri), settings.experiment)
            lost = (file := sqlite_file(store)) and sqlite_store.created(file) != link.store_created
            if lost or not link.setting or link.uploaded != result_digest(folder):
                upload(folder, store, settings.experiment)
    except NtgaError as error:
        return postponed(error, folder)
    return None


def _begun(link: Link, when: float) -> Link:
    return dataclasses.replace(link, started=int(when * 1000))


def postponed(error: NtgaError, folder: Path) -> str:
    shown = folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder
    return f"{error} The results are on disk; upload them later with: ntga sync {shlex.quote(str(shown))}"


def log_result(result: Result, settings: TrackingSettings) -> None:
    """Saves a result under `outputs/runs` and uploads it. A failure of either is only a warning."""
    if not settings.enabled:
        return
    folder = Path("outputs/runs") / f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_python_{uuid.uuid4().hex[:8]}"
    try:
        store, link = caller.destination(settings)
        link = _begun(link, time.time() - result.seconds)
        write_result(result, folder)
        link.write(folder)
    except NtgaError as error:
        warnings.warn(f"The run was not logged to MLflow. {error}", stacklevel=3)
        return
    try:
        with quietly():
            upload(folder, store)
    except NtgaError as error:
        warnings.warn(postponed(error, folder), stacklevel=3)
