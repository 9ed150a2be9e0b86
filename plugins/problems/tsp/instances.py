"""Tour problems from a user's files, and from those of TSPLIB."""

from collections.abc import Sequence
from dataclasses import dataclass

from ntga_framework import Instance, Problem, register
from ntga_framework.files import Decimal, PathLike, find_tsplib, read_costs


@register("instance", "files")
@dataclass(frozen=True)
class Files(Instance):
    """Costs from TSPLIB files, CSV, TSV or xlsx tables and .npy arrays, with cities matched by name."""

    paths: tuple[str, ...] = ()
    name: str | None = None
    objectives: tuple[str, ...] | None = None
    coordinates: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    numbered: bool | None = None
    mirror: bool | None = None
    start: str | None = None
    end: str | None = None
    stops: str | None = None
    time: str | None = None
    time_unit: str | None = None
    depart: str | None = None

    def load(self) -> Problem:
        return load_files(**vars(self))


@register("instance", "tsplib")
@dataclass(frozen=True)
class Tsplib(Instance):
    """Files of the TSPLIB collection from the search path, one per objective."""

    files: tuple[str, ...] = ("kroA100.tsp", "kroB100.tsp")
    name: str | None = None

    def load(self) -> Problem:
        return load_files([find_tsplib(file) for file in self.files], name=self.name)


def load_files(
    paths: PathLike | Sequence[PathLike],
    *,
    name: str | None = None,
    objectives: Sequence[str] | None = None,
    coordinates: PathLike | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    numbered: bool | None = None,
    mirror: bool | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    stops: PathLike | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    depart: str | float | None = None,
) -> Problem:
    """The tour problem whose objectives are the costs in these files, as `instance=files` reads them.

    `objectives` renames them, and `coordinates` is a file of places that serves only to draw tours. The
    other arguments settle what a file leaves open; an error says when one is needed.

    `start`, `end`, `stops`, `time`, `time_unit` and `depart` are a route's rules, as for `route_problem`.
    """
    reading = dict(locals())
    rules = {key: reading.pop(key) for key in ("start", "end", "stops", "time", "time_unit", "depart")}
    from ntga_framework.plugins.problems.route.build import with_rules  # late, since a route builds on Tsp

    return with_rules(read_costs(**reading), **rules, encoding=encoding)
