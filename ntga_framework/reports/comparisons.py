"""The tables of the tests of significance."""

import re
from collections.abc import Sequence
from itertools import combinations

from ntga_framework.reports import caveats, significance
from ntga_framework.reports.scores import PAPER, REFERENCE, Measure, Scores
from ntga_framework.reports.significance import ALPHA
from ntga_framework.reports.table import Cell, Column, Number, Table, mark_best, number
from ntga_framework.system.messages import count

_PAIR = (Column("A"), Column("B"))
_RESULT = (Column("p", ".3g"), Column("p (Holm)", ".3g"), Column("Verdict"))


def tested(scores: Scores) -> list[Measure]:
    """The measures to test, HV first."""
    return sorted(scores.known((*PAPER, *REFERENCE)), key=lambda measure: measure.key != "hv")


def too_few(row: Sequence[Cell]) -> bool:
    """Whether a row of one of these tables is of a test that no outcome could have passed."""
    return bool(re.fullmatch(r"too few \w+ for (a test|\d+ tests)", str(row[-1])))


def _family(methods: Sequence[str], pairs: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    return [pair for pair in pairs or combinations(methods, 2) if set(pair) <= set(methods)]


def signed_rank_table(
    scores: Scores, measures: Sequence[Measure] = (), pairs: Sequence[tuple[str, str]] = ()
) -> Table:
    """For these measures and pairs of methods, or for all."""
    rows: list[list[Cell]] = []
    instances = scores.study.instances
    for measure in measures or tested(scores):
        family = _family(scores.methods_with(measure), pairs)
        means = [measure.sign * scores.means(measure, pair, instances) for pair in family]
        outcomes = [significance.signed_rank(*both.T) for both in means]
        verdicts = significance.verdicts(family, outcomes, "instances")
        for pair, both, outcome, (p, words) in zip(family, means, outcomes, verdicts, strict=True):
            wins = int((both[:, 0] > both[:, 1]).sum())
            counts = map(Number, (len(both), wins, outcome.statistic))
            rows.append([measure.title, *pair, *counts, number(outcome.p), number(p), words])
    note = (
        "Exact and two-sided, on the means of the instances that both methods have run; it needs at least 6. "
        f"W is the sum of the ranks that A wins. Holm's correction is within each measure, at the level "
        f"{ALPHA}."
    )
    columns = [Column("Measure"), *_PAIR, Column("Instances", "d"), Column("A wins", "d"), Column("W", "g")]
    title, note = "Wilcoxon signed-rank test across instances", note + caveats.caveat(instances)
    return Table("signed_rank", title, note, [*columns, *_RESULT], rows, grouped=True)


def rank_sum_table(scores: Scores, measure: Measure, pairs: Sequence[tuple[str, str]] = ()) -> Table:
    rows: list[list[Cell]] = []
    for instance in scores.study.instances:
        samples = {m: [measure.sign * v for v in scores.values(instance, m, measure)] for m in instance.runs}
        family = _family([method for method in samples if samples[method]], pairs)
        outcomes = [significance.rank_sum(samples[a], samples[b]) for a, b in family]
        verdicts = significance.verdicts(family, outcomes, "runs")
        for (a, b), outcome, (p, words) in zip(family, outcomes, verdicts, strict=True):
            figures = map(Number, (len(samples[a]), len(samples[b]), outcome.statistic, outcome.effect))
            rows.append([instance.name, a, b, *figures, number(outcome.p), number(p), words])
    note = (
        "A two-sided permutation test on the runs of each instance; it needs at least 4 runs of each method, "
        "or 3 and 5. The effect size A12 is the chance that a run of A beats a run of B, a tie counting "
        f"half. Holm's correction is within each instance, at the level {ALPHA}."
        f"{caveats.caveat(scores.study.instances)}"
    )
    sizes = [Column("Runs of A", "d"), Column("Runs of B", "d"), Column("U", "g"), Column("A12", ".2f")]
    columns = [Column("Instance"), *_PAIR, *sizes, *_RESULT]
    return Table(f"rank_sum_{measure.key}", f"Rank-sum test of {measure.title}", note, columns, rows, True)


def friedman_table(scores: Scores, measures: Sequence[Measure] = ()) -> Table:
    rows: list[list[Cell]] = []
    for measure in measures or tested(scores):
        methods = scores.methods_with(measure)
        means = measure.sign * scores.means(measure, methods, scores.study.complete) if methods else None
        if means is None or len(methods) < 2 or len(means) == 0:
            continue
        ranking = significance.friedman(means)
        ranks = mark_best([Number(rank) for rank in ranking.mean_ranks.tolist()], maximise=False)
        corrected = ranking.p_against_first.tolist()
        order = ranking.mean_ranks.argsort(kind="stable").tolist()
        for place in order:
            overall = [number(ranking.statistic), number(ranking.p)] if place == order[0] else [None, None]
            words = _friedman_verdict(ranking, corrected[place], place == order[0])
            counted = Number(len(means))
            rows.append(
                [
                    measure.title,
                    methods[place],
                    counted,
                    ranks[place],
                    *overall,
                    number(corrected[place]),
                    words,
                ]
            )
    note = (
        f"Mean ranks on the {count(len(scores.study.complete), 'instance')} that every method has run; 1 is "
        "best. Friedman's test, by permutation, asks whether any methods differ; where it samples, its least "
        "p is 1e-05. Each method is then tested against the first, exactly, with Holm's correction over "
        f"all pairs, at the level {ALPHA}.{caveats.caveat(scores.study.complete)}"
    )
    columns = [Column("Measure"), Column("Method"), Column("Instances", "d"), Column("Mean rank", ".2f")]
    columns += [Column("Chi-square", ".2f"), *_RESULT]
    return Table("friedman", "Friedman ranks", note, columns, rows, grouped=True)


def _friedman_verdict(ranking: significance.Ranking, p: float, first: bool) -> str:
    if number(ranking.p) is None:
        cause = (
            "too few methods for a test" if len(ranking.mean_ranks) < 3 else "too few instances for a test"
        )
        return cause if first else ""
    if ranking.p > ALPHA:
        return "no significant difference" if first else ""
    if first:
        return "the methods differ"
    return "worse than the first" if p <= ALPHA else "not significantly worse"
