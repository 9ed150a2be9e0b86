"""What is searched: keys of the config, each with its values in Hydra's sweep grammar."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import IntervalSweep, RangeSweep
from hydra.errors import HydraException

from ntga_framework.config.run_config import RunConfig
from ntga_framework.core import registry
from ntga_framework.core.problem import Problem
from ntga_framework.system.errors import ConfigError

Point = dict[str, object]
"""A value for some of the keys."""


class Choices(NamedTuple):
    values: tuple[object, ...]

    def __str__(self) -> str:
        return ", ".join(map(str, self.values))

    def holds(self, value: object) -> bool:
        return value in self.values


class Span(NamedTuple):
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

    def holds(self, value: object) -> bool:
        if not (isinstance(value, int | float) and self.low <= value <= self.high):
            return False
        return isinstance(self.low, float) or (value - self.low) % self.step == 0


Space = dict[str, Choices | Span]


def span(line: str) -> Span | None:
    """What `key=interval(...)` or a `key=range(...)` of whole numbers stands for. None for other lines."""
    try:
        sweep = OverridesParser.create().parse_override(line).value()
    except HydraException:
        return None
    if isinstance(sweep, IntervalSweep):
        found = Span(cast(float, sweep.start), cast(float, sweep.end), "log" in sweep.tags)
    elif isinstance(sweep, RangeSweep) and sweep.step and isinstance(numbers := sweep.range(), range):
        if not numbers[1:2]:
            return None
        low, high = sorted((numbers[0], numbers[-1]))
        found = Span(low, high, "log" in sweep.tags, abs(numbers.step))
    else:
        return None
    if not -1e18 < found.low < found.high < 1e18:
        raise ConfigError(f"'{line}' must go from a lower to a higher finite number.")
    if found.log and (found.low <= 0 or found.step != 1):
        raise ConfigError(f"'{line}' is on a log scale, so it must start above 0 and have no step.")
    return found


def default_space(config: RunConfig, problems: Sequence[Problem]) -> Space:
    """For a study that names nothing to search."""
    population = config.algorithm["population"]
    # A birth budget hides what a crossover costs, and the costliest takes a hundred times the cheapest.
    kinds = ["selection", "mutation", *(["crossover"] if config.budget.seconds else [])]
    return {
        **{kind: Choices(tuple(_fitting(kind, problems))) for kind in kinds},
        "population": Span(max(2, population // 10), 2 * population, log=True),
        "selection.tournament": Span(2, 50, log=True),
        "crossover.rate": Span(0.0, 1.0),
        "mutation.rate": Span(0.001, 1.0, log=True),
    }


def _fitting(kind: str, problems: Sequence[Problem]) -> Iterator[str]:
    for name in registry.components(kind):
        with contextlib.suppress(ConfigError):
            if not any(map(registry.build(kind, name).misfit, problems)):
                yield name
