"""Reads a project in the `.def` format of iMOPSE."""

import graphlib
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ntga_framework import Instance, Problem, register
from ntga_framework.files import Source, parse_number, read_lines
from ntga_framework.toolkit import MAX_CITIES

from .model import Project, Resource, Task

_MOST_RESOURCES = 1000
_WHOLE, _SKILL = r"\d{1,9}", r"Q(\d{1,9}) ?: ?(\d{1,9})"
_RESOURCE = re.compile(rf"({_WHOLE}) (\S+)((?: {_SKILL})*)", re.IGNORECASE)
_TASK = re.compile(rf"({_WHOLE}) ({_WHOLE}) {_SKILL}((?: {_WHOLE})*)", re.IGNORECASE)


@register("instance", "msrcpsp")
@dataclass(frozen=True)
class ProjectFile(Instance):
    """Schedules a project's tasks on resources with skills, for duration and cost, from a .def file."""

    path: str = "house.def"
    name: str | None = None

    def load(self) -> Problem:
        source, text = read_lines(self.path)
        lines = [" ".join(line.split()) for line in text]
        resources = _resources(source, lines)
        return Project(_tasks(source, lines, resources), resources, self.name or source.stem)


def _resources(source: Source, lines: list[str]) -> list[Resource]:
    resources = []
    example = "an id, a salary and skills, as in '3 28.9 Q0: 1 Q2: 0'"
    for line, row in _table(source, lines, "Resource", _RESOURCE, example, range(1, _MOST_RESOURCES + 1)):
        salary, skills = parse_number(row[2]), re.findall(_SKILL, row[3].upper())
        if salary is None or not 0 <= salary <= 1e15:
            raise source.error(f"the salary must be a number from 0 to 1e15, not {row[2][:40]!r}.", line)
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", row[2]):
            raise source.error(f"the comma in {row[2]} is ambiguous. Write a point, or leave it out.", line)
        levels = {int(skill): int(level) for skill, level in skills}
        if len(levels) < len(skills):
            raise source.error(f"resource {row[1]} lists a skill twice.", line)
        resources.append(Resource(int(row[1]), salary, levels))
    return resources


def _tasks(source: Source, lines: list[str], resources: list[Resource]) -> list[Task]:
    tasks, line_of, links = [], {}, 0
    example = "an id, a whole duration, one skill and any predecessors, as in '7 13 Q1: 0 4 5'"
    for line, row in _table(source, lines, "Task", _TASK, example, range(3, MAX_CITIES + 1)):
        number, duration, skill, level, *before = map(int, [*row.groups()[:4], *row[5].split()])
        tasks.append(Task(number, duration, skill, level, sorted(set(before))))
        line_of[number], links = line, links + len(before)
    for task in tasks:
        line = line_of[task.id]
        if missing := [other for other in task.predecessors if other not in line_of]:
            raise source.error(f"task {task.id} waits for task {missing[0]}, which does not exist.", line)
        if not any(resource.can_do(task) for resource in resources):
            need = f"skill Q{task.skill} at level {task.level} or higher"
            raise source.error(f"nobody can do task {task.id}: no resource has {need}.", line)
    try:
        graphlib.TopologicalSorter({task.id: task.predecessors for task in tasks}).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        chain = ", which waits for ".join(map(str, cycle[1:9])) + ", and so on" * (len(cycle) > 9)
        cause = f"the predecessors form a cycle: task {cycle[0]} waits for {chain}."
        raise source.error(cause, line_of[cycle[0]]) from None
    if (stated := _count(lines, "Precedence relations")) and stated[0] != links:
        source.warn(f"{stated[0]} precedence relations are announced, and the tasks list {links}.", stated[1])
    return tasks


def _count(lines: list[str], key: str) -> tuple[int, int] | None:
    """The number after `key:`, and its line."""
    found = (re.fullmatch(rf"{key} ?: ?({_WHOLE})", line, re.IGNORECASE) for line in lines)
    return next(((int(match[1]), line) for line, match in enumerate(found, 1) if match), None)


def _table(
    source: Source, lines: list[str], kind: str, form: re.Pattern[str], example: str, sizes: range
) -> Iterator[tuple[int, re.Match[str]]]:
    """The rows under `ResourceID` or `TaskID` with their lines, if they are as many as the file announces."""
    word, stated = kind.lower(), _count(lines, f"{kind}s")
    tops = [line for line, text in enumerate(lines, 1) if text.lower().startswith(f"{word}id")]
    if not tops or not stated:
        lack = f"line '{kind}s: N'" if tops else f"table under '{kind}ID'"
        raise source.error(f"there is no {lack}. Give a whole project in the .def format of iMOPSE.")
    if len(tops) > 1:
        raise source.error(f"a second table of {word}s starts here. A file holds one project.", tops[1])
    if stated[0] not in sizes:
        raise source.error(f"a project must have {sizes[0]} to {sizes[-1]:,} {word}s.", stated[1])
    seen: dict[int, int] = {}
    for line, text in enumerate(lines[tops[0] :], tops[0] + 1):
        if text.startswith("="):
            break
        if not text:
            continue
        if not (row := form.fullmatch(text)):
            raise source.error(f"a {word} needs {example}, not {text[:60]!r}.", line)
        if seen.setdefault(int(row[1]), line) != line:
            raise source.error(f"{word} {row[1]} is already on line {seen[int(row[1])]}.", line)
        yield line, row
    else:
        raise source.error(f"no line of '=' closes the {word}s. The file may be cut short.", len(lines))
    if len(seen) != stated[0]:
        raise source.error(f"{stated[0]} {word}s are announced, and the table has {len(seen)}.", stated[1])
