"""Chooses the figures that suit an instance, and gives each its caption."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ntga_framework.plots.attainment import attainment_figure, parallel_figure
from ntga_framework.plots.boxes import box_figure
from ntga_framework.plots.differences import difference_figure
from ntga_framework.plots.progress import progress_figure
from ntga_framework.reports import caveats
from ntga_framework.reports.run import Run
from ntga_framework.reports.scores import HV, PAPER, REFERENCE, SECONDS, SINGLE, Scores
from ntga_framework.reports.study import Instance

_MOST_PAIRED = 4
"""The most objectives whose pairs fit one figure."""

_MOST_PANELS = 12
_BOX = "A box spans the quartiles and its whiskers the extremes."
_BAND = "The line is the median of the runs and the band spans the 10th to the 90th percentile."


class Drawing(NamedTuple):
    name: str
    caption: str
    figure: Figure


def overview(scores: Scores) -> Drawing:
    """What the verdict on several instances rests on."""
    instances = scores.study.instances
    values = {
        f"HV on {instance.name}": {method: scores.values(instance, method, HV) for method in instance.runs}
        for instance in instances[:_MOST_PANELS]
    }
    which = f"the first {_MOST_PANELS} instances" if len(instances) > _MOST_PANELS else "each instance"
    figure = box_figure(values, _pens(scores), "")
    return Drawing("hv", f"The HV of the runs on {which}, a dot each. More is better. {_BOX}", figure)


def drawings(scores: Scores, instance: Instance, pairs: Sequence[tuple[str, str]] = ()) -> Iterator[Drawing]:
    """One at a time, to spare memory. Without `pairs`, differences are of the two methods best by HV."""
    pens, name = _pens(scores), instance.name
    failures = caveats.infeasible(instance)
    for drawing in _of_fronts(scores, instance, pairs) if instance.fronts() else ():
        omitted = f" Not drawn, as they found nothing feasible: {failures}." * bool(failures)
        yield drawing._replace(caption=drawing.caption + omitted)

    histories = {
        method: [_history(run, instance, scores.of_run[run][HV.key]) for run in runs]
        for method, runs in instance.runs.items()
        if runs[0].history is not None
    }
    caption = f"HV against births and against seconds on {name}. {_BAND}"
    if not instance.fixed:
        caption += " Runs had bounds of their own, so each curve is scaled to end at its HV in the tables."
    yield Drawing("progress", caption, progress_figure(histories, pens, name))

    caption = f"The runs on {name}, a dot each. {_BOX}"
    own = (*SINGLE, SECONDS) if len(instance.objectives) == 1 else (*PAPER, SECONDS)
    for kind, measures in (("boxes", own), ("reference_boxes", REFERENCE)):
        values = {
            measure.title: {m: found for m in pens if (found := scores.values(instance, m, measure))}
            for measure in measures
        }
        if known := {title: found for title, found in values.items() if found}:
            yield Drawing(kind, caption, box_figure(known, pens, name))


def _of_fronts(scores: Scores, instance: Instance, pairs: Sequence[tuple[str, str]]) -> Iterator[Drawing]:
    fronts = {method: [front.astype(float) for front in runs] for method, runs in instance.fronts().items()}
    pens, name, objectives, signs = _pens(scores), instance.name, instance.objectives, instance.signs
    if 2 <= len(objectives) <= _MOST_PAIRED:
        reference = None if instance.reference is None else instance.reference.astype(float)
        caption = (
            f"Attainment on {name}{', for each pair of objectives' * (len(objectives) > 2)}. Half of a "
            "method's runs reach its line, a tenth the near edge of its band and nine tenths the far edge."
        )
        yield Drawing(
            "attainment", caption, attainment_figure(fronts, pens, objectives, name, reference, signs)
        )
    elif len(objectives) > _MOST_PAIRED:
        typical = {}
        for method in fronts:
            runs = [run for run in instance.runs[method] if len(run.front)]
            runs.sort(key=lambda run: scores.of_run[run][HV.key])
            typical[method] = runs[len(runs) // 2].front.astype(float) * signs
        caption = (
            f"The front of each method's median run by HV on {name}: a line for each of up to 200 points."
        )
        yield Drawing("fronts", caption, parallel_figure(typical, pens, objectives, name))

    best = sorted(fronts, key=lambda method: -np.mean(scores.values(instance, method, HV)))
    for a, b in (pairs or list(pairwise(best[:2]))) if len(objectives) == 2 else ():
        if a in fronts and b in fronts:
            caption = (
                f"Attainment differences on {name}: blue where more runs of {a} reach a point, orange where "
                f"more of {b} do. The right panel measures from the median of both, along the diagonal."
            )
            figure = difference_figure((a, b), (fronts[a], fronts[b]), objectives, name, signs)
            yield Drawing(f"difference_{a}_vs_{b}", caption, figure)


def _pens(scores: Scores) -> dict[str, int]:
    return {method: place for place, method in enumerate(scores.study.methods)}


def _history(run: Run, instance: Instance, hv: float) -> np.ndarray:
    assert run.history is not None
    last = run.history[-1, 2]
    return run.history if instance.fixed or last <= 0 else run.history * [1, 1, hv / last]
