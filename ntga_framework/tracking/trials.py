"""One MLflow run for each trial of a tuning study."""

from collections.abc import Mapping

from ntga_framework import __version__
from ntga_framework.tracking import fields
from ntga_framework.tracking.connection import connect, ensure_experiment


def log_trial(
    uri: str,
    experiment: str,
    key: str,
    tags: Mapping[str, str],
    config: Mapping[str, object],
    metrics: Mapping[str, float],
) -> None:
    """Logs the trial unless the run with this key is there and complete."""
    from mlflow.entities import Metric, Param

    client = connect(uri)
    experiment_id = ensure_experiment(client, uri, experiment)
    tags = {**tags, "version": __version__, fields.KIND: "trial", fields.KEY: key}
    found = client.search_runs([experiment_id], fields.tagged(fields.KEY, key))
    run = (found[0] if found else client.create_run(experiment_id, tags=tags)).info
    if run.status != "FINISHED":
        params = [Param(*pair) for pair in fields.parameters(config).items()]
        points = [Metric(fields.key(name), value, run.start_time, 0) for name, value in metrics.items()]
        client.log_batch(run.run_id, points, params)
        client.set_terminated(run.run_id)
