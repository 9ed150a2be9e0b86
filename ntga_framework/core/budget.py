"""When a run ends."""

import dataclasses
import math
from dataclasses import dataclass

from ntga_framework.core.parameters import convert
from ntga_framework.core.problem import Problem
from ntga_framework.system.errors import ConfigError, require_range


@dataclass(frozen=True)
class Budget:
    """Limits on a search. The first that is reached ends the run."""

    births: int | None = None
    seconds: float | None = None
    evaluations: int | None = None
    stagnation: int | None = None
    """The run ends when so many generations have hardly added to the front's hypervolume."""

    def __post_init__(self) -> None:
        for key in ("births", "evaluations", "stagnation"):
            object.__setattr__(self, key, convert(f"budget.{key}", getattr(self, key), int | None))
            if getattr(self, key) is not None:
                require_range(f"budget.{key}", getattr(self, key), 1)
        object.__setattr__(self, "seconds", convert("budget.seconds", self.seconds, float | None))
        if self.seconds is not None and self.seconds <= 0:
            raise ConfigError(f"budget.seconds must be above 0, not {self.seconds}.")

    def spec(self) -> dict[str, float | None]:
        """As plain data. The limits that format 1 lacks stand only where they are set, to keep its keys."""
        return {key: limit for key, limit in vars(self).items() if limit or key in ("births", "seconds")}

    def or_births(self, default: int) -> "Budget":
        """This budget, with `default` births if nothing else is sure to end the run."""
        return (
            self
            if self.births or self.seconds or self.evaluations
            else dataclasses.replace(self, births=default)
        )

    def most_evaluations(self, problem: Problem) -> float:
        """A costly problem is never evaluated more often than there are births, either."""
        return min(self.evaluations or math.inf, (problem.costly and self.births) or math.inf)

    def used(self, births: int, seconds: float, evaluations: int = 0) -> float:
        """The share that is spent: 1 or more ends the run."""
        return max(
            births / self.births if self.births else 0.0,
            seconds / self.seconds if self.seconds else 0.0,
            evaluations / self.evaluations if self.evaluations else 0.0,
        )
