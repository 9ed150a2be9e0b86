import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ntga_framework
from ntga_framework.result.result import read_result
from ntga_framework.system.errors import ConfigError, PluginError
from ntga_framework.tracking import fields
from ntga_framework.tracking.store import experiment_runs, log_report


def history(folder, key):
    with Path(folder, "history.csv").open() as file:
        return [(int(row["births"]), float(row[key])) for row in csv.DictReader(file)]


def test_a_run_reads_back_through_the_client(run, store):
    assert "ntga ui" in run("seed=3", "crossover.rate=0.5")
    assert Path("outputs/mlflow.db").is_file()
    [logged] = store().runs()
    assert (logged.info.status, logged.info.run_name) == ("FINISHED", "sntga euclidAB100 seed 3")
    tags = {"algo": "sntga", "instance": "euclidAB100", "seed": "3", "version": ntga_framework.__version__}
    assert tags.items() <= logged.data.tags.items()
    parameters = {"crossover.rate": "0.5", "budget.births": "2000", "scheduler.temporary.type": "rank"}
    assert parameters.items() <= logged.data.params.items()
    for key, value in json.loads(Path("run/result.json").read_text())["measures"].items():
        assert logged.data.metrics[key] == logged.data.metrics[f"final_{key}"] == value
        assert store().series(logged, key) == history("run", key)
    assert len(history("run", "hv")) > 1
    for name in ("front.csv", "tours.csv", "result.json", "front.png", "history.csv", "run.json"):
        copy = store().client.download_artifacts(logged.info.run_id, name, ".")
        assert Path(copy).read_bytes() == Path("run", name).read_bytes()
    assert not Path("mlruns").exists()
    assert os.environ["MLFLOW_DISABLE_TELEMETRY"] == "true"


def test_tracking_none_imports_no_mlflow_and_tracking_turns_telemetry_off():
    script = """
import sys
from ntga_framework.cli import main
assert main(["tracking=none", "budget.births=500"]) == 0 and "mlflow" not in sys.modules
from ntga_framework.tracking.uploader import Uploader
Uploader("http://127.0.0.1").call(lambda: None)
from mlflow.environment_variables import MLFLOW_DISABLE_TELEMETRY
assert MLFLOW_DISABLE_TELEMETRY.get()
"""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("MLFLOW")}
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
    assert not Path("outputs/mlflow.db").exists()


def test_the_key_outranks_the_environment_which_outranks_the_default(run, store, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///a/env.db")
    assert "env.db" in run("seed=1")
    assert "key.db" in run("seed=2", "tracking.uri=sqlite:///b/key.db")
    for uri, seed in (("sqlite:///a/env.db", "1"), ("sqlite:///b/key.db", "2")):
        assert [logged.data.tags["seed"] for logged in store(uri).runs()] == [seed]
    assert not Path("outputs/mlflow.db").exists()


def test_series_are_there_while_the_search_runs(record, store):
    seen = []
    record(midway=lambda _: seen.extend(store().runs()))
    assert [(logged.info.status, logged.data.params["algo"]) for logged in seen] == [("RUNNING", "sntga")]
    [logged] = store().runs()
    assert store().series(logged, "hv") == history("outputs/run", "hv")


def test_an_interrupted_run_is_killed_and_goes_on_without_repeating_a_point(record, store):
    record(midway=lambda engine: engine.stop())
    [first] = store().runs()
    assert first.info.status == "KILLED"
    assert "final_hv" not in first.data.metrics
    _, result = record(resume=True)
    [second] = store().runs()
    assert (second.info.run_id, second.info.status) == (first.info.run_id, "FINISHED")
    steps = [step for step, _ in store().series(second, "seconds")]
    assert len(steps) == len(set(steps))
    assert second.data.metrics["hv"] == result.measures.hv


def test_resume_extends_the_same_run_from_any_folder(run, ntga, store, monkeypatch, tmp_path):
    run()
    before = history("run", "hv")
    Path("elsewhere").mkdir()
    with monkeypatch.context() as patch:
        patch.chdir("elsewhere")
        ntga("resume", tmp_path / "run", "budget.births=4000")
    [logged] = store().runs()
    assert logged.data.metrics["final_births"] == 4000
    assert logged.data.tags["resumed.budget.births"] == "4000"
    assert store().series(logged, "hv") == sorted({*before, *history("run", "hv")})


@pytest.mark.parametrize(
    ("error", "statuses"),
    [(PluginError("no permutation"), []), (MemoryError(), ["FAILED"]), (KeyboardInterrupt(), ["KILLED"])],
)
def test_a_search_that_raises(record, store, error, statuses):
    def fail(_):
        raise error

    with pytest.raises(type(error)):
        record(midway=fail)
    assert [logged.info.status for logged in store().runs()] == statuses


@pytest.mark.parametrize(
    "mistake",
    [
        "crossover.rate=1.5",
        "tracking.uri=mlruns",
        "tracking.uri=file:///mlruns",
        "tracking.uri=http://127.0.0.1:port",
        "tracking.uri=sqlite:///.",
        "tracking.experiment=' '",
        "tracking.experimnt=a",
    ],
)
def test_a_mistake_leaves_no_store(run, mistake):
    assert mistake.partition("=")[0] in run(mistake, status=2)
    assert not Path("outputs/mlflow.db").exists()


@pytest.mark.parametrize("name", ["a' OR name LIKE '%", '../<b>"Łódź"</b> `x` 100%', "2024"])
def test_names_stay_text(store, name, tmp_path):
    costs = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    labels = [name, "a+b", "c@[d]", "e"]
    ntga_framework.solve([costs], "sntga", births=100, population=10, labels=labels, tracking="other")
    result = ntga_framework.solve([costs], "sntga", births=100, population=10, labels=labels, tracking=name)
    [found] = experiment_runs(name, None, tmp_path)
    assert found.folder.is_relative_to(tmp_path / "outputs/mlartifacts")
    assert read_result(found.folder).labels == result.labels == tuple(labels)


def test_any_config_fits_mlflow_s_limits(store):
    from mlflow.entities import Param

    config = {"a+b": 1, "a@b": 2, "..": 3, "x/../y[0]": {"é": "v" * 7000}, "k" * 300: None}
    flat = fields.parameters(config)
    client = store().client
    run_id = client.create_run("0").info.run_id
    client.log_batch(run_id, params=[Param(*pair) for pair in flat.items()])
    assert client.get_run(run_id).data.params == flat
    assert len(flat) == 5


def test_a_folder_with_an_awkward_name(run, store, monkeypatch):
    folder = Path("my 100% #1 é?%41").absolute()
    folder.mkdir()
    monkeypatch.chdir(folder)
    assert "Warning" not in run()
    [found] = experiment_runs("ntga", None, folder)
    assert found.folder.is_relative_to(folder)
    assert read_result(found.folder).births == 2000
    assert list(folder.parent.iterdir()) == [folder]


def test_a_store_moves_with_its_project(run, monkeypatch, tmp_path):
    Path("old").mkdir()
    monkeypatch.chdir("old")
    run("seed=1")
    shutil.move(tmp_path / "old", tmp_path / "new")
    monkeypatch.chdir(tmp_path / "new")
    run("seed=2")
    assert [read_result(found.folder).seed for found in experiment_runs("ntga", None, tmp_path)] == [1, 2]
    assert not (tmp_path / "old").exists()


def test_reports_are_logged_but_are_no_searches(run, store, tmp_path):
    with pytest.raises(ConfigError, match="no MLflow store"):
        experiment_runs("study", None, tmp_path)
    run("tracking.experiment=study")
    Path("out/tables").mkdir(parents=True)
    Path("out/tables/hv.csv").write_text("hv\n")
    log_report("study", None, Path("out"))
    [report] = store().runs("study", "report")
    assert [file.path for file in store().client.list_artifacts(report.info.run_id, "tables")] == [
        "tables/hv.csv"
    ]
    assert [found.status for found in experiment_runs("study", None, tmp_path)] == ["finished"]
    with pytest.raises(ConfigError, match="Did you mean 'study'"):
        experiment_runs("stuby", None, tmp_path)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_run_has_its_instance_its_command_and_the_commit(run, store):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init", "-q"], ["commit", "-q", "--allow-empty", "--no-gpg-sign", "-m", "Begin"]):
        subprocess.run([*git, *step], check=True)
    run("seed=4")
    [logged] = store().runs()
    head = subprocess.check_output([*git, "log", "--format=%H"], text=True).strip()
    assert logged.data.tags["mlflow.source.git.commit"] == head
    assert (
        logged.data.tags["mlflow.source.name"]
        == "ntga budget.births=2000 population=50 hydra.run.dir=run seed=4"
    )
    [used] = logged.inputs.dataset_inputs
    assert (used.dataset.name, used.dataset.digest) == (
        "euclidAB100",
        read_result("run").instance_digest[:32],
    )
