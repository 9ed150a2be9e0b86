"""What a table or a file was understood to hold."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ntga_framework.core.problem import Layout
from ntga_framework.files.cities import Cities


@dataclass(frozen=True, eq=False)
class Objective:
    name: str
    matrix: Callable[[], np.ndarray]
    """With NaN where no cost is given. Called only once the whole problem is known to fit in memory."""
    origin: str = ""
    """Where in the file it stands, or how it is computed."""
    unit: str | None = None
    aliases: tuple[str, ...] = ()
    """What else a user may call it."""
    spare: bool = False
    """Whether it is an objective only on request."""


@dataclass
class Reading:
    shape: str
    """In words, as in "a list of edges"."""
    cities: Cities
    objectives: list[Objective]
    gaps: Literal["blank", "missing"] | None = "blank"
    """What a cost that is not given is called in this shape. None if the costs are computed from places."""
    layout: Layout | None = None
    left_out: list[str] = field(default_factory=list)
    fixed_edges: list[tuple[int, int]] = field(default_factory=list)
    precedence: list[tuple[int, int]] = field(default_factory=list)
    ends: list[tuple[int, int]] = field(default_factory=list)
    """The first and the last stop of an open route, or nothing."""
