import contextlib
import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from ntga_framework import solve
from ntga_framework.core import registry
from ntga_framework.core.interfaces import KINDS
from ntga_framework.result.result import read_result
from ntga_framework.storage import placement
from ntga_framework.storage.job import Job


def test_a_run_writes_its_folder_and_equals_the_same_call_from_python(ntga):
    ended = ntga("algo=cntga", "seed=3", "budget.births=5000", "crossover.rate=0.5", "tracking=none")
    [run] = Path("outputs/runs").iterdir()
    expected = solve("euclidAB100", "cntga", births=5000, seed=3, crossover={"rate": 0.5})
    assert ended.status == 0
    assert str(run) in ended.out and f"HV {expected.measures.hv:.4f}" in ended.out
    assert (read_result(run).tours == expected.tours).all()
    summary = json.loads((run / "result.json").read_text())
    wanted = {"format": 2, "algo": "cntga", "instance": "euclidAB100", "seed": 3, "status": "finished"}
    assert wanted.items() <= summary.items()
    assert set(summary["measures"]) == {"hv", "ed", "pfs", "spacing", "rni"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("algo=sntg", "Did you mean 'sntga'?"),
        ("instance=euclidAB30", "Did you mean 'euclidAB300'?"),
        ("instance=km.tsp", "instance=files 'instance.paths=[km.tsp]'"),
        ("crossover=pmz", "Did you mean 'pmx'?"),
        ("crosover=ox", "Did you mean 'crossover'?"),
        ("crossover.rat=0.5", "Did you mean 'crossover.rate'?"),
        ("births=5", "Did you mean 'budget.births'?"),
        ("crossover.rate=1.5", "crossover.rate must be between 0 and 1"),
        ("population=0", "population must be between"),
        ("scheduler.duration=2000000", "must be below scheduler.each"),
        ("checkpoint.seconds=0", "checkpoint.seconds must be above 0"),
        ("algo.x=1", "algo must be text"),
        ("~seed", "cannot remove"),
        ("seed=${nope}", "'nope' not found"),
        ("--config-dir nope", "nope is not there"),
        ("+hydra.callbacks.a._target_=no.Such", "no.Such"),
        ("seed=1,2", "run with -m"),
        ("--seed 3", "Keys take no dashes"),
        ("resum", "Did you mean 'resume'?"),
        ("hydra.run.dri=x", "Did you mean 'hydra.run.dir'?"),
        ("instance=files instance.paths=[gone.csv] hydra.run.dir=a/b", "gone.csv"),
        ("-m algo=sntga,nsag2", "Did you mean 'nsga2'?"),
        ("-m crossover.rate=0.5,1.5", "not 1.5"),
        ("-m seed=range(0)", "between 1 and 100,000 values"),
        ("-m seed=range(50) population=range(50) force=range(50)", "125,000 jobs"),
        ("-m hydra/launcher=joblb", "Did you mean 'joblib'?"),
        ("-m hydra.run.dir=x", "set hydra.sweep.dir"),
        ("-m seed=1,2 hydra.sweep.subdir=x", "to both 'seed=1' and 'seed=2'"),
    ],
)
def test_a_mistake_is_refused_and_leaves_nothing(ntga, arguments, message):
    ended = ntga(*arguments.split())
    assert ended.status == 2
    assert message in ended.err
    assert not list(Path().iterdir())


def test_a_plugin_that_fails_mid_run_leaves_no_folder(ntga, small, eventful):
    ended = ntga(*small, eventful, "mutation.event=raise")
    assert ended.status == 2 and "out of luck" in ended.err
    assert not Path("outputs").exists()


def test_list_shows_every_component_with_its_parameters(ntga, eventful):
    out = ntga("list").out
    for kind in KINDS:
        section = out.split(f"\n\n{kind}\n")[1].split("\n\n")[0]
        for name, component in registry.components(kind).items():
            assert f"  {name} " in section
            assert [key for key in registry.defaults(component) if f"{key}=" not in section] == []
    assert "event=nothing at=1000" in out
    assert "\nencoding\n  binary " in out and "\nview\n" in out


def test_help_and_list_neither_import_mlflow_nor_compile(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    script = """
import sys
from numba.core import event
from ntga_framework.cli import main
with event.install_recorder("numba:compile") as compiled:
    assert main([]) == main(["algo=sntga", "--help"]) == main(["list"]) == 0
assert not compiled.buffer and "mlflow" not in sys.modules
"""
    out = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout
    assert "Examples" in out and "euclidAB300" in out


def test_a_terminal_gets_a_bar_and_a_second_run_compiles_nothing(ntga, small, spawn):
    ntga(*small)
    screen, terminal = pty.openpty()
    process = spawn(*small, stdout=terminal, env=os.environ | {"TERM": "xterm", "COLUMNS": "100"})
    os.close(terminal)
    shown = b""
    with os.fdopen(screen, "rb", buffering=0) as stream, contextlib.suppress(OSError):
        while chunk := stream.read(4096):
            shown += chunk
    assert process.wait() == 0
    assert all(word in shown for word in (b"\x1b[", b"births/s", b"left", b"points", b"HV"))
    assert b"Compiling" not in shown
    assert any(run.stat().st_size for run in Path("outputs/runs").glob("*/front.png"))


@pytest.mark.parametrize("name", ["żółw (1)", "a=b,c", "~x 'y'"])
def test_a_run_folder_can_have_any_name(ntga, small, name):
    assert ntga(*small, f"hydra.run.dir=in/{name}").status == 0
    assert Path("in", name, "result.json").is_file()


def test_a_run_onto_another_keeps_the_earlier_one_and_says_so(ntga, small, outcome):
    ntga(*small, "hydra.run.dir=run")
    earlier = outcome("run")
    ended = ntga(*small, "hydra.run.dir=run", "seed=1")
    assert "run/.replaced/1" in ended.err
    assert outcome("run/.replaced/1") == earlier != outcome("run")
    assert ntga("resume", "run/.replaced/1", "budget.births=3000").status == 0


def test_runs_in_the_same_second_get_different_folders(ntga, small, monkeypatch):
    monkeypatch.setattr(placement.time, "strftime", lambda *_: "noon")
    ntga(*small), ntga(*small)
    assert len(list(Path("outputs/runs").glob("noon_*/result.json"))) == 2


def test_a_folder_in_use_is_refused(ntga, small):
    ntga(*small, "hydra.run.dir=run")
    with placement.claimed(Job.read(Path("run")), Path("run")):
        assert "Another process is running in run" in ntga(*small, "hydra.run.dir=run").err
