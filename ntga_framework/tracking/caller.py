"""Where a Python program that uses MLflow itself has its own runs go."""

import dataclasses
import os
import sys
from urllib.parse import unquote

from ntga_framework.config.tracking import SQLITE, TrackingSettings, locate
from ntga_framework.system.errors import ConfigError
from ntga_framework.system.passwords import redact
from ntga_framework.tracking.description import git_commit
from ntga_framework.tracking.link import Link


def destination(settings: TrackingSettings) -> tuple[str, Link]:
    """The store and a new link. What `settings` leave open is the caller's: store, experiment and parent."""
    mlflow = sys.modules.get("mlflow")
    active = mlflow.active_run() if mlflow else None
    experiment_id = active.info.experiment_id if active else os.environ.get("MLFLOW_EXPERIMENT_ID", "")
    theirs = None
    if mlflow and experiment_id:  # they may be in MLflow's default store, which no variable names
        theirs = mlflow.get_tracking_uri()
        theirs = unquote(theirs) if theirs.startswith(SQLITE) else theirs
    store = locate(settings.uri or theirs)
    link = Link(redact(store), settings.experiment, source=(sys.argv or [""])[0], commit=git_commit())
    try:
        if settings.names_experiment or store != locate(theirs):
            return store, link
    except ConfigError:
        return store, link
    name = os.environ.get("MLFLOW_EXPERIMENT_NAME") or settings.experiment
    parent = active.info.run_id if active else ""
    return store, dataclasses.replace(link, experiment=name, experiment_id=experiment_id, parent=parent)
