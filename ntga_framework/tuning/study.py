"""Scores one point after another on the same instances and seeds."""

import json
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ntga_framework.core.algorithm import Algorithm
from ntga_framework.core.budget import Budget
from ntga_framework.core.engine import Engine, Observer
from ntga_framework.core.problem import Bounds, Problem
from ntga_framework.core.search import Search
from ntga_framework.pareto.measures import hypervolume
from ntga_framework.result.result import Result
from ntga_framework.runs import instances
from ntga_framework.runs.stopping import Stop
from ntga_framework.system.errors import ConfigError
from ntga_framework.system.messages import say
from ntga_framework.system.signals import Stopped
from ntga_framework.tuning.request import Request
from ntga_framework.tuning.sampler import propose
from ntga_framework.tuning.study_file import StudyFile, Trial

_ATTEMPTS = 200


class Study(Observer):
    def __init__(self, request: Request, stop: Stop) -> None:
        self.request, self._stop = request, stop
        loaded: dict[str, Problem] = {}
        self.problems = []
        """One for each of the request's cases."""
        for case in request.cases:
            if (name := json.dumps(case["instance"])) not in loaded:
                loaded[name] = instances.load(case)
            self.problems.append(loaded[name])
        self._preset = self._algorithm(request.preset)
        self._bounds: dict[int, Bounds] = {}
        self._has_compiled = False

    def open(self, folder: Path) -> StudyFile:
        return StudyFile.open(
            folder, self.request.definition([problem.digest() for problem in self.problems])
        )

    def trials(self, study_file: StudyFile, count: int) -> Iterator[Trial]:
        """Completes trials until there are `count` besides the preset, or no point is left to try."""
        if not study_file.trials:
            study_file.trials.append(Trial(0, self.request.preset_point(), self.request.preset_point()))
        while len(study_file.complete) <= count:
            if len(study_file.complete) == len(study_file.trials) and not self._add_trial(study_file):
                return
            trial = study_file.trials[-1]
            algorithm = self._algorithm(self.config(trial))
            for case in range(len(trial.hypervolumes), len(self.problems)):
                result = self._run(case, algorithm)
                points = self._common_bounds(case).normalise(result.front.astype(float))
                trial.hypervolumes.append(hypervolume(points, np.ones(points.shape[1])))
                trial.seconds += result.seconds
                study_file.save()
            yield trial

    def config(self, trial: Trial) -> dict[str, Any]:
        return self.request.config(trial.point if trial.number else {})[0]

    def on_compile(self, engine: Engine) -> None:
        if not self._has_compiled:
            say("Compiling kernels. Later studies find them on disk.")
        self._has_compiled = True

    def _add_trial(self, study_file: StudyFile) -> bool:
        refusal = None
        for attempt in range(_ATTEMPTS):
            self._heed_stop()
            point = propose(self.request.space, study_file, attempt)
            try:
                config, changes = self.request.config(point)
                self._algorithm(config)
            except ConfigError as error:
                refusal = error
                if point not in study_file.refused:
                    study_file.refused.append(point)
            else:
                if all(changes != trial.changes for trial in study_file.trials):
                    study_file.trials.append(Trial(len(study_file.trials), point, changes))
                    return True
        if refusal and len(study_file.trials) == 1:
            raise ConfigError(f"No point of the space can be run. {refusal}")
        return False

    def _algorithm(self, config: dict[str, Any]) -> Algorithm:
        algorithm = Algorithm.from_spec(config)
        for problem in self.problems:
            algorithm.check(problem)
        return algorithm

    def _run(self, case: int, algorithm: Algorithm, budget: Budget | None = None) -> Result:
        search = Search(self.problems[case], algorithm, self.request.cases[case]["seed"])
        budget = budget or Budget(**self.request.preset["budget"])
        stop = Stop(self._stop.requested)
        result = stop.run(Engine(search, budget, [stop, self]))
        if result.status != "finished":
            self._heed_stop()
        return result

    def _common_bounds(self, case: int) -> Bounds:
        """The preset's. Where bounds come from the first population, each trial's own would differ."""
        if case not in self._bounds:
            self._bounds[case] = self._run(case, self._preset, Budget(births=1)).bounds
        return self._bounds[case]

    def _heed_stop(self) -> None:
        if self._stop.requested():
            raise Stopped(self._stop.signal or signal.SIGINT)
