"""Tour problems from a user's files, and from those of TSPLIB."""

from collections.abc import Sequence
from dataclasses import dataclass

from ntga_framework import Instance, Problem, register
from ntga_framework.files import Axes, Clock, Column, Decimal, PathLike, find_tsplib, read_costs


@register("instance", "files")
@dataclass(frozen=True)
class Files(Instance):
    """Costs from TSPLIB files, CSV, TSV or xlsx tables, JSON and .npy arrays, with cities matched by name."""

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
    costs: tuple[Column, ...] | None = None
    from_to: tuple[Column, ...] | None = None
    names: Column | None = None
    closed: float | str | None = None
    axes: Axes | None = None
    clock: Clock | None = None
    totals: bool | None = None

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
    costs: Sequence[Column] | None = None,
    from_to: Sequence[Column] | None = None,
    names: Column | None = None,
    closed: float | str | None = None,
    axes: Axes | None = None,
    clock: Clock | None = None,
    totals: bool | None = None,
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

    A guess is logged as a warning, which names the argument that settles it. The problem's `repr` says what
    was read.

    Args:
        paths: Tables, workbooks, JSON, TSPLIB or .npy files. `book.xlsx:May` takes one sheet, and
            `roads.csv:km` one objective.
        name, objectives: Names for the problem and its objectives. By default those of the files and columns.
        coordinates: A file of places that serves only to draw tours.
        costs, from_to, names: The columns of the objectives, of an edge's two ends, and of the places' names.
        closed: What stands for a closed road: "blank" cells, "missing" pairs, a number, or "none".
        axes, clock, totals, encoding, decimal, numbered, mirror: Settle what a file leaves open, as for
            `ntga_framework.files.read_costs`.
        start, end, stops, time, time_unit, depart: A route's rules, as for `route_problem`.

    Returns:
        A `Tsp`, or a route if there are rules.

    Raises:
        InputError: A file is missing, damaged, ambiguous or too large, or the files do not fit together.
        ConfigError: An argument is wrong, or names a column that no file has.
    """
    reading = dict(locals())
    rules = {key: reading.pop(key) for key in ("start", "end", "stops", "time", "time_unit", "depart")}
    from ntga_framework.plugins.problems.route.build import with_rules  # late, since a route builds on Tsp

    return with_rules(read_costs(**reading), **rules, encoding=encoding)
