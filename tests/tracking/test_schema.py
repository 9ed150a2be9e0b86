import contextlib
import multiprocessing
import os
import shutil
import signal
import sqlite3
from pathlib import Path

import pytest

from ntga_framework.config.tracking import locate
from ntga_framework.tracking import connection, schema, sqlite_store


def dump(file):
    with contextlib.closing(sqlite3.connect(file)) as database:
        return list(database.iterdump())


@pytest.fixture(scope="module")
def older(tmp_path_factory):
    """A store with one experiment, built by all of MLflow's migrations but the last five."""
    import sqlalchemy
    from alembic import command
    from mlflow.store.db.utils import _get_alembic_config
    from mlflow.store.tracking.dbmodels.initial_models import Base

    file = tmp_path_factory.mktemp("older") / "mlflow.db"
    Base.metadata.create_all(sqlalchemy.create_engine(f"sqlite:///{file}", poolclass=sqlalchemy.NullPool))
    command.upgrade(_get_alembic_config(f"sqlite:///{file}"), schema._revisions()[5])
    with contextlib.closing(sqlite3.connect(file)) as database, database:
        database.execute("INSERT INTO experiments (name, lifecycle_stage) VALUES ('earlier', 'active')")
    return file


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_an_older_store_survives_a_kill_while_it_is_upgraded(older, run, store):
    from mlflow.store.db import utils

    Path("outputs").mkdir()
    shutil.copy(older, "outputs/mlflow.db")

    def die_midway(engine):
        with engine.begin() as database:
            database.exec_driver_sql("DROP TABLE runs")
        os.kill(os.getpid(), signal.SIGKILL)

    def upgrade():
        utils._upgrade_db = die_midway
        connection.prepare(locate(None))

    process = multiprocessing.get_context("fork").Process(target=upgrade)
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL
    assert dump("outputs/mlflow.db") == dump(older)
    said = run()
    [kept] = Path("outputs").glob("mlflow.db.before-*")
    assert kept.name in said and dump(kept) == dump(older)
    assert len(store().runs()) == 1 and store().client.get_experiment_by_name("earlier")


def test_any_other_store_is_left_as_it_is(older, run):
    shutil.copy(older, "shared.db")
    assert "mlflow db upgrade" in run("tracking.uri=sqlite:///shared.db")
    assert dump("shared.db") == dump(older)
    with pytest.raises(sqlite_store.StoreError, match="older MLflow"):
        connection.connect(f"sqlite+pysqlite:///{Path('shared.db').absolute()}")


def test_a_store_of_a_newer_mlflow_is_refused(older, run):
    Path("outputs").mkdir()
    with contextlib.closing(sqlite3.connect(shutil.copy(older, "outputs/mlflow.db"))) as database, database:
        database.execute("UPDATE alembic_version SET version_num = 'later'")
    before = dump("outputs/mlflow.db")
    assert "needs a newer MLflow" in run()
    assert dump("outputs/mlflow.db") == before
