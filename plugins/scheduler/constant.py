from dataclasses import dataclass

from ntga_framework.core.interfaces import Scheduler, Selection
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search


@register("scheduler", "constant")
@dataclass(frozen=True)
class Constant(Scheduler):
    """Always the algorithm's own selection."""

    def current(self, primary: Selection, search: Search) -> Selection:
        return primary
