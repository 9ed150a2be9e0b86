"""Prints and draws a project's schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ntga_framework import View, register
from ntga_framework.toolkit import Bar, draw_gantt

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Solution = Mapping[str, Sequence[int]]


@register("view", "msrcpsp")
@dataclass(frozen=True)
class ProjectView(View):
    """Who does which task when, and a Gantt chart with a colour for each skill."""

    tasks: Sequence[int]
    durations: Sequence[int]
    skills: Sequence[int]
    resources: Sequence[int]
    salaries: Sequence[float]

    def describe(self, solution: Solution) -> str:
        work: dict[object, list[str]] = {resource: [] for resource in self.resources}
        for row in self.table(solution):
            work[row["resource"]].append(f"{row['task']} ({row['start']}-{row['end']})")
        lines = (f"  resource {resource}: {', '.join(tasks) or 'none'}" for resource, tasks in work.items())
        return "\n".join(["Tasks (start-end):", *lines])

    def table(self, solution: Solution) -> list[dict[str, object]]:
        salary, doers = dict(zip(self.resources, self.salaries, strict=True)), solution["resource"]
        costs = [round(time * salary[doer], 6) for time, doer in zip(self.durations, doers, strict=True)]
        rows = zip(solution["start"], self.tasks, self.durations, doers, costs, strict=True)
        return [
            {"task": task, "resource": doer, "start": start, "end": start + time, "cost": cost}
            for start, task, time, doer, cost in sorted(rows)
        ]

    def draw(self, solution: Solution, figure: "Figure") -> bool:
        lane = {resource: row for row, resource in enumerate(self.resources)}
        bars = [
            Bar(lane[doer], start, start + self.durations[i], str(self.tasks[i]), self.skills[i])
            for i, (start, doer) in enumerate(zip(solution["start"], solution["resource"], strict=True))
        ]
        draw_gantt(figure, [str(resource) for resource in self.resources], bars, "resource")
        return True
