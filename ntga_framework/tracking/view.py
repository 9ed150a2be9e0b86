"""The view of an experiment's runs on which `ntga ui` lands: a row for each setting, the best first."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from ntga_framework.tracking.connection import require_experiment
from ntga_framework.tracking.fields import KIND, PARENT
from ntga_framework.tracking.parent_run import PARENT_KIND

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

_NAME = "ntga"
_RUN_NAME = "attributes.`Run Name`"
_METRICS = ("final_hv", "final_hv_sd", "runs", "infeasible_runs", "score", "final_pfs", "final_seconds")
_MOST_PARAMETERS = 6


def landing_page(client: MlflowClient, uri: str, experiment: str | None) -> str:
    """Saves the view in that experiment, or in the one with the latest run, and returns its address."""
    from mlflow.exceptions import MlflowException

    if experiment is None:
        everywhere = [known.experiment_id for known in client.search_experiments()]
        latest = client.search_runs(everywhere, max_results=1)
        experiment_id = latest[0].info.experiment_id if latest else "0"
    else:
        experiment_id = require_experiment(client, uri, experiment)
    # Without the query, the interface shows its pages for language models.
    page = f"#/experiments/{experiment_id}/runs?workflowType=machine_learning"
    query = f"tags.`{KIND}` = '{PARENT_KIND}'"
    if client.search_runs([experiment_id], query, max_results=1):
        try:  # runs without a parent belong in the table too, but older MLflows cannot ask for them
            client.search_runs([experiment_id], wider := f"tags.`{PARENT}` IS NULL", max_results=1)
            query = wider
        except MlflowException:
            pass
    else:
        query = ""
    view = _view(client.search_runs([experiment_id], query, max_results=200), query)
    try:
        client.set_experiment_tag(experiment_id, f"mlflow.sharedViewState.{_NAME}", json.dumps(view))
    except MlflowException:  # a store that may only be read
        return page
    return f"{page}&viewStateShareKey={_NAME}"


def _view(runs: list[Run], query: str) -> dict[str, object]:
    """In the form that the interface's Share button saves."""
    metrics = [name for name in _METRICS if any(name in run.data.metrics for run in runs)]
    settings = [run.data.params for run in runs if run.data.params]
    # A key that some runs lack follows from a component that differs.
    common = set.intersection(*map(set, settings)) if settings else set()
    differing = sorted(key for key in common if len({params[key] for params in settings}) > 1)
    shown = [key for key in differing if not key.startswith(("instance.", "tracking.", "checkpoint."))]
    columns = [f"metrics.`{name}`" for name in metrics]
    columns += [f"params.`{key}`" for key in shown[:_MOST_PARAMETERS]]
    longest = max((len(run.info.run_name or "") for run in runs), default=20)
    order = "score" if "score" in metrics and "final_hv" not in metrics else "final_hv"
    return {
        "searchFilter": query,
        "orderByKey": f"metrics.`{order}`",
        "orderByAsc": False,
        "selectedColumns": columns,
        "columnOrder": [_RUN_NAME, *columns, "runDateAndNestInfo", "duration"],
        "columnWidths": {**dict.fromkeys(columns, 110), _RUN_NAME: min(110 + 7 * longest, 640)},
    }
