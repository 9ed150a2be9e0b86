from dataclasses import dataclass, field

from ntga_framework.core.interfaces import Scheduler, Selection
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search
from ntga_framework.errors import require_range

from ..selection.gap import Gap


@register("scheduler", "alternate")
@dataclass(frozen=True)
class Alternate(Scheduler):
    """The algorithm's selection and a second one take turns of `generations` each."""

    temporary: Selection = field(default_factory=Gap)
    generations: int = 50

    def __post_init__(self) -> None:
        require_range("scheduler.generations", self.generations, 1)

    def current(self, primary: Selection, search: Search) -> Selection:
        return self.temporary if search.generation // self.generations % 2 else primary
