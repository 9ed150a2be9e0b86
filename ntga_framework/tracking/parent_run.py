"""The run that holds the seeds of one setting and instance, with their means, spreads and number.

The workers of a sweep share no lock, as they may be on several machines. Each sets right whatever it finds
wrong, and looks again, so the last to finish leaves the parent as its children say.
"""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ntga_framework.tracking import fields
from ntga_framework.tracking.connection import add_dataset, search
from ntga_framework.tracking.fields import KIND, NAME, PARENT, SETTING

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

PARENT_KIND = "setting"
_LABEL, _UPDATED = "ntga.label", "ntga.updated"
_SHARED_TAGS = ("algo", "instance", "version", SETTING, *fields.SOURCE_TAGS)
_ROUNDS = 5


def find(client: MlflowClient, experiment_id: str, setting: str) -> str | None:
    query = f"{fields.tagged(SETTING, setting)} and tags.`{KIND}` = '{PARENT_KIND}'"
    return min((run.info.run_id for run in client.search_runs([experiment_id], query)), default=None)


def update(
    client: MlflowClient,
    experiment_id: str,
    setting: str,
    progress: Callable[[int], None],
    label: str = "",
    wanted: bool = False,
) -> None:
    """Makes the parent agree with the setting's runs. A single seed gets one only if it is `wanted`."""
    for _ in range(_ROUNDS):
        runs = list(search(client, experiment_id, fields.tagged(SETTING, setting), progress))
        seeds = [run for run in runs if run.data.tags.get(KIND) == "search"]
        parents = [run for run in runs if run.data.tags.get(KIND) == PARENT_KIND]
        parents.sort(key=lambda run: run.info.run_id)
        if not parents and seeds and (wanted or len({run.data.tags.get("seed") for run in seeds}) > 1):
            parents = [_create(client, seeds[0], label)]
        spare = parents[1:] if seeds else parents
        for run in spare:
            client.delete_run(run.info.run_id)
        if not (seeds and parents):
            return
        changed = _measure(client, parents[0], seeds, label)
        for run in seeds:
            if run.data.tags.get(PARENT) != parents[0].info.run_id:
                progress(0)
                client.set_tag(run.info.run_id, PARENT, parents[0].info.run_id)
                changed = True
        if not changed:
            return


def summary(seeds: Sequence[Run]) -> dict[str, float]:
    """Over the finished runs, which are given oldest first. Of those with one seed, the last counts."""
    done = {run.data.tags.get("seed"): run.data.metrics for run in seeds if run.info.status == "FINISHED"}
    found = {"runs": float(len(done))}
    if infeasible := sum(metrics.get("final_pfs") == 0 for metrics in done.values()):
        found["infeasible_runs"] = infeasible
    for name in {name for metrics in done.values() for name in metrics if name.startswith("final_")}:
        values = [metrics[name] for metrics in done.values() if math.isfinite(metrics.get(name, math.nan))]
        if values:
            found[name] = statistics.mean(values)
        if len(values) > 1:
            found[f"{name}_sd"] = statistics.stdev(values)
    return found


def _create(client: MlflowClient, first: Run, label: str) -> Run:
    shared = {name: value for name, value in first.data.tags.items() if name in _SHARED_TAGS}
    label = label or first.info.run_name.rpartition(" seed ")[0]
    tags = shared | {KIND: PARENT_KIND, NAME: label, _LABEL: label}
    return client.create_run(first.info.experiment_id, first.info.start_time, tags)


def _measure(client: MlflowClient, parent: Run, seeds: Sequence[Run], label: str) -> bool:
    """Writes what the parent lacks, and says whether there was any."""
    from mlflow.entities import Metric, Param, RunTag

    run_id, had, wanted = parent.info.run_id, parent.data.metrics, summary(seeds)
    # MLflow cannot take a metric back, and shows the one with the latest time.
    wanted |= {
        name: math.nan for name, value in had.items() if name not in wanted and _is_summary(name, value)
    }
    stamp = max(int(time.time() * 1000), int(parent.data.tags.get(_UPDATED, 0)) + 1)
    metrics = [
        Metric(name, value, stamp, 0)
        for name, value in wanted.items()
        if not math.isclose(had.get(name, math.nan), value, rel_tol=1e-12)
    ]
    renamed = len(label) > len(parent.data.tags.get(_LABEL, ""))  # a widened sweep has more keys to tell by
    ended = max(run.info.end_time or run.info.start_time for run in seeds)
    if not (metrics or renamed) and parent.info.end_time == ended:
        return False
    if not parent.data.params:
        own = (Param(name, value) for name, value in seeds[0].data.params.items() if name != "seed")
        client.log_batch(run_id, params=list(own))
    if not (parent.inputs and parent.inputs.dataset_inputs):
        for used in seeds[0].inputs.dataset_inputs:
            add_dataset(client, run_id, used.dataset)
    names = [RunTag(NAME, label), RunTag(_LABEL, label)] * renamed
    client.log_batch(run_id, metrics, tags=[*names, RunTag(_UPDATED, str(stamp))])
    client.set_terminated(run_id, "FINISHED", ended)
    return True


def _is_summary(name: str, value: float) -> bool:
    return (name.startswith("final_") or name == "infeasible_runs") and not math.isnan(value)
