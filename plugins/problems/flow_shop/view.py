"""Prints and draws a flow shop's schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ntga_framework import View, register
from ntga_framework.toolkit import Bar, draw_gantt

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Solution = Mapping[str, Sequence[int]]


@register("view", "flow_shop")
@dataclass(frozen=True)
class FlowShopView(View):
    """The order of the jobs, when each is on each machine, and a Gantt chart."""

    jobs: Sequence[str]
    machines: Sequence[str]
    times: Sequence[Sequence[float]]

    def describe(self, solution: Solution) -> str:
        return "Jobs, first to last: " + ", ".join(self.jobs[job - 1] for job in solution["order"])

    def table(self, solution: Solution) -> list[dict[str, object]]:
        return [
            {"job": bar.label, "machine": self.machines[bar.lane], "start": bar.start, "end": bar.end}
            for bar in self._bars(solution)
        ]

    def draw(self, solution: Solution, figure: "Figure") -> bool:
        draw_gantt(figure, self.machines, self._bars(solution), "machine")
        return True

    def _bars(self, solution: Solution) -> list[Bar]:
        bars, free = [], [0.0] * len(self.machines)
        for place, job in enumerate(solution["order"]):
            done: float = 0
            for machine, time in enumerate(self.times[job - 1]):
                start = max(done, free[machine])
                done = free[machine] = round(start + time, 9)
                bars.append(Bar(machine, start, done, self.jobs[job - 1], place))
        return bars
