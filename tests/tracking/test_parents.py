import json
import math
import statistics
from pathlib import Path

import pytest

from ntga_framework.config.tracking import locate
from ntga_framework.tracking import parent_run
from ntga_framework.tracking.view import landing_page

SMALL = ("instance=euclid", "instance.cities=20", "population=20", "budget.births=400")


def parents(store):
    return {parent.info.run_name: parent for parent in store().runs(kind="setting")}


def children(store, parent):
    return [run for run in store().runs() if run.data.tags.get("mlflow.parentRunId") == parent.info.run_id]


def test_a_widened_sweep_keeps_each_setting_s_mean_spread_and_count(ntga, store):
    ntga("-m", "crossover.rate=0.3", "seed=0,1", "instance.name=town", *SMALL)
    assert list(parents(store)) == ["sntga town"]
    ntga("-m", "crossover.rate=0.3,0.9", "seed=0,1,2", "instance.name=town", *SMALL)
    results = [json.loads(path.read_text()) for path in Path("outputs/sweeps").rglob("result.json")]
    assert len(parents(store)) == 2
    for rate in (0.3, 0.9):
        parent = parents(store)[f"sntga town crossover.rate={rate}"]
        hv = [each["measures"]["hv"] for each in results if each["config"]["crossover"]["rate"] == rate]
        assert [parent.data.metrics[key] for key in ("final_hv", "final_hv_sd", "runs")] == pytest.approx(
            [statistics.mean(hv), statistics.stdev(hv), 3]
        )
        assert parent.data.params["crossover.rate"] == str(rate) and "seed" not in parent.data.params
        names = {run.info.run_name for run in children(store, parent)}
        assert len(names) == 3 and f"sntga town crossover.rate={rate} seed 2" in names
        [used] = parent.inputs.dataset_inputs
        assert (used.dataset.name, used.dataset.digest) == ("town", results[0]["instance_digest"][:32])

    client = store().client
    experiment = client.get_experiment_by_name("ntga").experiment_id
    assert f"/{experiment}/runs?" in landing_page(client, locate(None), None)
    view = json.loads(client.get_experiment(experiment).tags["mlflow.sharedViewState.ntga"])
    assert {"metrics.`final_hv_sd`", "params.`crossover.rate`"} <= set(view["selectedColumns"])
    shown = client.search_runs([experiment], view["searchFilter"], order_by=[view["orderByKey"]])
    assert {run.info.run_name for run in shown} == set(parents(store))


def test_a_seed_counts_once_and_leaves_its_parent_when_its_budget_changes(ntga, store):
    ntga(*SMALL, "hydra.run.dir=first")
    ntga(*SMALL, "hydra.run.dir=again")
    assert parents(store) == {}
    ntga(*SMALL, "seed=1", "hydra.run.dir=second")
    [parent] = parents(store).values()
    assert (parent.data.metrics["runs"], len(children(store, parent))) == (2, 3)
    ntga("resume", "second", "budget.births=800")
    [parent] = parents(store).values()
    hv = json.loads(Path("first/result.json").read_text())["measures"]["hv"]
    assert (parent.data.metrics["runs"], parent.data.metrics["final_hv"]) == (1, hv)
    assert math.isnan(parent.data.metrics["final_hv_sd"])
    assert [run.data.tags["seed"] for run in children(store, parent)] == ["0", "0"]


def test_the_parents_of_racing_workers_become_one(store):
    client, setting = store().client, {"ntga.setting": "ab"}
    for seed, (status, hv, points) in enumerate([("FINISHED", 0.6, 5), ("FINISHED", 0, 0), ("KILLED", 1, 9)]):
        own = client.create_run("0", tags=setting | {"ntga.kind": "setting"}).info.run_id
        tags = setting | {"ntga.kind": "search", "seed": str(seed), "mlflow.parentRunId": own}
        run_id = client.create_run("0", tags=tags).info.run_id
        client.log_metric(run_id, "final_hv", hv)
        client.log_metric(run_id, "final_pfs", points)
        client.set_terminated(run_id, status)
    parent_run.update(client, "0", "ab", lambda _: None)
    [parent] = store().runs("Default", "setting")
    assert {run.data.tags["mlflow.parentRunId"] for run in store().runs("Default")} == {parent.info.run_id}
    assert [parent.data.metrics[key] for key in ("runs", "infeasible_runs", "final_hv")] == [2, 1, 0.3]
