"""The tables that say what a report is made of: its methods, its instances and its runs."""

from ntga_framework.reports.grouping import differing
from ntga_framework.reports.scores import PAPER, REFERENCE, SECONDS, SINGLE, Scores
from ntga_framework.reports.study import Study
from ntga_framework.reports.table import Cell, Column, Number, Table, number


def methods_table(study: Study) -> Table:
    own = {name: settings for name, settings in study.methods.items() if len(settings) > 1}
    keys = differing(list(own.values())) if len(own) > 1 else [key for s in own.values() for key in s]
    rows: list[list[Cell]] = [
        [key, *(settings.get(key) for settings in own.values())] for key in sorted(keys)
    ]
    note = "Every setting in which the methods differ." if len(own) > 1 else "Every setting."
    return Table("methods", "Methods", note, [Column("Setting"), *map(Column, own)], rows)


def instances_table(study: Study) -> Table:
    rows: list[list[Cell]] = [
        [instance.name, objective, Number(perfect), Number(nadir), instance.reference_source or None]
        for instance in study.instances
        for objective, perfect, nadir in zip(
            instance.objectives,
            *((ends * instance.signs + 0.0).tolist() for ends in instance.bounds),
            strict=True,
        )
    ]
    columns = [Column("Instance"), Column("Objective"), Column("Perfect", ",.10g"), Column("Nadir", ",.10g")]
    note = "The measures map each objective's perfect value to 0 and its nadir to 1."
    return Table("instances", "Instances", note, [*columns, Column("Reference front")], rows, grouped=True)


def left_out_table(study: Study) -> Table:
    rows: list[list[Cell]] = [[entry.source, entry.reason] for entry in study.left_out]
    note = "No table or figure counts these."
    return Table("left_out", "Runs left out", note, [Column("Run"), Column("Reason")], rows)


def runs_table(scores: Scores) -> Table:
    measures = scores.known((*SINGLE, *PAPER, *REFERENCE, SECONDS))
    rows: list[list[Cell]] = [
        [
            instance.name,
            method,
            None if run.seed is None else Number(run.seed),
            *(number(scores.of_run[run].get(measure.key)) for measure in measures),
            run.source,
        ]
        for instance in scores.study.instances
        for method, runs in instance.runs.items()
        for run in runs
    ]
    columns = [Column("Instance"), Column("Method"), Column("Seed", "d"), *(m.column for m in measures)]
    return Table("runs", "Runs", "Every run that counts.", [*columns, Column("Source")], rows, grouped=True)
