import errno
import os
import resource
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from ntga_framework.result.result import read_result
from ntga_framework.storage import csv_files
from ntga_framework.system.atomic import cannot_write


@pytest.mark.parametrize("folder", [["hydra.run.dir=file/run"], ["-m", "hydra.sweep.dir=file/study"]])
def test_a_folder_that_cannot_be_made_is_refused_before_the_search(ntga, small, folder):
    Path("file").touch()
    ended = ntga(*small, "budget.births=1e12", *folder)
    assert ended.status == 2 and "Cannot write file/" in ended.err


def test_a_full_disk_is_refused_before_the_search(ntga, small, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    ended = ntga(*small, "budget.births=1e12")
    assert ended.status == 2 and "Free some space" in ended.err
    assert not Path("outputs").exists()


def test_a_disk_that_fills_up_does_not_cost_the_result(ntga, small, monkeypatch, tmp_path):
    write = csv_files.write_tours

    def full_in_run(path, *rest):
        if path.parent.name == "run":
            raise cannot_write(path, OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
        write(path, *rest)

    monkeypatch.setattr(csv_files, "write_tours", full_in_run)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    ended = ntga(*small, "hydra.run.dir=run")
    [spare] = tmp_path.glob("ntga_*")
    assert "No space left" in ended.err and str(spare) in ended.err
    assert read_result(spare).births == 2000 and not Path("run/result.json").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_job_too_large_for_a_memory_cap_is_refused(spawn):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))

    process = spawn(
        "instance=euclid",
        "instance.cities=15000",
        preexec_fn=cap,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    out = process.communicate()[0]
    assert process.returncode == 2 and "Not enough memory for 15,000 cities" in out
    assert not Path("outputs").exists()


@pytest.mark.parametrize("source", ["argument", "file", "environment"])
def test_a_password_reaches_no_output_and_no_file(ntga, small, monkeypatch, source):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        uri = f"http://ann:hunter2@127.0.0.1:{closed.getsockname()[1]}"
        Path("conf/experiment").mkdir(parents=True)
        Path("conf/experiment/far.yaml").write_text(f"# @package _global_\ntracking: {{uri: '{uri}'}}")
        given = {"argument": [f"tracking.uri={uri}"], "file": ["experiment=far"], "environment": []}[source]
        monkeypatch.setenv("MLFLOW_TRACKING_URI", uri if source == "environment" else "")
        job = [*small, "tracking=mlflow", *given]
        ends = [
            ntga(*job, "--cfg", "job"),
            ntga("-m", *job, "hydra.sweep.subdir=${hydra.job.override_dirname}"),
        ]
    files = [path for path in Path("outputs").rglob("*") if path.is_file()]
    assert ends[1].status == 0 and "ntga sync" in ends[1].err
    assert "hunter2" not in repr((ends, files, [path.read_bytes() for path in files]))


def test_killed_runs_recover():
    script = Path(__file__).parents[2] / "benchmarks/kills.py"
    command = [sys.executable, script, "--kills", "3", "--phases", "search", "writing"]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "All 3 killed runs recovered" in ended.stdout, ended.stdout + ended.stderr
