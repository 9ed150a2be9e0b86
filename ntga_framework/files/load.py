"""Makes one problem of several files."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files.cities import match
from ntga_framework.files.formats import read_objectives
from ntga_framework.files.objective import Objective, require_matrices
from ntga_framework.files.options import Decimal, Options
from ntga_framework.system import limits
from ntga_framework.system.errors import ConfigError

PathLike = str | os.PathLike[str]


class CostMatrices(NamedTuple):
    """What `read_costs` found. Stops are known by their index in `labels`.

    Attributes:
        matrices: For each objective, the cost from the row's stop to the column's. A closed road is `inf`.
        name: The instance's name.
        labels: The names of the stops.
        objectives: The names of the matrices.
        layouts: For each objective, where to draw the stops, if that is known.
        time_units: For each objective, "seconds", "minutes" or "hours" if its file says so, else None.
        fixed_edges: Pairs of stops that every tour joins.
        precedence: Pairs of stops of which the first must be visited before the second.
        ends: The first and the last stop, if the file describes an open route.
        description: Lines that say what was read.
    """

    matrices: list[np.ndarray]
    name: str
    labels: Sequence[str]
    objectives: Sequence[str]
    layouts: list[Layout | None]
    time_units: Sequence[str | None] = ()
    fixed_edges: Sequence[tuple[int, int]] = ()
    precedence: Sequence[tuple[int, int]] = ()
    ends: tuple[int, int] | None = None
    description: Sequence[str] = ()


def read_costs(
    paths: PathLike | Sequence[PathLike],
    *,
    name: str | None = None,
    objectives: Sequence[str] | None = None,
    coordinates: PathLike | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
    numbered: bool | None = None,
    mirror: bool | None = None,
) -> CostMatrices:
    """The costs in these files, as `instance=files` reads them.

    `objectives` renames them, and `coordinates` is a file of places that serves only to draw tours. The
    other arguments settle what a file leaves open; an error says when one is needed.
    """
    given = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not 1 <= len(given) <= limits.MAX_OBJECTIVES:
        raise ConfigError(
            f"instance.paths must list 1 to {limits.MAX_OBJECTIVES} files, one or more objectives in each, "
            f"not {len(given)}. For example: 'instance.paths=[km.csv,minutes.csv]'."
        )
    drawn = [] if coordinates is None else [os.fspath(coordinates)]
    files = read_objectives(given + drawn, Options(encoding, decimal, numbered, mirror))
    costs = [objective for file in files[: len(given)] for objective in file]
    places = [_places(file) for file in files[len(given) :]]
    cities, orders = match([objective.cities for objective in costs + places])
    require_matrices(cities.source, len(cities), len(costs))
    layouts = [_layout(objective, order) for objective, order in zip(costs + places, orders, strict=True)]
    return CostMatrices(
        [_matrix(objective, order) for objective, order in zip(costs, orders, strict=False)],
        name=name or "_".join(dict.fromkeys(objective.cities.source.stem for objective in costs)),
        labels=cities.names,
        objectives=_distinct_names(costs) if objectives is None else objectives,
        layouts=layouts[-1:] * len(costs) if places else layouts,
        time_units=[None] * len(costs),
    )


def _places(file: list[Objective]) -> Objective:
    for objective in file:
        if objective.layout is not None:
            return objective
    raise file[0].cities.source.error("instance.coordinates needs x and y, or latitude and longitude.")


def _layout(objective: Objective, order: list[int]) -> Layout | None:
    return objective.layout and Layout(objective.layout.points[order], objective.layout.geographic)


def _matrix(objective: Objective, order: list[int]) -> np.ndarray:
    matrix = objective.matrix()
    return matrix if order == sorted(order) else matrix[np.ix_(order, order)]


def _distinct_names(objectives: list[Objective]) -> list[str]:
    """Objectives that share a name are told apart by their position."""
    counts = Counter(objective.name for objective in objectives)
    return [
        objective.name if counts[objective.name] == 1 else f"{objective.name}_{number}"
        for number, objective in enumerate(objectives, 1)
    ]
