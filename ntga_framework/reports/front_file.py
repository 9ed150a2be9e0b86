"""Reads a front that another program wrote: one point a line, one cost per objective."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ntga_framework.core.problem import Bounds
from ntga_framework.files import name_key
from ntga_framework.files.shapes.front import Points, read_points
from ntga_framework.files.source import Source
from ntga_framework.reports.indicators import non_dominated
from ntga_framework.reports.study import beyond
from ntga_framework.system.messages import count


def read_front(
    path: Path,
    objectives: Sequence[str],
    bounds: Bounds | None = None,
    signs: np.ndarray | None = None,
    earlier: list[Points] | None = None,
) -> tuple[np.ndarray, str]:
    """The distinct non-dominated points, minimised and sorted, and a remark on what else the file has.

    With `bounds`, which are minimised too, costs that cannot be of this instance are refused. `signs` is -1
    for each maximised objective. `earlier` collects the files that this one's header must agree with.
    """
    if not path.exists() and ":" not in path.name:
        raise Source(path).error("there is no such file.")
    read = read_points(str(path), objectives)
    if earlier is not None:
        _require_same_order(read, earlier)
    source, lines = read.source, read.lines
    signs = np.ones(len(objectives), int) if signs is None else signs.astype(int)
    counted = len(lines) > 1 and read.values[0].tolist() == [*range(max(2, len(objectives)))]
    if counted and not read.headings and len(non_dominated(read.values)) == 1:
        raise source.error(
            "this looks like column numbers, not a point. Name the columns or delete it.", lines[0]
        )
    points = read.values * signs + 0  # without a negative zero
    front = non_dominated(points)
    if bounds is not None and beyond(points, bounds).any():
        raise source.error(
            f"no solution has such costs, as the perfect ones are {_listed(bounds.perfect * signs)}. Give "
            "this instance's own costs, not normalised or negated, in the order of its objectives.",
            lines[int(beyond(points, bounds).argmax())],
        )
    if bounds is not None and (bounds.normalise(front) > 1 + 1e-6).any(axis=1).all():
        raise source.error(
            f"every point is past the worst costs, {_listed(bounds.nadir * signs)}. Check the instance, "
            "the units and the signs."
        )
    remarks = [read.remark]
    if dropped := len(points) - len(front):
        remarks.append(f"{path}: left out {count(dropped, 'dominated or repeated row')} of {len(points):,}.")
        if lines[-1] - lines[0] >= len(lines):
            remarks.append("Its blocks were read as one front: give each run a file of its own.")
    return front, " ".join(filter(None, remarks))


def _require_same_order(read: Points, earlier: list[Points]) -> None:
    """Headings that name no objective are taken by their place, which must then be the same in every file."""
    own = [*map(name_key, read.headings)]
    for other in earlier:
        theirs = [*map(name_key, other.headings)]
        if own != theirs and sorted(own) == sorted(theirs):
            raise read.source.error(
                f"its header has the columns of {other.source} in another order. Head them with the names of "
                "the instance's objectives."
            )
    if all(other.headings != read.headings for other in earlier):
        earlier.append(read._replace(values=np.empty(0), lines=()))


def _listed(costs: np.ndarray) -> str:
    return ", ".join(f"{cost + 0:,.10g}" for cost in costs)
