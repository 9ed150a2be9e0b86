"""Says in a few sentences which method is ahead in HV, and how far the tests bear that out."""

from collections import Counter
from collections.abc import Sequence

from ntga_framework.reports import comparisons
from ntga_framework.reports.caveats import listed
from ntga_framework.reports.scores import HV, Scores
from ntga_framework.reports.significance import friedman
from ntga_framework.reports.table import Cell
from ntga_framework.system.messages import count


def verdict(scores: Scores) -> list[str]:
    """A headline, then the tests of the leader against each of the others. Empty with one method."""
    study, methods = scores.study, list(scores.study.methods)
    if len(methods) < 2:
        return []
    if not study.complete:
        return ["No instance has runs of every method, so none can be called the best."]
    if not any(instance.fronts() for instance in study.instances):
        return ["No run found a feasible solution."]
    means = scores.means(HV, methods, study.complete)
    if (means == means[:, :1]).all():
        return [f"All methods have the same mean HV on {listed([i.name for i in study.complete], 4)}."]
    ranks = friedman(means).mean_ranks
    first, *others = ranks.argsort(kind="stable").tolist()
    leader, level = (
        methods[first],
        [m for m, rank in zip(methods, ranks, strict=True) if rank == ranks[first]],
    )
    lead = f"{leader} has" if len(level) == 1 else f"{listed(level)} share"
    if len(means) == 1:
        headline = f"{lead} the best mean HV on {study.complete[0].name}, {means[0, first]:.5f}."
    else:
        headline = f"{lead} the best mean rank by HV on {len(means)} instances, {ranks[first]:.2f}."
    alone, across = comparisons.rank_sum_table(scores, HV), comparisons.signed_rank_table(scores, [HV])
    rivals: dict[str, list[str]] = {}
    for rival in (methods[place] for place in others):
        tests, [overall] = ([r for r in t.rows if {*r[1:3]} == {leader, rival}] for t in (alone, across))
        tally = Counter(_outcome(row, leader) for row in tests)
        said = ", ".join(
            words + f" on {count(n, 'instance')}" * (len(tests) > 1) for words, n in tally.items()
        )
        if not comparisons.too_few(overall):
            said += f"; across the instances, {_outcome(overall, leader)}"
        rivals.setdefault(said, []).append(rival)
    against = [f"Against {listed(names)}: {said}." for said, names in rivals.items()]
    return [headline, *against]


def _outcome(row: Sequence[Cell], leader: str) -> str:
    if comparisons.too_few(row):
        return "too few runs to tell"
    if row[-1] == "no significant difference":
        return "no significant difference"
    return f"{leader} is significantly {'better' if row[-1] == f'{leader} is better' else 'worse'}"
