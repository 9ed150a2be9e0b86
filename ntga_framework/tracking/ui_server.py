"""Runs MLflow's web server on loopback, with one worker and no background jobs."""

import contextlib
import http.client
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator

import psutil

from ntga_framework.config.tracking import DEFAULT_STORE, sqlite_file
from ntga_framework.system.errors import ConfigError
from ntga_framework.system.passwords import reveal, scrub
from ntga_framework.tracking import sqlite_store
from ntga_framework.tracking.connection import OFFLINE, failure

HOST = "127.0.0.1"
_USUAL_PORTS = range(5000, 5100)
_LEAN = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}


def free_port(wanted: int | None) -> int:
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        with contextlib.suppress(OSError), socket.create_server((HOST, port)):
            return port
    raise ConfigError(f"Port {port} is in use or not allowed. Choose another with --port.")


@contextlib.contextmanager
def serving(store: str, port: int) -> Iterator[tuple[str, Callable[[], str]]]:
    """Serves a prepared store. Yields the address, and a function that waits for the server's last words."""
    file = sqlite_file(store)
    backend = sqlite_store.sqlalchemy_uri(file) if file else reveal(store)
    command = [
        sys.executable,
        "-m",
        "mlflow",
        "server",
        "--host",
        HOST,
        "--port",
        str(port),
        "--workers",
        "1",
    ]
    command += ["--no-serve-artifacts", "--default-artifact-root"]
    command += [sqlite_store.artifact_root(file or DEFAULT_STORE.absolute())]
    # Any user of the machine can read a command's arguments, so the URI goes by the environment.
    environment = os.environ | OFFLINE | _LEAN | {"MLFLOW_BACKEND_STORE_URI": backend}
    with tempfile.TemporaryFile("a+", errors="replace") as log:
        server = psutil.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

        def last_words() -> str:
            server.wait()
            log.seek(0)
            lines = [line for line in log.read().splitlines() if line.strip()]
            errors = [line for line in lines if "ERROR" in line or "Error" in line]
            return scrub((errors or lines or [""])[-1], backend)

        try:
            while not _answers(port):
                if server.poll() is not None:
                    raise failure(RuntimeError(last_words()), store)
                time.sleep(0.2)
            yield f"http://{HOST}:{port}/", last_words
        finally:
            _stop(server)


def _answers(port: int) -> bool:
    try:
        with contextlib.closing(http.client.HTTPConnection(HOST, port, timeout=5)) as connection:
            connection.request("GET", "/health")
            return connection.getresponse().status == http.client.OK
    except (OSError, http.client.HTTPException):
        return False


def _stop(server: psutil.Popen) -> None:
    family = [server]
    with contextlib.suppress(psutil.Error):
        family += server.children(recursive=True)
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for process in family:
            with contextlib.suppress(psutil.Error):
                end(process)
        _, family = psutil.wait_procs(family, timeout=1.5)
