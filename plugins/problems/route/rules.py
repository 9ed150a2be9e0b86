"""What a route must keep to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ntga_framework.toolkit import Floats, Hours

Pair = tuple[int, int]


@dataclass(frozen=True)
class Rules:
    """Stops are known by their index. An end that is None is free."""

    start: int | None
    end: int | None = None
    returns: bool = True
    """Whether the route goes back to its start. It then has a start and no end."""
    precedence: Sequence[Pair] = ()
    """Each a stop, and one that must come after it."""
    fixed_edges: Sequence[Pair] = ()
    either_way: bool = False
    """Whether a fixed edge may be driven backwards."""
    hours: Hours | None = None
    """With a value for every stop."""

    @property
    def has_windows(self) -> bool:
        if self.hours is None:
            return False
        return bool(np.max(self.hours.opens) > self.hours.depart or np.isfinite(self.hours.closes).any())

    def times(self, size: int) -> tuple[Floats, Floats, Floats]:
        """When each stop opens and closes, counted from the departure, and its service time."""
        if self.hours is None:
            return np.zeros(size), np.full(size, np.inf), np.zeros(size)
        opens, closes = np.array([self.hours.opens, self.hours.closes]) - self.hours.depart
        return opens, closes, np.asarray(self.hours.service, np.float64)

    def ways(self, edge: Pair) -> list[Pair]:
        """The legs of which one keeps a fixed edge."""
        return [edge, (edge[1], edge[0])] if self.either_way else [edge]

    def end_pairs(self, size: int) -> list[Pair]:
        """The ends as precedence: the start comes before every other stop, and the end after."""
        first = [] if self.start is None else [(self.start, stop) for stop in range(size)]
        last = [] if self.end is None else [(stop, self.end) for stop in range(size)]
        return [(before, after) for before, after in first + last if before != after]

    def clock(self, elapsed: float) -> str:
        """The time of day so long after the departure."""
        assert self.hours is not None
        time = self.hours.depart + elapsed
        if self.hours.unit is None:
            return f"{time:.10g}"
        minutes, seconds = divmod(round(time * self.hours.unit), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)

    def span(self, time: float) -> str:
        """A length of time in words."""
        assert self.hours is not None
        return f"{time:.6g}" if self.hours.unit is None else f"{time * self.hours.unit / 60:.4g} min"
