"""The SQLite store: made whole or not at all, however many processes race or die."""

import contextlib
import importlib.metadata
import os
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from filelock import BaseFileLock, FileLock

from ntga_framework.storage.run_folder import ARTIFACTS
from ntga_framework.system.errors import NtgaError

LOCK_SECONDS = 100
_DEFAULT_EXPERIMENT = "FROM experiments WHERE experiment_id = 0"


class StoreError(NtgaError):
    """A store that cannot be reached, read or written."""


def locked(file: Path) -> BaseFileLock:
    """Held while a store is created or upgraded."""
    return FileLock(file.with_name(f".{file.name}.lock"), timeout=LOCK_SECONDS)


def created(file: Path) -> int | None:
    """When a store was made, which tells it from another in the same place. None if it cannot be read."""
    with (
        contextlib.suppress(sqlite3.Error, TypeError),
        contextlib.closing(sqlite3.connect(f"{file.as_uri()}?mode=rw", uri=True)) as database,
    ):
        return int(database.execute(f"SELECT creation_time {_DEFAULT_EXPERIMENT}").fetchone()[0] or 0)
    return None


def artifact_root(file: Path) -> str:
    """Where the runs of a store keep their files."""
    return (file.parent / ARTIFACTS).as_uri()


def sqlalchemy_uri(file: Path) -> str:
    """A URI in which characters such as % and ? in the path are just characters."""
    from sqlalchemy import URL

    return URL.create("sqlite", database=str(file)).render_as_string()


def ensure_store(file: Path) -> None:
    """Creates the store unless it is there. One that has moved with its artifacts is told so."""

    def fill(draft: Path) -> None:
        if not _copy_template(draft):
            _build(draft)
        with contextlib.closing(sqlite3.connect(draft)) as database, database:
            now = int(time.time() * 1000)
            database.execute(
                "UPDATE experiments SET artifact_location = ?, creation_time = ?, last_update_time = ?",
                (artifact_root(file), now, now),
            )

    _create_once(file, fill)
    with contextlib.suppress(sqlite3.Error):  # MLflow will say what is wrong with it
        _follow_move(file)


def _follow_move(file: Path) -> None:
    """MLflow keeps absolute paths: it would look for old files, and put new ones, in the old place."""
    with contextlib.closing(sqlite3.connect(file, timeout=0.2)) as database, database:
        here = artifact_root(file)
        row = database.execute(f"SELECT artifact_location {_DEFAULT_EXPERIMENT}").fetchone()
        was = str(row and row[0])
        ours = was.startswith("file:") and was.endswith(f"/{ARTIFACTS}")
        if ours and was != here and (file.parent / ARTIFACTS).is_dir():
            for table, column in (("experiments", "artifact_location"), ("runs", "artifact_uri")):
                database.execute(f"UPDATE {table} SET {column} = replace({column}, ?, ?)", (was, here))


def _create_once(file: Path, fill: Callable[[Path], None]) -> None:
    def missing() -> bool:
        return not file.exists() or file.stat().st_size == 0

    if not missing():
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    with locked(file):
        if missing():
            draft = file.with_name(f".{file.name}.draft")
            # SQLite would replay a dead process's journal into the new file.
            for leftover in (draft, Path(f"{draft}-journal"), Path(f"{file}-journal")):
                leftover.unlink(missing_ok=True)
            fill(draft)
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(file)


def _copy_template(draft: Path) -> bool:
    """Copies an empty store from the user's cache, since MLflow takes seconds to build one."""
    try:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ntga_framework"
        template = cache / f"mlflow-{importlib.metadata.version('mlflow')}.db"
        _create_once(template, _build)
        shutil.copyfile(template, draft)
        with contextlib.closing(sqlite3.connect(draft)) as database:
            return database.execute("PRAGMA quick_check").fetchone() == ("ok",)
    except (OSError, RuntimeError, sqlite3.Error):
        return False


def _build(draft: Path) -> None:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    # MLflow remembers connections by URI, so each build needs a path of its own.
    with tempfile.TemporaryDirectory() as scratch:
        built = Path(scratch) / "mlflow.db"
        SqlAlchemyStore(sqlalchemy_uri(built), artifact_root(built)).engine.dispose()
        shutil.copyfile(built, draft)
