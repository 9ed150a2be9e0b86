"""Asks Optuna for the next point, having told it the earlier ones."""

from types import ModuleType

from ntga_framework.system.errors import NtgaError
from ntga_framework.tuning.space import Choices, Point, Space, Span
from ntga_framework.tuning.study_file import StudyFile


def import_optuna() -> ModuleType:
    try:
        import optuna
    except ImportError:
        raise NtgaError(
            "ntga tune needs Optuna. Install the tune extra (pip install '.[tune]' in the project's "
            "folder), or: pip install optuna"
        ) from None
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    return optuna


def propose(space: Space, study_file: StudyFile, attempt: int) -> Point:
    """Depends on the study's file alone, so a resumed study goes the way of an unbroken one.

    The first attempt is TPE's. Later ones, made because it repeated itself, are random.
    """
    optuna = import_optuna()
    distributions = {key: _distribution(optuna, values) for key, values in space.items()}
    seed = 1000 * (len(study_file.trials) + len(study_file.refused)) + attempt
    sampler = (optuna.samplers.RandomSampler if attempt else optuna.samplers.TPESampler)(seed=seed)
    study = optuna.create_study(direction="maximize", sampler=sampler)
    known: list[tuple[Point, float | None]] = [(t.point, t.score) for t in study_file.complete if t.point]
    for point, score in [] if attempt else known + [(point, None) for point in study_file.refused]:
        study.enqueue_trial(point)
        study.tell(study.ask(distributions), score, optuna.trial.TrialState.PRUNED if score is None else None)
    return {key: _rounded(value, space[key]) for key, value in study.ask(distributions).params.items()}


def _distribution(optuna: ModuleType, values: Choices | Span) -> object:
    if isinstance(values, Choices):
        return optuna.distributions.CategoricalDistribution(values.values)
    if isinstance(values.low, int):
        return optuna.distributions.IntDistribution(values.low, values.high, values.log, values.step)
    return optuna.distributions.FloatDistribution(values.low, values.high, values.log)


def _rounded(value: float, values: Choices | Span) -> object:
    """To the digits that are worth writing in the winner's file."""
    if isinstance(values, Choices) or isinstance(value, int):
        return value
    short = float(f"{value:.3g}")
    return short if values.holds(short) and abs(short - value) < (values.high - values.low) / 100 else value
