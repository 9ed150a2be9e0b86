"""Keeps MLflow from migrating a database in place, which a kill would leave unusable."""

import contextlib
import functools
import importlib.metadata
import sqlite3
import tempfile
from pathlib import Path

from ntga_framework.config.tracking import DEFAULT_STORE, display, sqlite_file
from ntga_framework.system.messages import warn
from ntga_framework.system.passwords import reveal
from ntga_framework.tracking.sqlite_store import StoreError, locked, sqlalchemy_uri

_current: set[str] = set()


def require_current(uri: str) -> None:
    """Upgrades a project's own store if an older MLflow made it, and refuses any other that is behind."""
    if uri in _current:
        return
    file, known = sqlite_file(uri), _revisions()
    found, version = _revision(sqlalchemy_uri(file) if file else reveal(uri)), _mlflow_version()
    if found and found not in known:
        raise StoreError(
            f"The MLflow store {display(uri)} needs a newer MLflow than {version}. Upgrade that."
        )
    if found and found != known[0]:
        if file is None or file.parts[-2:] != DEFAULT_STORE.parts:
            raise StoreError(
                f"The MLflow store {display(uri)} was made by an older MLflow than {version}, and is left as "
                "it is. Back it up, then run 'mlflow db upgrade' with its URI."
            )
        with locked(file):
            if _revision(sqlalchemy_uri(file)) == found:
                kept = _upgrade(file)
                warn(
                    f"{display(uri)} was upgraded for MLflow {version}. The old store is kept as {kept.name}."
                )
    _current.add(uri)


def _mlflow_version() -> str:
    return importlib.metadata.version("mlflow")


@functools.cache
def _revisions() -> list[str]:
    """Those of the installed MLflow, newest first."""
    from alembic.script import ScriptDirectory
    from mlflow.store import db_migrations

    return [script.revision for script in ScriptDirectory(db_migrations.__path__[0]).walk_revisions()]


def _revision(address: str) -> str | None:
    """None for an empty database, which MLflow fills."""
    from alembic.runtime.migration import MigrationContext
    from sqlalchemy import NullPool, create_engine

    with create_engine(address, poolclass=NullPool).connect() as connection:
        return MigrationContext.configure(connection).get_current_revision()


def _upgrade(file: Path) -> Path:
    """Migrates a copy, and swaps it in by one SQLite transaction, which open connections see too."""
    from mlflow.store.db.utils import _upgrade_db
    from sqlalchemy import NullPool, create_engine

    kept = file.with_name(f"{file.name}.before-{_mlflow_version()}")
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        store, old, new = (
            stack.enter_context(contextlib.closing(sqlite3.connect(path)))
            for path in (file, kept, scratch / file.name)
        )
        writes = store.execute("PRAGMA data_version").fetchone()
        store.backup(old)
        old.backup(new)
        _upgrade_db(create_engine(sqlalchemy_uri(scratch / file.name), poolclass=NullPool))
        if store.execute("PRAGMA data_version").fetchone() != writes:
            raise StoreError(
                f"{file} must be upgraded for this MLflow, but another program is writing to it."
            )
        new.backup(store)
    return kept
