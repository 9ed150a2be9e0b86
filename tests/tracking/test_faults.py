import json
import multiprocessing
import os
import signal
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ntga_framework
from ntga_framework.config.tracking import locate
from ntga_framework.result.result import read_result
from ntga_framework.storage.run_folder import read_status
from ntga_framework.tracking import connection, sqlite_store, uploader


def assert_synced_once(ntga, reader, result):
    assert "1 uploaded" in ntga("sync")
    assert "1 already there" in ntga("sync")
    key = json.loads(Path("outputs/run/mlflow.json").read_text())["key"]
    [logged] = [run for run in reader.runs() if run.data.tags["ntga.key"] == key]
    assert logged.info.status == "FINISHED"
    assert reader.series(logged, "hv") == [(sample.births, sample.measures.hv) for sample in result.history]
    assert "front.csv" in [file.path for file in reader.client.list_artifacts(logged.info.run_id)]


@pytest.mark.parametrize("fault", ["cut", "hanging"])
@pytest.mark.parametrize("when", ["from the start", "midway"])
def test_a_server_that_fails_costs_nothing(record, ntga, store, cable, settled, monkeypatch, fault, when):
    uri = f"http://{cable.address}"
    with monkeypatch.context() as patch:

        def fail(_=None):
            cable.state = fault
            patch.setattr(uploader, "PATIENCE", 0.3)

        if when == "from the start":
            fail()
        recorder, result = record(uri, midway=fail)
        assert read_status(Path("outputs/run")) == "finished"
        assert "on disk" in recorder.warning
        assert recorder.warning.endswith("ntga sync outputs/run")
        assert recorder.summary() == ""
        cable.state = "cut"
        settled()
        assert "1 failed" in ntga("sync", status=1)
    cable.state = "up"
    assert_synced_once(ntga, store(uri), result)


def test_a_server_that_comes_back_gets_the_whole_run(record, store, cable):
    uri, cable.state = f"http://{cable.address}", "cut"
    recorder, result = record(uri, midway=lambda _: setattr(cable, "state", "up"))
    assert recorder.warning is None
    logged = store(uri).client.get_run(recorder.summary().rpartition("/")[2])
    assert store(uri).series(logged, "pfs") == [
        (sample.births, sample.measures.pfs) for sample in result.history
    ]


def test_ctrl_c_does_not_wait_for_a_hanging_server(record, cable, monkeypatch):
    monkeypatch.setattr(uploader, "PATIENCE", 30)
    pressed = threading.Event()

    def press(engine):
        cable.state = "hanging"
        pressed.set()
        engine.stop()

    recorder, _ = record(f"http://{cable.address}", midway=press, stopping=pressed.is_set)
    assert read_status(Path("outputs/run")) == "interrupted"
    assert "no time to wait" in recorder.warning


def test_a_locked_store(record, store, monkeypatch, settled):
    store()
    other = sqlite3.connect("outputs/mlflow.db", isolation_level=None)

    def lock(_):
        other.execute("BEGIN EXCLUSIVE")
        monkeypatch.setattr(uploader, "PATIENCE", 0.3)

    recorder, _ = record(midway=lock)
    assert read_status(Path("outputs/run")) == "finished"
    assert "ntga sync" in recorder.warning
    other.close()
    settled()
    assert [logged.info.status for logged in store().runs()] == ["FINISHED"]


def test_a_damaged_store_is_named_and_left_alone(run, ntga, store):
    Path("outputs").mkdir()
    Path("outputs/mlflow.db").write_text("not a database " * 100)
    assert "outputs/mlflow.db cannot be used: the file is damaged" in run()
    assert Path("outputs/mlflow.db").read_text() == "not a database " * 100
    assert "1 uploaded" in ntga("sync", "run", "tracking.uri=sqlite:///new.db")
    assert len(store("sqlite:///new.db").runs()) == 1


def test_a_deleted_experiment(run, ntga, store):
    client = store().client
    client.delete_experiment(deleted := client.create_experiment("ntga"))
    assert "'ntga' was deleted" in run()
    assert "1 uploaded" in ntga("sync", "run", "tracking.experiment=again")
    assert client.get_experiment(deleted).lifecycle_stage == "deleted"
    assert len(store().runs("again")) == 1


def test_solve_keeps_its_result_when_the_server_is_down(unused_port):
    with pytest.warns(UserWarning, match="refuses connections.*ntga sync") as caught:
        result = ntga_framework.solve(
            "euclidAB100", "sntga", births=500, tracking=f"http://127.0.0.1:{unused_port}"
        )
    assert caught[0].filename == __file__
    [folder] = Path("outputs/runs").iterdir()
    assert (read_result(folder).front == result.front).all()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize(
    "moment", [(sqlite_store.shutil, "copyfile"), (sqlite_store.os, "fsync")], ids=lambda m: m[1]
)
def test_a_kill_during_creation_leaves_a_store_that_opens(store, moment):
    connection.prepare(locate("sqlite:///warm.db"))

    def die(*_):
        with Path("outputs/.mlflow.db.draft").open("ab") as draft:
            draft.truncate(5000)
        os.kill(os.getpid(), signal.SIGKILL)

    def create():
        setattr(*moment, die)
        sqlite_store.ensure_store(Path("outputs/mlflow.db").absolute())

    process = multiprocessing.get_context("fork").Process(target=create)
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL
    assert not Path("outputs/mlflow.db").exists()
    assert store().client.create_run("0").info.status == "RUNNING"


def test_a_store_is_built_even_if_the_cached_template_is_damaged(store, monkeypatch, tmp_path):
    import mlflow

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    Path("ntga_framework").mkdir()
    Path(f"ntga_framework/mlflow-{mlflow.__version__}.db").write_text("damaged " * 100)
    default = store().client.get_experiment("0")
    assert default.artifact_location == (tmp_path / "outputs/mlartifacts").as_uri()


def test_racing_workers_agree_on_one_new_store_and_experiment(store):
    uri, together = locate(None), threading.Barrier(6)
    connection.prepare(locate("sqlite:///warm.db"))

    def work(_):
        together.wait()
        connection.prepare(uri)
        client = connection.connect(uri)
        together.wait()
        experiment = connection.ensure_experiment(client, uri, "race")
        return client.create_run(experiment, tags={"ntga.kind": "search"}).info.run_id

    with ThreadPoolExecutor(6) as pool:
        created = set(pool.map(work, range(6)))
    assert {logged.info.run_id for logged in store().runs("race")} == created
