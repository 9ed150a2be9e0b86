"""The tables of measures: the paper's three, run time, and the comparison with reference fronts."""

from collections.abc import Sequence

import numpy as np

from ntga_framework.reports import caveats
from ntga_framework.reports.purity import MOST_PAIRS
from ntga_framework.reports.scores import PAPER, REFERENCE, SECONDS, SINGLE, Measure, Scores, summary
from ntga_framework.reports.study import Instance
from ntga_framework.reports.table import Cell, Column, Number, Table, mark_best
from ntga_framework.system.messages import count

_LEAD = (Column("Instance"), Column("Method"), Column("Runs", "d"))
_SPREAD = "Mean ± standard deviation over the runs, with the best mean in bold."


def quality_table(scores: Scores) -> Table:
    measures, instances = scores.known((*SINGLE, *PAPER)), scores.study.instances
    note = f"{_SPREAD} {_directions(measures)}{caveats.caveat(instances)}"
    return _per_instance(scores, "quality", "Quality by instance", note, measures, instances)


def reference_table(scores: Scores) -> Table:
    measures = scores.known(REFERENCE)
    instances = [instance for instance in scores.study.instances if instance.reference is not None]
    note = f"{_SPREAD} {_directions(measures)} IGD+ and additive epsilon are of normalised costs."
    note += caveats.caveat(instances)
    return _per_instance(scores, "reference", "Against the reference front", note, measures, instances)


def _per_instance(
    scores: Scores,
    name: str,
    title: str,
    note: str,
    measures: Sequence[Measure],
    instances: Sequence[Instance],
) -> Table:
    rows: list[list[Cell]] = []
    methods = scores.study.methods
    failing = any(instance.infeasible(method) for instance in instances for method in methods)
    for instance in instances:
        columns = [mark_best([scores.summary(instance, m, x) for m in methods], x.maximise) for x in measures]
        for method, *cells in zip(methods, *columns, strict=True):
            counts = [len(instance.runs.get(method, ())), instance.infeasible(method)][: 1 + failing]
            rows.append([instance.name, method, *map(Number, counts), *cells])
    lead = [*_LEAD, *[Column("Infeasible", "d")] * failing]
    return Table(name, title, note, [*lead, *(measure.column for measure in measures)], rows, grouped=True)


def averages_table(scores: Scores) -> Table:
    study, columns, cells, partial = scores.study, [Column("Method")], [], []
    for measure in scores.known((*PAPER, *REFERENCE, SECONDS)):
        methods = scores.methods_with(measure)
        means = scores.means(measure, methods, study.complete)
        if len(means):
            averages = dict(zip(methods, map(Number, means.mean(axis=0).tolist()), strict=True))
            cells.append(mark_best([averages.get(method) for method in study.methods], measure.maximise))
            columns.append(measure.column)
            partial += [f"{measure.title} ({len(means)})"] * (len(means) < len(study.complete))
    if not cells:
        return Table("averages", "Averages", "No instance has runs of every method.", columns, [])
    note = f"The mean of the means on {_complete(scores)}, with the best in bold."
    note += f" Known on fewer instances: {caveats.listed(partial)}." * bool(partial)
    rows = list(zip(study.methods, *cells, strict=True))
    return Table("averages", "Averages", note + caveats.caveat(study.complete), columns, rows)


def purity_table(scores: Scores) -> Table:
    study, methods = scores.study, list(scores.study.methods)
    instances = [i for i in study.instances if len(i.objectives) > 1 and len(i.runs) > 1]
    blocks = [
        (i.name, {(a, b): scores.purity.get((i.name, a, b)) for a in methods for b in methods})
        for i in instances
    ]
    whole = [cells for (_, cells), i in zip(blocks, instances, strict=True) if len(i.runs) == len(methods)]
    note = (
        "The share of the points of the row's method that no point of the column's method dominates: mean ± "
        "standard deviation over all pairs of their runs, in bold where it beats the converse."
    )
    if any(len(i.objectives) > 2 and max(map(len, i.runs.values())) ** 2 > MOST_PAIRS for i in instances):
        note += " With three or more objectives, each run meets only some of the rival's."
    if len(whole) > 1:
        means = {pair: [cell.value for cells in whole if (cell := cells[pair])] for pair in whole[0]}
        blocks.append(
            ("Average", {pair: Number(float(np.mean(v))) if v else None for pair, v in means.items()})
        )
        note += f" The average is over the {len(whole)} instances that every method has run."
    rows: list[list[Cell]] = [
        [name, a, *(mark_best([cells[a, b], cells[b, a]], True)[0] for b in methods)]
        for name, cells in blocks
        for a in methods
    ]
    columns = [*_LEAD[:2], *(Column(f"vs {method}", ".3f") for method in methods)]
    return Table("purity", "Purity", note + caveats.caveat(instances), columns, rows, grouped=True)


def time_table(scores: Scores) -> Table:
    rows: list[list[Cell]] = []
    for instance in scores.study.instances:
        seconds = mark_best([scores.summary(instance, m, SECONDS) for m in instance.runs], False)
        for (method, runs), taken in zip(instance.runs.items(), seconds, strict=True):
            births = summary(run.births for run in runs if run.births)
            rate = summary(run.births / run.seconds for run in runs if run.births and run.seconds)
            budget = caveats.describe(runs[0].budget)
            rows.append([instance.name, method, budget, births and Number(births.value), taken, rate])
    columns = [*_LEAD[:2], Column("Budget"), Column("Births", ",.0f"), SECONDS.column]
    note = f"Search time, without start-up. {_SPREAD} Times compare only on one machine under one load."
    return Table("run_time", "Run time", note, [*columns, Column("Births a second", ",.0f")], rows, True)


def _directions(measures: Sequence[Measure]) -> str:
    more, less = ([m.title for m in measures if m.maximise == up] for up in (True, False))
    return f"More is better for {caveats.listed(more)}{f', less for {caveats.listed(less)}' * bool(less)}."


def _complete(scores: Scores) -> str:
    complete, instances = scores.study.complete, scores.study.instances
    if len(complete) == len(instances):
        return count(len(complete), "instance")
    return f"only the {len(complete)} of {len(instances)} instances that every method has run"
