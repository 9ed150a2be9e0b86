"""What a report knows about one run, and how it finds runs in folders."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ntga_framework.core.budget import Budget
from ntga_framework.core.problem import Bounds
from ntga_framework.pareto.measures import Measures
from ntga_framework.reports.grouping import Settings, flatten
from ntga_framework.storage import run_folder
from ntga_framework.storage.run_folder import run_folders
from ntga_framework.system.errors import InputError


@dataclass(frozen=True, eq=False)
class Run:
    """A finished run. Of another program's run only the source, the name and the front are known."""

    source: str
    settings: Settings
    """The algorithm's, without seed and budget."""
    front: np.ndarray = field(repr=False)
    """Empty if the run found nothing feasible. Here and in `bounds`, a maximised objective is negated."""
    instance: str = ""
    digest: str = ""
    cities: int = 0
    objectives: tuple[str, ...] = ()
    seed: int | None = None
    budget: Budget | None = None
    births: int | None = None
    seconds: float | None = None
    bounds: Bounds | None = None
    measures: Measures | None = None
    history: np.ndarray | None = field(default=None, repr=False)
    """Rows of births, seconds and HV."""
    version: str = ""
    maximise: tuple[str, ...] = ()


@dataclass(frozen=True)
class Unusable:
    """A run that has no finished front."""

    source: str
    reason: str
    instance: str = ""


def find_folders(root: Path) -> list[Path]:
    """The run folders at or below `root`, oldest first."""
    return sorted(run_folders(root), key=lambda folder: (_written(folder), folder))


def _written(folder: Path) -> float:
    try:
        return (folder / run_folder.RESULT).stat().st_mtime
    except OSError:
        return 0.0


def read_run(folder: Path, source: str = "", status: str = "unfinished") -> Run | Unusable:
    """`status` is what to call the run if its folder has no result."""
    source = source or str(folder)
    if not (folder / run_folder.RESULT).is_file():
        return Unusable(source, status)
    try:
        result = run_folder.read_record(folder, tours=False)
        with run_folder.reading(folder / run_folder.RESULT):
            config = {"algo": result.algo, **result.config}
            budget = Budget(**config.pop("budget"))
        if not np.isfinite(result.front.astype(float)).all():
            raise InputError(f"{folder / run_folder.FRONT} holds a cost that is not a finite number.")
    except InputError as error:
        return Unusable(source, f"unreadable: {error}")
    if result.status not in ("finished", "infeasible"):
        return Unusable(source, f"{result.status} after {result.births:,} births", result.instance)
    config.pop("seed", None)
    if "initial" in config:
        config["initial"] = True  # each seed and instance may have a front of its own to start from
    return Run(
        source=source,
        settings=flatten(config),
        front=result.front * result.signs,
        instance=result.instance,
        digest=result.instance_digest,
        cities=len(result.labels),
        objectives=result.objectives,
        seed=result.seed,
        budget=budget,
        births=result.births,
        seconds=result.seconds,
        bounds=Bounds(*(ends * result.signs for ends in result.bounds)),
        measures=result.measures,
        history=np.array([(step.births, step.seconds, step.measures.hv) for step in result.history]),
        version=result.versions.get("ntga_framework", ""),
        maximise=result.maximise,
    )
