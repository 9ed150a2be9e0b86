"""The measures of each run, taken alike for all the runs of an instance."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ntga_framework.pareto.measures import measure
from ntga_framework.reports import indicators
from ntga_framework.reports.purity import purities
from ntga_framework.reports.run import Run
from ntga_framework.reports.study import Instance, Study
from ntga_framework.reports.table import Column, Number


class Measure(NamedTuple):
    key: str
    title: str
    style: str
    maximise: bool

    @property
    def column(self) -> Column:
        return Column(self.title, self.style)

    @property
    def sign(self) -> int:
        """The factor that makes more better."""
        return 1 if self.maximise else -1


COST = Measure("cost", "Cost", ",.8g", False)
VALUE = Measure("value", "Value", ",.8g", True)
SINGLE = (COST, VALUE)
"""The one objective of an instance, minimised or maximised."""
ED = Measure("ed", "ED", ".5f", False)
HV = Measure("hv", "HV", ".5f", True)
PFS = Measure("pfs", "PFS", ",.1f", True)
SPACING = Measure("spacing", "Spacing", ".5f", False)
RNI = Measure("rni", "RNI", ".6f", True)
SECONDS = Measure("seconds", "Seconds", ",.2f", False)
PAPER = (ED, HV, PFS, SPACING, RNI)
REFERENCE = (
    Measure("hv_ratio", "HV ratio", ".6f", True),
    Measure("coverage", "Coverage", ".4f", True),
    Measure("igd_plus", "IGD+", ".6f", False),
    Measure("epsilon", "Epsilon", ".6f", False),
)


def score(run: Run, instance: Instance) -> dict[str, float]:
    """By key, the measures that are known for this run and that mean something on this instance."""
    bounds, reference = instance.bounds, instance.reference
    points = bounds.normalise(run.front)
    measures = run.measures if run.measures and instance.fixed else measure(points, run.births or 1)
    found: dict[str, float | None] = {**measures._asdict(), "rni": measures.rni if run.births else None}
    if len(instance.objectives) == 1:
        best = float(run.front[0, 0] * instance.signs[0]) if len(points) else None
        found = {(VALUE if instance.maximise else COST).key: best, "hv": measures.hv}
    if not len(points):  # it scores nought where there is such a score, and has no distances
        found |= {"ed": None, "spacing": None}
        if reference is not None:
            found |= {"hv_ratio": 0 * indicators.hv_ratio(reference, reference), "coverage": 0.0}
    elif reference is not None:
        target = bounds.normalise(reference)
        found["hv_ratio"] = indicators.hv_ratio(run.front, reference)
        found["coverage"] = indicators.coverage(run.front, reference)
        found["igd_plus"] = indicators.igd_plus(points, target)
        found["epsilon"] = indicators.epsilon(points, target)
    found["seconds"] = run.seconds
    return {key: value for key, value in found.items() if value is not None and not math.isnan(value)}


def summary(values: Iterable[float]) -> Number | None:
    """The mean and the sample standard deviation, which one value does not have."""
    array = np.sort(np.fromiter(values, float))  # sorted, so that equal samples tie exactly
    if len(array) == 0:
        return None
    if array[0] == array[-1]:
        return Number(float(array[0]), 0.0 if len(array) > 1 else None)
    return Number(float(array.mean()), float(array.std(ddof=1)))


class Scores:
    """The measures of a whole study, each taken once."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.of_run = {
            run: score(run, instance)
            for instance in study.instances
            for runs in instance.runs.values()
            for run in runs
        }

    def values(self, instance: Instance, method: str, measure: Measure) -> list[float]:
        scores = (self.of_run[run] for run in instance.runs.get(method, ()))
        return [found[measure.key] for found in scores if measure.key in found]

    def summary(self, instance: Instance, method: str, measure: Measure) -> Number | None:
        return summary(self.values(instance, method, measure))

    def means(self, measure: Measure, methods: Iterable[str], among: Iterable[Instance]) -> np.ndarray:
        """A column per method, and a row for each of these instances on which they all have the measure."""
        names = list(methods)
        rows = ([self.summary(instance, method, measure) for method in names] for instance in among)
        return np.array([[c.value for c in row if c] for row in rows if all(row)]).reshape(-1, len(names))

    def known(self, measures: Iterable[Measure]) -> list[Measure]:
        """Those of the measures that some run has."""
        return [m for m in measures if any(m.key in found for found in self.of_run.values())]

    def methods_with(self, measure: Measure) -> list[str]:
        instances = self.study.instances
        return [m for m in self.study.methods if any(self.values(i, m, measure) for i in instances)]

    @cached_property
    def purity(self) -> dict[tuple[str, str, str], Number | None]:
        """By instance, method and rival, over the pairs of their runs."""
        return {
            (instance.name, *pair): summary(values)
            for instance in self.study.instances
            if len(instance.objectives) > 1 and (fronts := instance.fronts())
            for pair, values in purities(fronts).items()
        }
