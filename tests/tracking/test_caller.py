import gc
import logging
import os

import pytest

from ntga_framework import solve
from ntga_framework.tracking import connection


def small(**options):
    return solve("euclidAB100", "sntga", births=100, population=10, **options)


def state():
    loggers = [logging.getLogger(name) for name in ("", "mlflow", "alembic")]
    collector = gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()
    return dict(os.environ), [(each.level, [*each.handlers]) for each in loggers], collector


@pytest.fixture
def mlflow(store, monkeypatch):
    """MLflow as a program that uses it has it, with a store and an experiment of its own."""
    store("sqlite:///theirs.db")
    import mlflow

    for name in connection._CLIENT_DEFAULTS:
        monkeypatch.delenv(name)
    logging.getLogger("mlflow").setLevel(logging.WARNING)
    monkeypatch.setattr(mlflow.tracking.fluent, "_active_experiment_id", None)
    mlflow.set_tracking_uri(f"sqlite:///{os.path.abspath('theirs.db')}")  # noqa: PTH100
    mlflow.set_experiment("theirs")
    yield mlflow
    mlflow.set_tracking_uri(None)
    del os.environ["MLFLOW_EXPERIMENT_ID"]


def test_solve_nests_under_the_active_run_and_leaves_all_as_it_was(mlflow, store):
    with mlflow.start_run() as theirs:
        before = state()
        results = [small(seed=seed, tracking=True) for seed in range(2)]
        assert state() == before
        assert mlflow.active_run() is theirs
    logged = store().runs("theirs")
    assert {run.data.metrics["final_hv"] for run in logged} == {each.measures.hv for each in results}
    assert [run.data.tags["mlflow.parentRunId"] for run in logged] == [theirs.info.run_id] * 2
    assert store().runs("theirs", "setting") == store().runs("ntga") == []


def test_the_caller_s_experiment_is_used_unless_another_place_is_named(mlflow, store):
    small(tracking=True)
    with mlflow.start_run():
        small(tracking="ntga")
        small(tracking={"uri": "sqlite:///other.db"})
    for [logged] in (store().runs("theirs"), store().runs("ntga"), store("sqlite:///other.db").runs()):
        assert "mlflow.parentRunId" not in logged.data.tags
