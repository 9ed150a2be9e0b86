import itertools
import os
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

import psutil


def test_the_interface_serves_a_run_on_loopback_and_stops(run, store, unused_port):
    run()
    [logged] = store().runs()
    command = [sys.executable, "-m", "ntga_framework", "ui", "--port", str(unused_port), "--open"]
    ui = psutil.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | {"BROWSER": "echo opened %s"}
    )
    try:
        address = f"http://127.0.0.1:{unused_port}"
        printed, opened = itertools.islice((line for line in ui.stdout if address in line), 2)
        assert f"/experiments/{logged.info.experiment_id}/runs?" in printed
        assert opened.split() == ["opened", printed.split()[1]]
        family = ui.children(recursive=True)
        sockets = [
            each for process in family for each in process.net_connections() if each.status == "LISTEN"
        ]
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
        with urllib.request.urlopen(
            f"{address}/get-artifact?path=front.png&run_uuid={logged.info.run_id}"
        ) as reply:
            assert reply.read() == Path("run/front.png").read_bytes()
    finally:
        ui.terminate()
        ui.communicate()
    assert ui.returncode == 0
    assert not [process for process in family if process.is_running() and process.status() != "zombie"]


def test_what_cannot_be_served_is_said_at_once(ntga):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "in use" in ntga("ui", "--port", taken.getsockname()[1], status=2)
    assert "no MLflow store at typo.db" in ntga("ui", "tracking.uri=sqlite:///typo.db", status=2)
    assert "Open http://127.0.0.1:5000" in ntga("ui", "tracking.uri=http://127.0.0.1:5000")
    assert list(Path().iterdir()) == []
