import json
import os
import shutil
from pathlib import Path

import pytest


def test_nothing_to_upload_makes_no_store(ntga):
    assert "Nothing to upload" in ntga("sync")
    assert "missing is not a folder" in ntga("sync", "missing", status=2)
    assert not Path("outputs").exists()


def test_an_untracked_run_goes_up_only_when_named(run, ntga, store):
    run("tracking=none", "tracking.experiment=later", "hydra.run.dir=outputs/run")
    assert "Nothing to upload" in ntga("sync")
    assert "1 uploaded" in ntga("sync", "outputs", "outputs/run")
    shutil.copytree("outputs/run", "outputs/copy")
    assert "Runs: 2 already there." in ntga("sync", ".")
    [logged] = store().runs("later")
    assert logged.data.params["population"] == "50"


def test_runs_go_to_another_store_once(run, ntga, store, unused_port):
    assert "refuses connections" in run(f"tracking.uri=http://127.0.0.1:{unused_port}")
    assert "1 failed" in ntga("sync", "run", status=1)
    assert "1 uploaded" in ntga("sync", "run", "tracking.uri=sqlite:///here.db")
    assert "1 already there" in ntga("sync", "run")
    assert len(store("sqlite:///here.db").runs()) == 1


def test_a_run_whose_id_never_came_back_is_found_by_its_key(run, ntga, store):
    run()
    link = json.loads(Path("run/mlflow.json").read_text())
    Path("run/mlflow.json").write_text(json.dumps(link | {"run_id": "", "uploaded": ""}))
    assert "1 already there" in ntga("sync", "run")
    assert json.loads(Path("run/mlflow.json").read_text()) == link


def test_a_run_deleted_in_mlflow_stays_deleted(run, ntga, store):
    run()
    store().client.delete_run(store().runs()[0].info.run_id)
    ntga("sync", "run")
    assert store().runs() == []


@pytest.mark.parametrize("damage", ["", "[]", '{"format": 1}', '{"format": 1, "uri": 5, "experiment": 6}'])
def test_a_damaged_link_is_replaced(run, ntga, store, damage):
    run("tracking=none")
    Path("run/mlflow.json").write_text(damage)
    assert "1 uploaded" in ntga("sync", "run")
    assert "1 already there" in ntga("sync", "run")


def test_a_damaged_run_does_not_cost_the_others(run, ntga):
    for name in "abc":
        run("tracking=none", f"hydra.run.dir=runs/{name}")
    Path("runs/a/front.csv").write_text("f1,f2\n")
    Path("runs/b/result.json").unlink()
    printed = ntga("sync", "runs", status=1)
    assert "runs/a/front.csv is damaged" in printed
    assert "1 uploaded, 1 without a result, 1 failed" in printed


def test_a_run_is_found_in_its_renamed_experiment(run, ntga, store):
    run()
    client = store().client
    client.rename_experiment(client.get_experiment_by_name("ntga").experiment_id, "renamed")
    assert "1 already there" in ntga("sync", "run")
    ntga("resume", "run", "budget.births=3000")
    assert [logged.data.metrics["final_births"] for logged in store().runs("renamed")] == [3000]
    assert client.get_experiment_by_name("ntga") is None


def test_a_purged_run_stays_away_but_a_lost_store_is_filled_again(ntga, store):
    sweep = ("-m", "seed=0,1,2", "budget.births=100", "population=10")
    ntga(*sweep)
    client, purged = store().client, store().runs()[0].info.run_id
    client.delete_run(purged)
    client._tracking_client.store._hard_delete_run(purged)  # as `mlflow gc` does
    assert "2 already there, 1 deleted in MLflow" in ntga("sync")
    assert [parent.data.metrics["runs"] for parent in store().runs(kind="setting")] == [2]
    client._tracking_client.store.engine.dispose()
    Path("outputs/mlflow.db").unlink()
    assert "3 skipped" in ntga(*sweep)
    assert len(store().runs()) == 3


@pytest.mark.parametrize("copied", ["outputs", "outputs/run"])
def test_a_copied_folder_leaves_the_original_s_store_alone(run, ntga, store, monkeypatch, tmp_path, copied):
    Path("original").mkdir()
    monkeypatch.chdir("original")
    run("hydra.run.dir=outputs/run")
    before = Path("outputs/mlflow.db").read_bytes()
    shutil.copytree(copied, tmp_path / "copy" / copied)
    monkeypatch.chdir(tmp_path / "copy")
    assert ("1 already there" if copied == "outputs" else "1 uploaded") in ntga("sync")
    ntga("resume", "outputs/run", "budget.births=3000")
    assert [logged.data.metrics["final_births"] for logged in store().runs()] == [3000]
    assert (tmp_path / "original/outputs/mlflow.db").read_bytes() == before


def test_a_run_that_is_uploaded_later_has_its_own_time_and_duration(run, ntga, store):
    run("tracking=none")
    os.utime("run/result.json", (1e9, 1e9))
    ntga("sync", "run")
    [logged] = store().runs()
    seconds = json.loads(Path("run/result.json").read_text())["seconds"]
    assert (logged.info.start_time, logged.info.end_time) == pytest.approx(
        (1e12 - 1000 * seconds, 1e12), abs=2
    )
