"""Opens a store through MLflow's client, quietly, and puts its failures into words."""

from __future__ import annotations

import contextlib
import importlib
import logging
import os
import re
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from ntga_framework.config.tracking import DEFAULT_STORE, display, is_server, sqlite_file
from ntga_framework.system.errors import ConfigError, NtgaError, unknown
from ntga_framework.system.passwords import reveal, scrub
from ntga_framework.tracking import schema, sqlite_store
from ntga_framework.tracking.sqlite_store import StoreError

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Dataset, Run

OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
_CLIENT_DEFAULTS = {
    # MLflow's own retries take minutes, and can create a run twice.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "30",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_CONFIGURE_LOGGING": "false",
}
_CAUSES = {
    r"Connection refused|actively refused": "it refuses connections",
    r"NameResolutionError|Name or service not known": "its host name is unknown",
    r"timed out|timeout exception": "it does not answer",
    r"Connection aborted|Connection reset": "the connection was lost",
    r"database is locked": "another program has locked it",
    r"not a database|malformed": "the file is damaged; move it away to get a new store",
    r"error code 40[13]|UNAUTHENTICATED|PERMISSION_DENIED": "it refuses the user name or password",
}
_LOGGERS = ("mlflow", "alembic")
"""These print tracebacks, and URIs with their passwords, for errors that they also raise."""
_PAGE = 200
_borrowed = threading.Lock()


def failure(error: BaseException, uri: str) -> NtgaError:
    """A short error without the password, to be raised `from None`."""
    if isinstance(error, NtgaError):
        return error
    causes = (cause for pattern, cause in _CAUSES.items() if re.search(pattern, str(error)))
    cause = next(causes, None) or scrub(str(error) or type(error).__name__, reveal(uri)).splitlines()[0][:300]
    return StoreError(f"The MLflow store {display(uri)} cannot be used: {cause.rstrip('.')}.")


def quieten() -> None:
    """Sets up MLflow for this process: no telemetry, no retries and no log."""
    for name, value in (OFFLINE | _CLIENT_DEFAULTS).items():
        if name not in os.environ:
            os.environ[name] = value
    for name in _LOGGERS:
        logging.getLogger(name).setLevel(logging.CRITICAL)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Does `quieten` and undoes it afterwards, for a process that is someone else's."""
    with _borrowed:
        unset = (OFFLINE | _CLIENT_DEFAULTS).keys() - os.environ.keys()
        levels = {name: logging.getLogger(name).level for name in _LOGGERS}
        try:
            quieten()
            yield
        finally:
            for name in unset:
                os.environ.pop(name, None)
            for name, level in levels.items():
                logging.getLogger(name).setLevel(level)


def prepare(uri: str) -> None:
    """The slow part that needs no answer from anyone: imports MLflow, and creates or upgrades a file."""
    importlib.import_module("mlflow" if is_server(uri) else "mlflow.store.tracking.sqlalchemy_store")
    if file := sqlite_file(uri):
        sqlite_store.ensure_store(file)
        schema.require_current(uri)


def connect(uri: str) -> MlflowClient:
    """A client for a store that is prepared."""
    from mlflow import MlflowClient

    if not is_server(uri):
        schema.require_current(uri)
    file = sqlite_file(uri)
    return MlflowClient(sqlite_store.sqlalchemy_uri(file) if file else reveal(uri))


def search(
    client: MlflowClient, experiment_id: str, query: str, progress: Callable[[int], None]
) -> Iterator[Run]:
    """All the runs that a filter finds, oldest first."""
    order, token = ["attributes.start_time ASC"], None
    while True:
        progress(5_000 * _PAGE)
        page = client.search_runs([experiment_id], query, max_results=_PAGE, order_by=order, page_token=token)
        yield from page
        if not (token := page.token):
            return


def add_dataset(client: MlflowClient, run_id: str, dataset: Dataset) -> None:
    from mlflow.entities import DatasetInput
    from mlflow.exceptions import MlflowException

    try:
        client.log_inputs(run_id, [DatasetInput(dataset)])
    except MlflowException:  # of two workers that bring a new dataset at once, one is refused
        client.log_inputs(run_id, [DatasetInput(dataset)])


def require_experiment(client: MlflowClient, uri: str, name: str) -> str:
    """The id of an experiment that must exist."""
    if found := find_experiment(client, name):
        return found
    names = [known.name for known in client.search_experiments() if known.name != "Default"]
    raise unknown(f"experiment in {display(uri)}:", name, names)


def find_experiment(client: MlflowClient, name: str) -> str | None:
    """The experiment's id, if it exists."""
    found = client.get_experiment_by_name(name)
    if found is not None and found.lifecycle_stage == "deleted":
        raise ConfigError(
            f"The MLflow experiment '{name}' was deleted. Choose another tracking.experiment, or restore it "
            f"with `mlflow experiments restore -x {found.experiment_id}`."
        )
    return found and found.experiment_id


def ensure_experiment(client: MlflowClient, uri: str, name: str) -> str:
    """The experiment's id. Of several processes that create it at once, one wins and all get its id."""
    if found := find_experiment(client, name):
        return found
    root = (
        None if is_server(uri) else sqlite_store.artifact_root(sqlite_file(uri) or DEFAULT_STORE.absolute())
    )
    try:
        return client.create_experiment(name, artifact_location=root)
    except Exception:
        if found := find_experiment(client, name):
            return found
        raise
