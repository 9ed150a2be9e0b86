"""What is searched: keys of the config, each with its values in Hydra's sweep grammar."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from ntga_framework.core import registry
from ntga_framework.system.errors import ConfigError

Point = dict[str, Any]
"""A value for some of the keys."""


@dataclass(frozen=True)
class Choices:
    values: tuple[Any, ...]

    def __str__(self) -> str:
        return ", ".join(map(str, self.values))

    def holds(self, value: Any) -> bool:
        return value in self.values


@dataclass(frozen=True)
class Span:
    """Whole numbers if `low` is one."""

    low: float
    high: float
    log: bool = False
    step: int = 1

    def __str__(self) -> str:
        steps = f" in steps of {self.step}" if self.step > 1 else ""
        return f"{self.low:,} to {self.high:,}{steps}{' (log scale)' if self.log else ''}"

    @property
    def values(self) -> tuple[float, float]:
        """Those that are checked before the study."""
        return self.low, self.high

    def holds(self, value: Any) -> bool:
        inside = isinstance(value, int | float) and self.low <= value <= self.high
        return inside and (isinstance(self.low, float) or (value - self.low) % self.step == 0)


Space = dict[str, Choices | Span]


def span(line: str) -> Span | None:
    """What `key=interval(...)` or a `key=range(...)` of whole numbers stands for. None for other lines."""
    try:
        override = OverridesParser.create().parse_override(line)
    except HydraException:
        return None
    sweep: Any = override.value()
    if override.is_interval_sweep():
        found = Span(sweep.start, sweep.end, "log" in sweep.tags)
    elif override.is_range_sweep() and isinstance(sweep.start + sweep.stop + sweep.step, int) and sweep.step:
        numbers = range(sweep.start, sweep.stop, sweep.step)
        if not numbers[1:2]:
            return None
        low, high = sorted((numbers[0], numbers[-1]))
        found = Span(low, high, "log" in sweep.tags, abs(sweep.step))
    else:
        return None
    if not -1e18 < found.low < found.high < 1e18:
        raise ConfigError(f"'{line}' must go from a lower to a higher finite number.")
    if found.log and (found.low <= 0 or found.step != 1):
        raise ConfigError(f"'{line}' is on a log scale, so it must start above 0 and have no step.")
    return found


def default_space(config: Mapping[str, Any]) -> Space:
    """For a study that names nothing to search."""
    population = config["population"]
    # A birth budget hides what a crossover costs, and the costliest takes a hundred times the cheapest.
    kinds = ["selection", "mutation", *(["crossover"] if config["budget"]["seconds"] else [])]
    return {
        **{kind: Choices(tuple(registry.components(kind))) for kind in kinds},
        "population": Span(max(2, population // 10), 2 * population, log=True),
        "selection.tournament": Span(2, 50, log=True),
        "crossover.rate": Span(0.0, 1.0),
        "mutation.rate": Span(0.001, 1.0, log=True),
    }
