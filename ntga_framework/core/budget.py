"""When a run ends."""

from dataclasses import dataclass

from ntga_framework.core.parameters import convert
from ntga_framework.system.errors import ConfigError, require_range


@dataclass(frozen=True)
class Budget:
    """Limits on births and on seconds of search. The first that is reached ends the run."""

    births: int | None = None
    seconds: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "births", convert("budget.births", self.births, int | None))
        object.__setattr__(self, "seconds", convert("budget.seconds", self.seconds, float | None))
        if self.births is not None:
            require_range("budget.births", self.births, 1)
        if self.seconds is not None and self.seconds <= 0:
            raise ConfigError(f"budget.seconds must be above 0, not {self.seconds}.")

    def or_births(self, default: int) -> "Budget":
        """This budget, or `default` births if it sets no limit."""
        return Budget(default) if self.births is None and self.seconds is None else self

    def used(self, births: int, seconds: float) -> float:
        """The share that is spent: 1 or more ends the run."""
        by_births = births / self.births if self.births else 0.0
        return max(by_births, seconds / self.seconds if self.seconds else 0.0)
