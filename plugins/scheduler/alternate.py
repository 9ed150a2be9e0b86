from dataclasses import dataclass, field

from ntga_framework import Scheduler, Search, Selection, component, register
from ntga_framework.toolkit import require_range


@register("scheduler", "alternate")
@dataclass(frozen=True)
class Alternate(Scheduler):
    """The algorithm's selection and a second one take turns of `generations` each."""

    temporary: Selection = field(default_factory=lambda: component("selection", "gap"))
    generations: int = 50

    def __post_init__(self) -> None:
        require_range("scheduler.generations", self.generations, 1)

    def current(self, primary: Selection, search: Search) -> Selection:
        return self.temporary if search.generation // self.generations % 2 else primary
