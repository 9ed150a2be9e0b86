"""Sorts runs into methods and instances, and notes whatever makes their comparison unfair."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ntga_framework.core.budget import Budget
from ntga_framework.core.problem import Bounds, signs_of
from ntga_framework.reports.grouping import Settings, labels, natural
from ntga_framework.reports.run import Run, Unusable
from ntga_framework.system.errors import InputError, unknown
from ntga_framework.system.messages import count


@dataclass
class Instance:
    name: str
    objectives: tuple[str, ...]
    bounds: Bounds
    fixed: bool
    """Whether the bounds are the problem's own. If not, they are made to hold all its runs."""
    runs: dict[str, list[Run]] = field(default_factory=dict)
    """By method. A method with no run here has no entry."""
    reference: np.ndarray | None = None
    reference_source: str = ""
    maximise: tuple[str, ...] = ()
    """The objectives that are negated in the bounds and in all fronts, so that less is always better."""

    @property
    def signs(self) -> np.ndarray:
        return signs_of(self.objectives, self.maximise)

    def fronts(self) -> dict[str, list[np.ndarray]]:
        """Those of the feasible runs, by method. A method that has none has no entry."""
        found = {m: [run.front for run in runs if len(run.front)] for m, runs in self.runs.items()}
        return {method: fronts for method, fronts in found.items() if fronts}

    def infeasible(self, method: str) -> int:
        return sum(not len(run.front) for run in self.runs.get(method, ()))


@dataclass
class Study:
    methods: dict[str, Settings]
    instances: list[Instance]
    left_out: list[Unusable]
    notes: list[str]

    @property
    def complete(self) -> list[Instance]:
        """The instances that every method has run, which alone count in averages and ranks."""
        return [instance for instance in self.instances if len(instance.runs) == len(self.methods)]

    def rename(self, names: Mapping[str, str]) -> None:
        """Gives methods the names by which they are shown."""
        for label in names.keys() - self.methods.keys():
            raise unknown("method", label, self.methods)
        shown = {label: names.get(label, label) for label in self.methods}
        for name, holders in Counter(shown.values()).items():
            if holders > 1 or not name.strip():
                raise InputError(f"Each method needs a name of its own, which '{name}' is not.")
        self.methods = {shown[label]: settings for label, settings in self.methods.items()}
        for instance in self.instances:
            instance.runs = {shown[label]: runs for label, runs in instance.runs.items()}


def assemble(found: Iterable[Run | Unusable]) -> Study:
    """Of runs that repeat a method, an instance and a seed, the last one given counts."""
    entries = list(found)
    left_out = [entry for entry in entries if isinstance(entry, Unusable)]
    runs = [entry for entry in entries if isinstance(entry, Run)]
    if not runs:
        causes = "".join(f"\n  {entry.source}: {entry.reason}" for entry in left_out[:5])
        raise InputError(f"There is no finished run to report on. Finish some with 'ntga resume'.{causes}")
    notes = []
    if left_out:
        reasons = Counter(entry.reason.split()[0].rstrip(":") for entry in left_out)
        listed = ", ".join(f"{number} {reason}" for reason, number in reasons.items())
        notes.append(f"Left out, with no finished front: {count(len(left_out), 'run')} ({listed}).")

    keys = _method_keys(runs)
    distinct = list(dict.fromkeys(keys))
    names = dict(zip(distinct, labels([dict(key) for key in distinct]), strict=True))
    methods = {names[key]: dict(key) for key in sorted(distinct, key=lambda key: natural(names[key]))}
    latest: dict[tuple[str, str, str, int | None], Run] = {}
    repeats = []
    for run, key in zip(runs, keys, strict=True):
        cell = (run.instance, run.digest, names[key], run.seed)
        earlier = latest.get(cell)
        if earlier and earlier.seconds != run.seconds:  # else a copy of the same run, such as an artifact
            repeats.append(
                Unusable(earlier.source, f"seed {run.seed} repeated by {run.source}", run.instance)
            )
        latest[cell] = run
    if repeats:
        notes.append(f"Left out, as a later run repeats the same seed: {count(len(repeats), 'run')}.")

    cells: dict[tuple[str, str], dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for (name, digest, method, _), run in latest.items():
        cells[name, digest][method].append(run)
    namesakes = Counter(name for name, _ in cells)
    instances = [
        _instance(f"{name} [{digest[:6]}]" if namesakes[name] > 1 else name, cells[name, digest], methods)
        for name, digest in sorted(cells, key=lambda cell: (natural(cell[0]), cell[1]))
    ]
    for name in (name for name, number in namesakes.items() if number > 1):
        notes.append(
            f"{namesakes[name]} instances with different data are named {name}. They are kept apart, each "
            "with the start of its data's hash."
        )
    if len(versions := sorted({run.version for run in latest.values()})) > 1:
        notes.append(f"The runs were made by different releases: {', '.join(versions)}.")
    return Study(methods, instances, left_out + repeats, notes)


def _method_keys(runs: Sequence[Run]) -> list[tuple[tuple[str, str], ...]]:
    """What makes each run's method: its settings, and its budget if one instance has them with several."""
    families: dict[tuple[tuple[str, str], ...], list[int]] = defaultdict(list)
    for place, run in enumerate(runs):
        families[tuple(sorted(run.settings.items()))].append(place)
    keys = {}
    for family, places in families.items():
        kin = [runs[place] for place in places]
        split = len({(run.digest, run.budget) for run in kin}) > len({run.digest for run in kin})
        # The default budget grows with the instance, but is one choice.
        default = {run.budget for run in kin} - {r.budget for r in kin if r.budget != _default_budget(r)}
        limited = {key for run in kin for key in (run.budget or Budget()).spec()}
        for place, run in zip(places, kin, strict=True):
            budget = run.budget or Budget()
            births = "default" if len(default) > 1 and budget in default else str(budget.births or "null")
            seconds = str(budget.seconds or "null").removesuffix(".0")
            limits = {key: str(limit or "null") for key, limit in vars(budget).items()}
            limits |= {"births": births, "seconds": seconds}
            told = tuple((f"budget.{key}", limit) for key, limit in limits.items() if key in limited)
            keys[place] = family + told * split
    return [keys[place] for place in range(len(runs))]


def _default_budget(run: Run) -> Budget:
    return Budget(7_000_000 + 30_000 * run.cities)


def _instance(name: str, cells: dict[str, list[Run]], methods: Iterable[str]) -> Instance:
    runs = {m: sorted(cells[m], key=lambda run: run.seed or 0) for m in methods if m in cells}
    everything = [run for group in runs.values() for run in group]
    bounds = np.array([run.bounds for run in everything])
    perfect, nadir = bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0)
    instance = Instance(
        name, everything[0].objectives, Bounds(perfect, nadir), True, runs, maximise=everything[0].maximise
    )
    fronts = [run.front for run in everything]
    points = np.vstack(fronts).astype(float)
    unseen = len(points) > 0 and (points > nadir).any(axis=1).all()  # every HV would be 0
    if unseen or (bounds != bounds[0]).any() or beyond(points, instance.bounds).any():
        instance.fixed, instance.bounds = False, widened(instance.bounds, fronts)
    return instance


def beyond(front: np.ndarray, bounds: Bounds) -> np.ndarray:
    """Which points are better than perfect, by more than rounding."""
    slack = 1e-6 * (bounds.nadir - bounds.perfect) + 1e-14 * np.abs(bounds.perfect)
    return np.asarray((front.astype(float) < bounds.perfect - slack).any(axis=1))


def widened(bounds: Bounds, fronts: Iterable[np.ndarray]) -> Bounds:
    """Bounds that hold these fronts too."""
    ends = np.array([bounds, *((f.min(axis=0), f.max(axis=0)) for f in fronts if len(f))], float)
    return Bounds(ends[:, 0].min(axis=0), ends[:, 1].max(axis=0))
