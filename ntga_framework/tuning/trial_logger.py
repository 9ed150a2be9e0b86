"""Sends a study's trials to MLflow, between runs. What a store misses is sent when it is back."""

import statistics
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from ntga_framework.config.tracking import TrackingSettings, locate
from ntga_framework.system.errors import NtgaError
from ntga_framework.system.passwords import redact
from ntga_framework.tracking.trials import log_trial
from ntga_framework.tracking.uploader import Uploader
from ntga_framework.tuning.study import Study
from ntga_framework.tuning.study_file import StudyFile, Trial


class TrialLogger:
    def __init__(
        self, settings: TrackingSettings, name: str, study: Study, stopping: Callable[[], bool]
    ) -> None:
        self._experiment, self._name, self._study, self._stopping = settings.experiment, name, study, stopping
        self._uploader = Uploader(locate(settings.uri)) if settings.enabled else None

    def catch_up(self, study_file: StudyFile) -> NtgaError | None:
        """Logs the complete trials that the store lacks, and returns what prevented that."""
        if self._uploader is None:
            return None
        uri = self._uploader.uri
        place = f"{self._experiment} in {redact(uri)}"
        for trial in study_file.complete:
            if trial.logged_to != place:
                self._uploader.send(self._job(uri, trial))
                if error := self._uploader.wait(self._stopping):
                    return error
                trial.logged_to = place
                study_file.save()
        return None

    def _job(self, uri: str, trial: Trial) -> Callable[[], None]:
        config = self._study.config(trial)
        tags = {
            "mlflow.runName": f"{self._name} trial {trial.number}" + ("" if trial.number else " (preset)"),
            "algo": config.algo,
            "study": self._name,
            "trial": str(trial.number),
        }
        by_instance = defaultdict(list)
        for problem, hypervolume in zip(self._study.request.problems, trial.hypervolumes, strict=True):
            by_instance[f"hv_{problem.name}"].append(hypervolume)
        metrics = {name: statistics.fmean(values) for name, values in by_instance.items()}
        metrics |= {"score": trial.score, "seconds": trial.seconds}
        parameters = config.algorithm | {"budget": config.budget.spec()}
        return partial(log_trial, uri, self._experiment, trial.key, tags, parameters, metrics)
