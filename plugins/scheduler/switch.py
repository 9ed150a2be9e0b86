from dataclasses import dataclass, field

from ntga_framework import ConfigError, Scheduler, Search, Selection, component, register
from ntga_framework.toolkit import require_range


@register("scheduler", "switch")
@dataclass(frozen=True)
class Switch(Scheduler):
    """After `delay` births, lends the first `duration` of every `each` births to a second selection."""

    temporary: Selection = field(default_factory=lambda: component("selection", "rank"))
    delay: int = 4_000_000
    each: int = 1_000_000
    duration: int = 750_000

    def __post_init__(self) -> None:
        require_range("scheduler.delay", self.delay, 0)
        require_range("scheduler.each", self.each, 1)
        require_range("scheduler.duration", self.duration, 0)
        if self.duration >= self.each:
            raise ConfigError(
                f"scheduler.duration ({self.duration:,}) must be below scheduler.each ({self.each:,})."
            )

    def current(self, primary: Selection, search: Search) -> Selection:
        elapsed = search.births - self.delay
        return self.temporary if elapsed >= 0 and elapsed % self.each < self.duration else primary
