"""The paper's conclusions, each as a test on a study's runs."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ntga_framework.reports.scores import ED, HV, PFS, RNI, SPACING, Measure, Scores
from ntga_framework.reports.significance import ALPHA, signed_rank
from ntga_framework.reports.table import Cell, Column, Table

METHODS = ("nsga2", "ntga", "ntga_published", "sntga", "cntga", "moea_nsm")
PAIRS = (("sntga", "cntga"), ("sntga", "moea_nsm"), ("cntga", "moea_nsm"))
_FIVE = tuple(method for method in METHODS if method != "ntga")
_NEW = ("sntga", "cntga")

Finding = tuple[str, bool | None]
"""What was found, and whether the conclusion holds. None if there are too few runs to tell."""


def conclusions(scores: Scores) -> Table:
    words = {True: "yes", False: "no", None: "too few runs"}
    rows: list[list[Cell]] = [[claim, found, words[holds]] for claim, (found, holds) in _claims(scores)]
    note = (
        "The paper's NTGA is ntga_published. Each p is of a two-sided signed-rank test across instances, "
        f"uncorrected as in the paper, at the level {ALPHA}."
    )
    return Table(
        "conclusions", "Conclusions", note, [Column(t) for t in ("The paper", "Here", "Holds")], rows
    )


def _claims(scores: Scores) -> Iterator[tuple[str, Finding]]:
    older = [(new, old) for new in _NEW for old in ("ntga_published", "nsga2")]
    yield "sNTGA and cNTGA have more HV than NTGA and NSGA-II", _all(_better(scores, HV, *p) for p in older)
    yield "MOEA/NSM has the best HV on most instances (9 of 11)", _best(scores, HV, ["moea_nsm"], 0.5)
    yield "MOEA/NSM has significantly more HV than sNTGA", _better(scores, HV, "moea_nsm", "sntga")
    yield "sNTGA has significantly more HV than cNTGA", _better(scores, HV, *_NEW)
    yield "MOEA/NSM is better than sNTGA and cNTGA in the centre of the front", _centre(scores)
    yield "sNTGA or cNTGA has the best RNI on every instance", _best(scores, RNI, _NEW, 1)
    yield "sNTGA and cNTGA find at least twice as many points as any other", _points(scores)
    for measure in (PFS, RNI, SPACING):
        finding = _all(_better(scores, measure, new, "moea_nsm") for new in _NEW)
        yield f"sNTGA and cNTGA are significantly better than MOEA/NSM in {measure.title}", finding
    yield "NSGA-II or NTGA has the best ED on every instance", _best(scores, ED, _FIVE[:2], 1)
    yield "NSGA-II has the best Spacing on most instances (6 of 11)", _best(scores, SPACING, ["nsga2"], 0.5)
    for new in _NEW:
        yield f"{new[0]}NTGA and MOEA/NSM do not differ in ED", _alike(scores, ED, new, "moea_nsm")
    for measure in (ED, RNI, SPACING):
        yield f"sNTGA and cNTGA do not differ in {measure.title}", _alike(scores, measure, *_NEW)
    yield "cNTGA is purer than sNTGA on every instance", _purer(scores, "cntga", "sntga", "", 1)
    yield (
        "MOEA/NSM is purer than sNTGA on most instances (8 of 11)",
        _purer(scores, "moea_nsm", "sntga", "", 0.5),
    )
    yield "cNTGA is purer than MOEA/NSM at 500 cities", _purer(scores, "cntga", "moea_nsm", "500", 1)
    yield "MOEA/NSM is purer than cNTGA at 300 cities", _purer(scores, "moea_nsm", "cntga", "300", 1)


def _share(wins: Sequence[bool], needed: float) -> Finding:
    """`needed` is 1 for every instance, or the share that must be passed."""
    holds = all(wins) if needed == 1 else sum(wins) > needed * len(wins)
    return f"on {sum(wins)} of {len(wins)}", holds if wins else None


def _best(scores: Scores, measure: Measure, methods: Sequence[str], needed: float) -> Finding:
    means = measure.sign * scores.means(measure, _FIVE, scores.study.instances)
    return _share([_FIVE[place] in methods for place in means.argmax(axis=1)], needed)


def _test(scores: Scores, measure: Measure, a: str, b: str) -> tuple[str, float, float]:
    means = measure.sign * scores.means(measure, (a, b), scores.study.instances)
    outcome, wins = signed_rank(*means.T), int((means[:, 0] > means[:, 1]).sum())
    found = f"{a} beats {b} on {wins} of {len(means)}" + f", p = {outcome.p:.2g}" * (outcome.p >= 0)
    return found, outcome.p, outcome.effect


def _better(scores: Scores, measure: Measure, a: str, b: str) -> Finding:
    found, p, effect = _test(scores, measure, a, b)
    return found, None if math.isnan(p) else p <= ALPHA and effect > 0.5


def _alike(scores: Scores, measure: Measure, a: str, b: str) -> Finding:
    found, p, _ = _test(scores, measure, a, b)
    return found, None if math.isnan(p) else p > ALPHA


def _all(findings: Iterator[Finding]) -> Finding:
    texts, holds = zip(*findings, strict=True)
    return "; ".join(texts), None if None in holds else all(holds)


def _points(scores: Scores) -> Finding:
    means = scores.means(PFS, _FIVE, scores.study.instances)
    if not len(means):
        return "not run", None
    average = dict(zip(_FIVE, means.mean(axis=0).tolist(), strict=True))
    ratio = min(average[m] for m in _NEW) / max(average[m] for m in _FIVE if m not in _NEW)
    return f"{ratio:.1f} times, on average", ratio >= 2


def _centre(scores: Scores) -> Finding:
    """The centre of a front is its point with the least sum of normalised costs."""
    wins = []
    for instance in scores.study.instances:
        sums = {
            method: np.mean([instance.bounds.normalise(run.front).sum(axis=1).min() for run in runs])
            for method, runs in instance.runs.items()
        }
        if {"moea_nsm", *_NEW} <= sums.keys():
            wins.append(bool(sums["moea_nsm"] < min(sums[method] for method in _NEW)))
    found, holds = _share(wins, 0.5)
    return f"{found}, by the least sum of normalised costs", holds


def _purer(scores: Scores, a: str, b: str, size: str, needed: float) -> Finding:
    names = [instance.name for instance in scores.study.instances if instance.name.endswith(size)]
    cells = ((scores.purity.get((name, a, b)), scores.purity.get((name, b, a))) for name in names)
    return _share([ours.value > theirs.value for ours, theirs in cells if ours and theirs], needed)
