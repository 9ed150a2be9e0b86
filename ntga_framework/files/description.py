"""Says what was read."""

from collections.abc import Sequence

import numpy as np

from ntga_framework.files.reading import Objective, Reading
from ntga_framework.files.source import quoted
from ntga_framework.system.messages import count

_SHOWN = 6


def items(names: Sequence[str], noun: str) -> str:
    """As in "16 stops: Depot, Mill, ..."."""
    shown = [quoted(name)[1:-1] for name in names[:_SHOWN]] + ["..."] * (len(names) > _SHOWN)
    separator = "; " if any("," in name for name in shown) else ", "
    return f"{count(len(names), noun)}: {separator.join(shown)}"


def span(low: float, high: float, unit: str | None) -> str:
    ends = (f"{end:,.0f}" if 1e5 <= abs(end) < 1e18 else f"{end:,.6g}" for end in (low, high))
    return " to ".join(ends) + (f" {unit}" if unit else "")


def left_out(notes: Sequence[str]) -> list[str]:
    return [f"  left out: {', '.join(notes[:20])}" + ", ..." * (len(notes) > 20)] if notes else []


def of_reading(reading: Reading, objectives: Sequence[str]) -> list[str]:
    """The lines of one table or file, around those of its objectives."""
    rules = [
        count(len(reading.fixed_edges), "fixed edge") * bool(reading.fixed_edges),
        count(len(reading.precedence), "rule") + " of precedence" if reading.precedence else "",
        "only to draw tours" * (not objectives and reading.layout is not None),
    ]
    first = f"{reading.cities.source}: {', '.join([reading.shape, *filter(None, rules)])}"
    return [first, *objectives, *left_out(reading.left_out)]


def of_objective(
    objective: Objective, name: str, matrix: np.ndarray, extremes: tuple[float, float], computed: bool
) -> str:
    symmetric = computed or (np.array_equal(matrix[0], matrix[:, 0]) and np.array_equal(matrix, matrix.T))
    origin = f" ({objective.origin})" * bool(objective.origin)
    directions = "the same both ways" if symmetric else "differs by direction"
    return f"  {quoted(name)[1:-1]}{origin}: {span(*extremes, objective.unit)}, {directions}"
