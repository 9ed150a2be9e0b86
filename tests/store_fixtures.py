import contextlib
import json
import os
import select
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from pathlib import Path

import psutil
import pytest

from ntga_framework.cli import main
from ntga_framework.config.presets import load_algorithm, load_instance
from ntga_framework.config.tracking import TrackingSettings, locate
from ntga_framework.core.budget import Budget
from ntga_framework.core.engine import Engine, Observer
from ntga_framework.core.record import Record
from ntga_framework.core.search import Search
from ntga_framework.result.result import write_result
from ntga_framework.tracking import connection, recorder, sqlite_store, uploader


@pytest.fixture(autouse=True)
def forget_stores(monkeypatch):
    monkeypatch.setattr(uploader, "_silent", set())
    yield
    os.environ.pop("MLFLOW_TRACKING_URI", None)


@pytest.fixture
def ntga(capfd):
    """Runs a command in this process and returns all that it printed."""

    def run(*arguments, status=0):
        returned = main([str(argument) for argument in arguments])
        printed = "".join(capfd.readouterr())
        assert returned == status, printed
        assert "Traceback" not in printed
        return printed

    return run


@pytest.fixture
def run(ntga):
    """A tiny run from the command line, in the folder `run`."""
    return lambda *more, status=0: ntga(
        "budget.births=2000", "population=50", "hydra.run.dir=run", *more, status=status
    )


class Store:
    """Reads a store back through MLflow's own client."""

    def __init__(self, uri=None):
        connection.quieten()
        connection.prepare(locate(uri))
        self.client = connection.connect(locate(uri))

    def runs(self, experiment="ntga", kind="search"):
        found = self.client.get_experiment_by_name(experiment)
        query = f"tags.`ntga.kind` = '{kind}'"
        return list(self.client.search_runs([found.experiment_id], query)) if found else []

    def series(self, run, key):
        return sorted(
            (point.step, point.value) for point in self.client.get_metric_history(run.info.run_id, key)
        )


@pytest.fixture
def store():
    return Store


@pytest.fixture
def record(monkeypatch):
    """Records 40 generations, logging after each. `midway(engine)` is called after the twentieth."""
    monkeypatch.setattr(recorder, "FIRST_SECONDS", 0)
    monkeypatch.setattr(recorder, "EVERY_SECONDS", 0)

    def run(uri=None, midway=lambda engine: None, stopping=lambda: False, resume=False):
        folder = Path("outputs/run")
        folder.mkdir(parents=True, exist_ok=True)
        search = Search(load_instance("euclidAB100"), load_algorithm("sntga", {"population": 50}), 0)
        config = search.algorithm.spec() | {"seed": 0}
        job = {"format": 1, "config": config, "instance": "euclidAB100", "instance_digest": "0f"}
        (folder / "run.json").write_text(json.dumps(job))
        made = recorder.Recorder(TrackingSettings(uri=uri), folder, config, resume, stopping)

        class Midway(Observer):
            def on_generation(self, engine):
                if search.generation == 20:
                    made._uploader.wait(stopping)
                    midway(engine)

        engine = Engine(search, Budget(2000), [Midway(), made])
        made.start(engine)
        try:
            result = engine.run(Record)
        except BaseException as error:
            made.fail(error)
            raise
        write_result(result, folder)
        made.finish(result)
        return made, result

    return run


def _unused_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture
def unused_port():
    return _unused_port()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The port of a real `mlflow server` on loopback."""
    folder, port = tmp_path_factory.mktemp("server"), _unused_port()
    connection.prepare(f"sqlite:///{folder}/mlflow.db")
    command = [sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--port", str(port)]
    command += ["--workers", "1", "--backend-store-uri", sqlite_store.sqlalchemy_uri(folder / "mlflow.db")]
    environment = os.environ | connection.OFFLINE | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    process = psutil.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    try:
        for _ in range(900):
            with contextlib.suppress(OSError), urllib.request.urlopen(f"http://127.0.0.1:{port}/health"):
                break
            assert process.poll() is None
            time.sleep(0.2)
        yield port
    finally:
        for member in [*process.children(recursive=True), process]:
            member.kill()
        process.wait()


class Cable:
    """Stands between a run and the server. `state` is `up`, `cut` or `hanging`."""

    def __init__(self, port):
        self.state, self.heard, self._port = "up", b"", port
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._carry, args=[self.listener.accept()[0]], daemon=True).start()

    def _carry(self, near):
        with contextlib.suppress(OSError), near, socket.create_connection(("127.0.0.1", self._port)) as far:
            while True:
                source = select.select([near, far], [], [])[0][0]
                data, state = source.recv(65536), self.state
                while self.state == "hanging":
                    time.sleep(0.02)
                if not data or state != "up":
                    return
                self.heard += data if source is near else b""
                (far if source is near else near).sendall(data)


@pytest.fixture
def cable(server):
    made = Cable(server)
    yield made
    made.state = "cut"
    made.listener.close()


@pytest.fixture
def settled():
    """Waits for the requests that a run gave up on, which the end of its process would have dropped."""

    def wait():
        for thread in threading.enumerate():
            if thread.name == "mlflow":
                thread.join()

    return wait
