"""Says in words what a reader must know before trusting a comparison."""

from collections.abc import Iterable, Sequence

from ntga_framework.core.budget import Budget
from ntga_framework.reports.study import Instance, Study
from ntga_framework.system.messages import count

_INFEASIBLE = (
    "counts as 0 in HV, PFS, RNI, HV ratio and coverage, and is left out of the other measures of a front."
)


def warnings(study: Study) -> list[str]:
    found = list(study.notes)
    for difference, instances in _by_text((_budgets(instance), instance) for instance in study.instances):
        found.append(f"Unequal budgets on {instances}: {difference}.")
    gaps = ((listed([m for m in study.methods if m not in i.runs]), i) for i in study.instances)
    for methods, instances in _by_text(gaps):
        found.append(f"Missing: {methods} on {instances}, which averages and ranks therefore leave out.")
    for difference, instances in _by_text((_counts(instance), instance) for instance in study.instances):
        found.append(f"Unequal numbers of runs on {instances}: {difference}.")
    for failures, instances in _by_text((infeasible(instance), instance) for instance in study.instances):
        found.append(f"No feasible solution on {instances}: {failures}.")
    found += [f"An infeasible run {_INFEASIBLE}"] * any(map(infeasible, study.instances))
    if loose := [instance.name for instance in study.instances if not instance.fixed]:
        found.append(
            f"No fixed bounds are known for {listed(loose)}. All runs are measured afresh within bounds "
            "that hold them all, so their measures differ from those in their folders and in other reports."
        )
    return found


def caveat(instances: Sequence[Instance]) -> str:
    """A sentence for the caption of a table, which may be read far from the report."""
    unequal = [instance.name for instance in instances if _budgets(instance)]
    failed = sum(instance.infeasible(method) for instance in instances for method in instance.runs)
    budgets = f" Budgets are unequal or unknown on {listed(unequal)}." * bool(unequal)
    return budgets + f" {count(failed, 'run')} found nothing feasible. Such a run {_INFEASIBLE}" * bool(
        failed
    )


def infeasible(instance: Instance) -> str:
    """How many runs of which methods found nothing feasible. Empty if none did."""
    failed = {method: instance.infeasible(method) for method in instance.runs}
    return "; ".join(f"{n} of {count(len(instance.runs[m]), 'run')} of {m}" for m, n in failed.items() if n)


def describe(budget: Budget | None) -> str:
    if budget is None:
        return "unknown"
    words = {"births": "{:,} births", "seconds": "{:g} s", "evaluations": "{:,} evaluations"}
    words["stagnation"] = "{:,} generations without gain"
    return " or ".join(words[key].format(limit) for key, limit in budget.spec().items() if limit)


def listed(names: Sequence[str], most: int = 12) -> str:
    names = [f"'{name}'" if "," in name else name for name in names]
    shown = [*names[: most - 1], f"{len(names) - most + 1} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def _budgets(instance: Instance) -> str:
    return _unequal({method: describe(runs[0].budget) for method, runs in instance.runs.items()})


def _counts(instance: Instance) -> str:
    return _unequal({method: str(len(runs)) for method, runs in instance.runs.items()})


def _unequal(values: dict[str, str]) -> str:
    """Which methods have which value, or nothing if all have the same."""
    holders = {value: [m for m in values if values[m] == value] for value in values.values()}
    return "; ".join(f"{value} for {listed(m)}" for value, m in holders.items()) if len(holders) > 1 else ""


def _by_text(findings: Iterable[tuple[str, Instance]]) -> list[tuple[str, str]]:
    """Each finding once, with the instances that it is true of."""
    names: dict[str, list[str]] = {}
    for text, instance in findings:
        if text:
            names.setdefault(text, []).append(instance.name)
    return [(text, listed(instances)) for text, instances in names.items()]
