"""Opens a store through MLflow's client, quietly, and puts its failures into words."""

import functools
import gc
import logging
import os
import re
from typing import Any

from ntga_framework.config.tracking import DEFAULT_STORE, display, is_server, sqlite_file
from ntga_framework.system.errors import ConfigError, NtgaError
from ntga_framework.system.passwords import reveal, scrub
from ntga_framework.tracking import sqlite_store

Client = Any
"""An `mlflow.MlflowClient`."""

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


class StoreError(NtgaError):
    """A store that cannot be reached, read or written."""


def failure(error: BaseException, uri: str) -> NtgaError:
    """A short error without the password, to be raised `from None`."""
    if isinstance(error, NtgaError):
        return error
    causes = (cause for pattern, cause in _CAUSES.items() if re.search(pattern, str(error)))
    cause = next(causes, None) or scrub(str(error) or type(error).__name__, reveal(uri)).splitlines()[0][:300]
    return StoreError(f"The MLflow store {display(uri)} cannot be used: {cause.rstrip('.')}.")


@functools.cache
def _import_mlflow(database: bool) -> None:
    for name, value in (OFFLINE | _CLIENT_DEFAULTS).items():
        os.environ.setdefault(name, value)
    # The import makes a million objects that live for ever. Scanning them would slow it and the exit.
    collecting = gc.isenabled()
    gc.disable()
    try:
        import mlflow

        if database:
            import mlflow.store.tracking.sqlalchemy_store  # noqa: F401
    finally:
        gc.freeze()
        if collecting:
            gc.enable()
    # These print tracebacks, and URIs with their passwords, for errors that they also raise.
    for logger in ("mlflow", "alembic"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)


def prepare(uri: str) -> None:
    """The slow part that needs no answer from anyone: imports MLflow and creates an embedded store."""
    _import_mlflow(database=not is_server(uri))
    if file := sqlite_file(uri):
        sqlite_store.ensure_store(file)


def connect(uri: str) -> Client:
    """A client for a store that is prepared."""
    from mlflow import MlflowClient

    file = sqlite_file(uri)
    return MlflowClient(sqlite_store.sqlalchemy_uri(file) if file else reveal(uri))


def find_experiment(client: Client, name: str) -> str | None:
    """The experiment's id, if it exists."""
    found = client.get_experiment_by_name(name)
    if found is not None and found.lifecycle_stage == "deleted":
        raise ConfigError(
            f"The MLflow experiment '{name}' was deleted. Choose another tracking.experiment, or restore it "
            f"with `mlflow experiments restore -x {found.experiment_id}`."
        )
    return found and found.experiment_id


def ensure_experiment(client: Client, uri: str, name: str) -> str:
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
