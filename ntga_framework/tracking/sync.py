"""Uploads results that are on disk: those a store has missed, and those made from Python."""

import shlex
import time
import uuid
import warnings
from pathlib import Path

from ntga_framework.config.tracking import TrackingSettings, locate, sqlite_file
from ntga_framework.result.result import Result, read_result, write_result
from ntga_framework.storage.run_folder import read_config
from ntga_framework.system.errors import NtgaError
from ntga_framework.tracking import fields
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


def upload(folder: Path, uri: str | None = None, experiment: str | None = None) -> bool:
    """Sends the folder's result unless the store has it, and says whether it did."""
    store, link = plan(folder, uri, experiment)
    result, config = read_result(folder, tours=False), read_config(folder)
    if link != Link.read(folder):
        link.write(folder)
    uploader, tags = Uploader(store), fields.search_tags(result.algo, result.instance, result.seed)
    entry = MlflowRun(folder.absolute(), store, link, config, tags, uploader.progress)
    needed = uploader.call(entry.needs_upload)
    if needed:
        uploader.call(lambda: entry.close(result))
    return needed


def catch_up(folder: Path, settings: TrackingSettings) -> str | None:
    """Uploads a result that is not known to be in the store. Returns a warning if that fails."""
    try:
        if settings.enabled:
            store, link = plan(folder, locate(settings.uri), settings.experiment)
            lost = (file := sqlite_file(store)) and not file.exists()
            if lost or link.uploaded != result_digest(folder):
                upload(folder, store, settings.experiment)
    except NtgaError as error:
        return postponed(error, folder)
    return None


def postponed(error: NtgaError, folder: Path) -> str:
    shown = folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder
    return f"{error} The results are on disk; upload them later with: ntga sync {shlex.quote(str(shown))}"


def log_result(result: Result, settings: TrackingSettings) -> None:
    """Saves a result under `outputs/runs` and uploads it. A failure of either is only a warning."""
    if not settings.enabled:
        return
    folder = Path("outputs/runs") / f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_python_{uuid.uuid4().hex[:8]}"
    try:
        write_result(result, folder)
        warning = catch_up(folder, settings)
    except NtgaError as error:
        warning = f"The run was not logged to MLflow. {error}"
    if warning:
        warnings.warn(warning, stacklevel=3)
