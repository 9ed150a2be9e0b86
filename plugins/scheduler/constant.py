from dataclasses import dataclass

from ntga_framework import Scheduler, Search, Selection, register


@register("scheduler", "constant")
@dataclass(frozen=True)
class Constant(Scheduler):
    """Always the algorithm's own selection."""

    def current(self, primary: Selection, search: Search) -> Selection:
        return primary
