"""`ntga tune`: searches a preset's parameters and components, and writes the best as a new preset."""

import argparse
import dataclasses
from pathlib import Path

from ntga_framework.runs.stopping import Stop
from ntga_framework.storage import placement
from ntga_framework.system.errors import require_range
from ntga_framework.system.messages import count, duration, say, warn
from ntga_framework.system.signals import Stopped
from ntga_framework.tuning import best_preset
from ntga_framework.tuning.request import Request
from ntga_framework.tuning.sampler import import_optuna
from ntga_framework.tuning.study import Study
from ntga_framework.tuning.study_file import StudyFile, Trial
from ntga_framework.tuning.trial_logger import TrialLogger

_HELP = """\
Every trial runs on each instance and seed, and scores its mean hypervolume. Any other key with several
values is searched; with none, the usual ones are. The same command resumes a study or extends it.

  ntga tune algo=sntga instance=euclidAB100,euclidCD100 'seed=range(3)' budget.births=500000
  ntga tune algo=sntga budget.seconds=1 crossover=ox,pmx,erx 'crossover.rate=interval(0.2,1)' \\
      'mutation.rate=tag(log,interval(0.001,0.5))' 'selection.tournament=range(2,50)' --name mine
"""


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ntga tune", description=_HELP, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUES")
    parser.add_argument("--trials", type=int, default=30, help="in all, besides the preset (default: 30)")
    parser.add_argument("--name", help="of the study and of conf/algo/NAME.yaml (default: ALGO_tuned)")
    arguments = parser.parse_intermixed_args(argv)
    require_range("--trials", arguments.trials, 1)
    import_optuna()
    request, stop = Request(arguments.overrides), Stop()
    name = f"{request.preset.algo}_tuned" if arguments.name is None else arguments.name
    file, folder = best_preset.algo_file(name), placement.OUTPUTS / "tuning" / name
    settings = request.preset.tracking
    if "tracking.experiment" not in request.held:
        settings = dataclasses.replace(settings, experiment=f"tune-{name}")
    study = Study(request, stop)
    with placement.locked(folder), stop.listening():
        study_file = study.open(folder)
        best_preset.require_free(file, study_file)
        _introduce(study, study_file, folder)
        trial_logger = TrialLogger(settings, name, study, stop.requested)
        try:
            for trial in study.trials(study_file, arguments.trials):
                say(_describe(trial, study_file))
                trial_logger.catch_up(study_file)
        except Stopped as stopped:
            say(f"Stopped after {count(len(study_file.complete[1:]), 'trial')}. The same command carries on.")
            return 128 + stopped.signal
        _conclude(study, study_file, file, arguments.trials)
        if error := trial_logger.catch_up(study_file):
            warn(f"{error} The trials are on disk; the same command uploads them later.")
        elif settings.enabled:
            say(f"The trials are in the MLflow experiment '{settings.experiment}'.")
    return 0


def _introduce(study: Study, study_file: StudyFile, folder: Path) -> None:
    runs = count(len(study.request.problems), "run")
    say(f"Tuning {study.request.preset.algo} in {folder}, with {runs} a trial:")
    for key, values in study.request.space.items():
        say(f"  {key}: {values}")
    if study_file.trials:
        say(f"Resuming after {count(len(study_file.complete[1:]), 'trial')}.")


def _describe(trial: Trial, study_file: StudyFile) -> str:
    what = _as_overrides(trial) if trial.number else "the preset"
    mark = "*" if trial is study_file.best else " "
    return f"Trial {trial.number:<3} HV {trial.score:.5f}{mark} {duration(trial.seconds):>7}  {what}"


def _as_overrides(trial: Trial) -> str:
    return " ".join(f"{key}={value}" for key, value in trial.changes.items())


def _conclude(study: Study, study_file: StudyFile, file: Path, wanted: int) -> None:
    best, preset, tried = study_file.best, study_file.trials[0], len(study_file.complete) - 1
    if tried < wanted:
        say("No point is left to try.")
    if study_file.refused:
        say(f"Left out {count(len(study_file.refused), 'point')} whose components do not fit together.")
    names = ", ".join(dict.fromkeys(problem.name for problem in study.request.problems))
    outcome = (
        f"{study.request.preset.algo} tuned on {names} at {study.request.preset.limits}: "
        f"mean HV {best.score:.5f}, from {preset.score:.5f}."
    )
    best_preset.write(file, study.config(best).algorithm, outcome, study_file)
    say(outcome)
    say(f"Trial {best.number} won: {_as_overrides(best)}" if best.number else "No trial beat the preset.")
    say(f"Wrote {file}. Try it on other instances and seeds with: ntga algo={file.stem}")
