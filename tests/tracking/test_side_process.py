"""The guarantees of tracking, with MLflow in the side process."""

import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from ntga_framework.system import side_process
from ntga_framework.tracking import uploader


@pytest.fixture
def aside():
    side_process.start("ntga_framework.tracking.preload:import_mlflow")
    yield psutil.Process(side_process.call(os.getpid))
    side_process.stop()


def test_a_locked_store_and_then_a_killed_process_cost_nothing(aside, record, store, monkeypatch, settled):
    assert aside.pid != os.getpid()
    store()
    other = sqlite3.connect("outputs/mlflow.db", isolation_level=None)
    with monkeypatch.context() as patch:

        def lock(_):
            other.execute("BEGIN EXCLUSIVE")
            patch.setattr(uploader, "PATIENCE", 0.3)

        assert "does not answer" in record(midway=lock)[0].warning
    other.close()
    settled()
    assert side_process.is_running()
    assert [logged.info.status for logged in store().runs()] == ["FINISHED"]

    recorder, result = record(midway=lambda _: aside.kill())
    assert recorder.warning is None and not side_process.is_running()
    logged = store().client.get_run(recorder._entry.link.run_id)
    assert logged.info.status == "FINISHED" and len(store().runs()) == 2
    assert store().series(logged, "hv") == [(sample.births, sample.measures.hv) for sample in result.history]


def test_a_command_is_recorded_without_importing_mlflow_itself(store):
    script = """
import sys
from ntga_framework import cli
cli.free_cores = lambda: 2
assert cli.main() == 0 and "mlflow" not in sys.modules
"""
    arguments = ["budget.births=2000", "population=50", "hydra.run.dir=run"]
    ended = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    [logged] = store().runs()
    assert (logged.info.status, logged.data.metrics["final_births"]) == ("FINISHED", 2000)
    copy = store().client.download_artifacts(logged.info.run_id, "front.png", ".")
    assert Path(copy).read_bytes() == Path("run/front.png").read_bytes()


def test_the_process_ends_when_the_first_one_is_killed():
    script = """
import os, signal, threading, time
from ntga_framework.system import side_process
side_process.start("os:getpid")
threading.Thread(target=side_process.call, args=[time.sleep, 600]).start()
print(side_process.call(os.getpid) != os.getpid(), flush=True)
os.kill(os.getpid(), signal.SIGKILL)
"""
    # Both hold the pipe of stderr, which is read to its end.
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert ended.stdout == "True\n"
