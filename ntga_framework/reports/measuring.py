"""Scores front files against a problem, without a study."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ntga_framework.core.problem import Bounds, Problem, signs_of
from ntga_framework.files.shapes.front import Points
from ntga_framework.reports.front_file import read_front
from ntga_framework.reports.run import Run
from ntga_framework.reports.scores import PAPER, PFS, REFERENCE, SINGLE, score
from ntga_framework.reports.study import Instance
from ntga_framework.reports.table import Cell, Column, Table, number


def measure_files(
    problem: Problem, paths: Sequence[Path], reference: Path | None = None, births: int | None = None
) -> tuple[Table, list[str]]:
    """A row for each file, and remarks on how the files were read."""
    signs = signs_of(problem.objectives, problem.maximise)
    bounds = problem.bounds and Bounds(*((ends + problem.origin()) * signs for ends in problem.bounds))
    earlier: list[Points] = []
    read = {
        path: read_front(path, problem.objectives, bounds, signs, earlier)
        for path in [*paths, *filter(None, [reference])]
    }
    remarks = [remark for _, remark in read.values() if remark]
    if bounds is None:
        points = np.vstack([front for front, _ in read.values()]).astype(float)
        margin = np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1.0) / 10
        bounds = Bounds(points.min(axis=0), points.max(axis=0) + margin)
        remarks.append(
            f"{problem.name} has no fixed bounds, so these fronts are measured within their own range. "
            "The measures compare them with one another and with nothing else."
        )
    instance = Instance(
        problem.name, problem.objectives, bounds, problem.bounds is not None, maximise=problem.maximise
    )
    instance.reference = read[reference][0] if reference else None
    scores = [score(Run(str(path), {}, read[path][0], births=births), instance) for path in paths]
    measures = [
        m._replace(style="d") if m is PFS else m for m in (*SINGLE, *PAPER, *REFERENCE) if m.key in scores[0]
    ]
    measures = [m._replace(style=".6f") if m.style == ".5f" else m for m in measures]
    rows: list[list[Cell]] = [
        [str(path), *(number(found.get(measure.key)) for measure in measures)]
        for path, found in zip(paths, scores, strict=True)
    ]
    columns = [Column("Front"), *(measure.column for measure in measures)]
    return Table("measures", f"Fronts of {problem.name}", "", columns, rows), remarks
