"""0.1.0.tar.xz is a working folder as that release left it. Never write it again: every release opens it.

It holds a sweep, an interrupted hybrid run, a flow-shop run, a tuning study and their MLflow store.
"""

import sqlite3
import tarfile
from pathlib import Path

import pytest

from ntga_framework import Result
from ntga_framework.cli import main

SMALL = "instance=euclid instance.cities=12 population=20"
SWEEP = f"-m algo=sntga,nsga2 seed=range(2) {SMALL} budget.births=2000 tracking.experiment=study"
MADE_IN = "/tmp/study"


@pytest.fixture
def ntga(capfd):
    with tarfile.open(Path(__file__).with_name("0.1.0.tar.xz")) as archive:
        archive.extractall(filter="data")

    def run(command):
        status, (out, err) = main(command.split()), capfd.readouterr()
        assert status == 0, out + err
        return out

    return run


def query(statement, *values):
    connection = sqlite3.connect("outputs/mlflow.db")
    with connection:
        rows = connection.execute(statement, values).fetchall()
    connection.close()
    return rows


def searches():
    return query("SELECT count(*) FROM tags WHERE key = 'ntga.kind' AND value = 'search'")[0][0]


def test_the_results_open(ntga):
    shop = Result.load("outputs/flow_shop")
    assert shop.front.min(axis=0).tolist() == [588, 3812]
    assert sorted(shop.pick().tour) == sorted(shop.labels)
    assert "588" in ntga("pick outputs/flow_shop --weights 1,0")
    hybrid = Result.load("outputs/hybrid")
    assert (hybrid.status, hybrid.births, hybrid.tours.shape) == ("interrupted", 170_394, (176, 30))


def test_the_interrupted_hybrid_goes_on_from_its_front(ntga):
    before = Result.load("outputs/hybrid")
    ntga("resume outputs/hybrid tracking.uri=sqlite:///outputs/mlflow.db")
    after = Result.load("outputs/hybrid")
    assert after.status == "finished" and after.history[0] == before.history[0]
    assert all((after.front <= point).all(axis=1).any() for point in before.front)
    assert after.measures.hv > before.measures.hv


def test_the_flow_shop_is_extended(ntga):
    before = Result.load("outputs/flow_shop")
    ntga("resume outputs/flow_shop budget.births=3000 tracking.uri=sqlite:///outputs/mlflow.db")
    after = Result.load("outputs/flow_shop")
    assert after.births == 3000 and after.history[0] == before.history[0]
    assert all((after.front <= point).all(axis=1).any() for point in before.front)


def test_the_sweep_skips_its_finished_jobs_and_logs_none_twice(ntga):
    assert searches() == 6
    assert ": 4 skipped." in ntga(SWEEP)
    assert searches() == 6
    assert ": 2 finished, 4 skipped." in ntga(SWEEP.replace("range(2)", "range(3)"))
    assert searches() == 8


@pytest.mark.parametrize("source", ["outputs/sweeps/study", "study"])
def test_the_sweep_is_reported_from_its_folders_and_from_the_store(ntga, source):
    query("UPDATE runs SET artifact_uri = replace(artifact_uri, ?, ?)", MADE_IN, str(Path.cwd()))
    assert "Comparing 2 methods on 1 instance" in ntga(f"report {source} --out report tracking=none")
    assert "0.6111" in Path("report/report.html").read_text()


def test_the_tuning_study_is_extended_and_its_preset_runs(ntga):
    ntga(f"algo=tuned {SMALL} budget.births=100 tracking=none")
    tune = f"tune algo=sntga {SMALL} budget.births=1000 crossover.rate=interval(0.2,1) --name tuned"
    assert "Resuming after 2 trials" in ntga(f"{tune} --trials 3 tracking=none")
