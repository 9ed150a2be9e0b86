import json
import random
import shutil
import signal
import zipfile
from pathlib import Path

import numpy as np
import pytest

from ntga_framework.config.presets import options
from ntga_framework.result.result import read_result
from ntga_framework.runs.stopping import Stop
from ntga_framework.storage.checkpoint import Checkpoint, CheckpointError

ALGORITHMS = [
    *([f"algo={name}"] for name in sorted(options("algo"))),
    ["topology=islands"],
    ["instance.seeds=[1,2,3]", "archive.max_points=30"],
    ["algo=hybrid", "instance.seeds=[1,2,3]"],
    ["algo=bntga", "instance.seeds=[1,2,3]"],
]


@pytest.fixture
def signal_at(monkeypatch):
    """Sends this process a signal in the first generation that reaches each number of births."""

    def arrange(*births, number=signal.SIGINT):
        waiting, watch = list(births), Stop.on_generation

        def on_generation(stop, engine):
            if waiting and engine.search.births >= waiting[0]:
                waiting.pop(0)
                signal.raise_signal(number)
            watch(stop, engine)

        monkeypatch.setattr(Stop, "on_generation", on_generation)

    return arrange


@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=" ".join)
def test_a_resumed_run_ends_with_the_bytes_of_an_unbroken_one(ntga, signal_at, outcome, algorithm):
    births = 2_000_000 if "algo=hybrid" in algorithm else 20_000  # the hybrid counts every move that it tries
    job = ["instance=euclid", "instance.cities=60", f"budget.births={births}", "tracking=none", *algorithm]
    assert ntga(*job, "hydra.run.dir=whole").status == 0
    signal_at(1, births // 3)
    assert ntga(*job, "hydra.run.dir=broken").status == 130
    first = read_result("broken")
    assert ntga("resume", "broken").status == 130
    assert ntga("resume", "broken").status == 0
    last = read_result("broken")
    assert (first.status, last.status) == ("interrupted", "finished")
    assert outcome("broken") == outcome("whole")
    assert last.births == read_result("whole").births > first.births
    assert last.history[0].seconds < last.history[-1].seconds == last.seconds


def test_sigterm_stops_a_run_and_the_same_command_resumes_it(ntga, small, signal_at):
    signal_at(500, number=signal.SIGTERM)
    stopped = ntga(*small, "hydra.run.dir=run")
    assert stopped.status == 143 and "ntga resume run" in stopped.out
    assert read_result("run").births == 500
    assert "Resuming" in ntga(*small, "hydra.run.dir=run").out
    assert read_result("run").births == 2000


def test_a_stop_while_compiling_falls_back_on_an_earlier_generation(ntga, small, outcome):
    Path("plugins").mkdir()
    Path("plugins/late.py").write_text("""
import os, signal, numba
from ntga_framework import register
from ntga_framework.plugins.mutation.inversion import Inversion

@register("mutation", "late")
class Late(Inversion):
    def mutate(self, genomes, rows, search):
        super().mutate(genomes, rows, search)
        if search.births >= 500 and not os.path.exists("calm"):
            signal.raise_signal(signal.SIGINT)
            numba.njit(lambda: 1)()
            raise AssertionError("The compilation was not abandoned.")
""")
    ended = ntga(*small, "mutation=late", "hydra.run.dir=run")
    assert ended.status == 130 and "Compiling" in ended.out
    assert read_result("run").births < 500
    Path("calm").touch()
    ntga("resume", "run"), ntga(*small, "hydra.run.dir=whole")
    assert outcome("run") == outcome("whole")


def test_checkpoints_are_written_as_the_run_goes(ntga, small, eventful, outcome):
    job = [*small, eventful, "mutation.event=raise", "checkpoint.seconds=1e-9"]
    assert ntga(*job, "hydra.run.dir=run").status == 2
    assert 0 < Checkpoint.read(Path("run/checkpoint.npz")).births <= 1000
    Path("calm").touch()
    ntga("resume", "run"), ntga(*job, "hydra.run.dir=whole")
    assert outcome("run") == outcome("whole")


def test_a_finished_run_is_extended(ntga, small, outcome):
    ntga(*small, "hydra.run.dir=run")
    assert "has finished" in ntga("resume", "run").out
    assert "2,000 are already spent" in ntga("resume", "run", "budget.births=100").err
    assert "needs a new run" in ntga("resume", "run", "seed=1").err
    assert ntga("resume", "run", "budget.births=5e3").status == 0
    ntga(*small, "budget.births=5000", "hydra.run.dir=whole")
    assert outcome("run") == outcome("whole")


def test_a_run_starts_from_the_front_of_another_and_resumes_without_it(ntga, small, outcome):
    ntga(*small, "hydra.run.dir=1.10")
    warm = [*small, "initial=1.10", "seed=1"]
    ntga(*warm, "budget.births=40", "hydra.run.dir=warm"), ntga(*warm, "hydra.run.dir=whole")
    assert all((read_result("warm").front <= point).all(axis=1).any() for point in read_result("1.10").front)
    assert "2 finished" in ntga("-m", *warm, "initial=null,1.10").out
    ntga("resume", "1.10", "budget.births=9000")
    assert "1 finished, 1 skipped" in ntga("-m", *warm, "initial=null,1.10").out
    shutil.rmtree("1.10")
    assert ntga("resume", "warm", "budget.births=2000").status == 0
    assert outcome("warm") == outcome("whole")
    assert "1.10 is not a folder" in ntga(*warm).err


def test_a_run_with_no_checkpoint_starts_again(ntga, small, outcome):
    ntga(*small, "hydra.run.dir=run")
    before = outcome("run")
    Path("run/checkpoint.npz").unlink(), Path("run/result.json").unlink()
    assert "starts again" in ntga("resume", "run").out
    assert outcome("run") == before


def test_a_run_resumes_from_elsewhere_and_after_a_move_but_not_on_changed_data(
    ntga, eventful, monkeypatch, tmp_path
):
    costs = np.random.default_rng(0).integers(1, 99, (9, 9))
    Path("project").mkdir(), Path("plugins").rename("project/plugins")
    monkeypatch.chdir("project")
    np.save("km.npy", costs)
    ntga(
        "instance=files",
        "instance.paths=[km.npy]",
        eventful,
        "population=10",
        "budget.births=50",
        "tracking=none",
        "hydra.run.dir=run",
    )
    monkeypatch.chdir(tmp_path)
    assert ntga("resume", "project/run", "budget.births=100").status == 0
    Path("project").rename("moved")
    assert ntga("resume", "moved/run", "budget.births=150").status == 0
    costs[1, 2] += 1
    np.save("moved/km.npy", costs)
    refused = ntga("resume", "moved/run", "budget.births=200")
    assert refused.status == 2 and "km.npy" in refused.err and "has changed" in refused.err
    assert read_result("moved/run").births == 150


def test_a_mangled_checkpoint_is_refused_or_still_the_same(ntga, small):
    ntga(*small, "hydra.run.dir=run")
    path, rng, refused = Path("run/checkpoint.npz"), random.Random(0), 0
    whole, sound = path.read_bytes(), Checkpoint.read(path)
    for _ in range(300):
        at = rng.randrange(len(whole))
        path.write_bytes(
            whole[:at] + rng.choice([b"", bytes([whole[at] ^ 1 << rng.randrange(8)]) + whole[at + 1 :]])
        )
        try:
            np.testing.assert_equal(vars(Checkpoint.read(path)), vars(sound))
        except CheckpointError:
            refused += 1
    assert refused > 200


def test_a_bad_checkpoint_is_refused_by_name_and_nothing_is_lost(ntga, small, outcome):
    ntga(*small, "hydra.run.dir=run"), ntga(*small, "seed=1", "hydra.run.dir=other")
    before = outcome("run")
    shutil.copy("other/checkpoint.npz", "run")
    assert "run/checkpoint.npz belongs to another run" in ntga("resume", "run", "budget.births=3000").err
    Path("run/checkpoint.npz").write_bytes(b"PK")
    assert "run/checkpoint.npz is damaged" in ntga("resume", "run", "budget.births=3000").err
    with zipfile.ZipFile("run/checkpoint.npz", "w") as archive:
        archive.writestr("header.json", json.dumps({"format": 99}))
    assert "has format 99" in ntga("resume", "run", "budget.births=3000").err
    assert outcome("run") == before and read_result("run").status == "finished"


def test_a_pickle_in_a_checkpoint_is_not_loaded():
    with zipfile.ZipFile("checkpoint.npz", "w") as archive:
        archive.writestr("header.json", json.dumps({"format": 1, "arrays": ["rng"]}))
        with archive.open("rng.npy", "w") as member:
            np.save(member, np.array([print], object))
    with pytest.raises(CheckpointError, match="allow_pickle"):
        Checkpoint.read(Path("checkpoint.npz"))
