"""Adds reference fronts, and the fronts of other programs, to the instances of a study."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ntga_framework.config.presets import options
from ntga_framework.files.shapes.front import Points
from ntga_framework.reports.caveats import listed
from ntga_framework.reports.front_file import read_front
from ntga_framework.reports.grouping import natural
from ntga_framework.reports.run import Run
from ntga_framework.reports.study import Instance, Study, widened
from ntga_framework.system.errors import InputError


def add_references(study: Study, places: Iterable[str]) -> None:
    """Each place is a file, a folder of files, or `INSTANCE=FILE`."""
    for instance, path in _files(study, places):
        if instance.reference is not None:
            raise InputError(
                f"{instance.reference_source} and {path} are both reference fronts of {instance.name}. "
                f"Choose one with --reference '{instance.name}=FILE'."
            )
        instance.reference, instance.reference_source = _read(study, instance, path), str(path)
    without = [instance.name for instance in study.instances if instance.reference is None]
    if 0 < len(without) < len(study.instances):
        study.notes.append(f"No reference front was given for {listed(without)}.")


def add_fronts(study: Study, method: str, places: Iterable[str]) -> None:
    """Each file is one run of `method`. A place is a file, a folder of files, or `INSTANCE=` either."""
    if any(run.budget for instance in study.instances for run in instance.runs.get(method, ())):
        raise InputError(f"The study already has a method named '{method}'. Give these fronts another name.")
    study.methods[method] = {"algo": method}
    earlier: defaultdict[str, list[Points]] = defaultdict(list)
    for instance, path in _files(study, places):
        runs = instance.runs.setdefault(method, [])
        if not any(path.exists() and path.samefile(run.source) for run in runs):
            front = _read(study, instance, path, earlier[instance.name])
            runs.append(Run(str(path), study.methods[method], front))
        instance.runs = {name: instance.runs[name] for name in study.methods if name in instance.runs}


def _read(study: Study, instance: Instance, path: Path, earlier: list[Points] | None = None) -> np.ndarray:
    bounds = instance.bounds if instance.fixed else None
    front, remark = read_front(path, instance.objectives, bounds, instance.signs, earlier)
    study.notes += [remark] * bool(remark)
    if not instance.fixed:
        instance.bounds = widened(instance.bounds, [front])
    return front


def _files(study: Study, places: Iterable[str]) -> Iterator[tuple[Instance, Path]]:
    by_name = {instance.name: instance for instance in study.instances}
    known = {*by_name, *(name for name in options("instance") if name[-1].isdigit())}
    for place in places:
        given = next((name for name in by_name if place.startswith(f"{name}=")), None)
        root = Path(place.removeprefix(f"{given}=") if given else place).expanduser()
        if not root.exists():
            choices = f" The study's instances are {listed(list(by_name))}." * ("=" in place and not given)
            raise InputError(f"There is no file or folder {root}.{choices}")
        files = {path: given or _named(path, root, known) for path in _below(root)}
        if len(by_name) == 1 and not any(files.values()):
            files = dict.fromkeys(files, next(iter(by_name)))
        matched = [(by_name[name], path) for path, name in files.items() if name in by_name]
        if not matched:
            raise InputError(
                f"No file at {root} is named for {listed(list(by_name)).replace(' and ', ' or ')}. "
                f"Put the instance's name in the file's, or give it as in '{next(iter(by_name))}={root}'."
            )
        if unnamed := [str(path) for path, name in files.items() if name is None]:
            study.notes.append(f"Not read, as they are named for no instance: {listed(unnamed, 4)}.")
        yield from matched


def _below(root: Path) -> Sequence[Path]:
    if not root.is_dir():
        return [root]
    files = (path for path in root.rglob("*") if path.is_file())
    shown = (path for path in files if not any(part.startswith(".") for part in path.relative_to(root).parts))
    return sorted(shown, key=lambda path: natural(str(path)))


def _named(path: Path, root: Path, instances: Collection[str]) -> str | None:
    """The instance whose whole name is in the file's name, or else in that of the nearest folder."""
    for part in reversed(path.parts[max(len(root.parts) - 2, 0) :]):
        whole = (n for n in instances if re.search(rf"(?<![^\W_]){re.escape(n)}(?![^\W_])", part, re.I))
        if name := max(sorted(whole), key=len, default=None):
            return name
    return None
