import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from ntga_framework import InputError, load_instance, solve
from ntga_framework.config.presets import options
from ntga_framework.pareto.measures import hypervolume
from ntga_framework.testing import check_problem
from ntga_framework.toolkit import Rng

SMALL = """Tasks: 5
Resources: 3
Precedence relations: 3
=====
ResourceID \t Salary \t Skills
1 \t 10.1 \t Q0: 0
2 \t 20.2 \t Q0: 1 \t Q1: 0
7 \t 35.0 \t Q1: 2 \t Q0: 0
=====
TaskID \t Duration \t Skill \t Predecessor IDs
1 \t 4 \t Q0: 0 \t 9
2 \t 3 \t Q1: 0
5 \t 6 \t Q0: 0
6 \t 2 \t Q1: 1 \t 1 \t 2
9 \t 5 \t Q0: 0
=====
"""


def loaded(text):
    Path("project.def").write_text(text, newline="")
    return load_instance("msrcpsp", path="project.def")


def obvious_costs(project, solution):
    """The duration and the cost, after a check of every rule."""
    resources = {resource.id: resource for resource in project.resources}
    plan = list(zip(project.tasks, solution["start"], solution["resource"], strict=True))
    ends = {task.id: start + task.duration for task, start, _ in plan}
    for task, start, doer in plan:
        assert type(start) is int and start >= 0 and resources[doer].levels[task.skill] >= task.level
        assert all(ends[other] <= start for other in task.predecessors)
    for (a, a_start, a_doer), (b, b_start, b_doer) in itertools.combinations(plan, 2):
        assert a_doer != b_doer or ends[a.id] <= b_start or ends[b.id] <= a_start
    return [
        max(ends.values()),
        round(sum(task.duration * resources[doer].salary for task, _, doer in plan), 6),
    ]


def checked_front(project, result):
    assert [obvious_costs(project, solution) for solution in result.solutions] == result.front.tolist()
    return result.front.tolist()


def exact_front(project):
    """Tries every order and every choice of resources, and starts each task as early as it can."""
    every = set()
    doers = [[r for r in project.resources if r.levels.get(t.skill, -1) >= t.level] for t in project.tasks]
    for choice in itertools.product(*doers):
        for order in itertools.permutations(zip(project.tasks, choice, strict=True)):
            ends, free = {}, {}
            for task, doer in order:
                ready = [free.get(doer.id, 0), *(ends.get(other, np.inf) for other in task.predecessors)]
                ends[task.id] = free[doer.id] = max(ready) + task.duration
            every.add(
                (max(ends.values()), round(sum(task.duration * doer.salary for task, doer in order), 6))
            )
    return [
        list(a) for a in sorted(every) if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in every)
    ]


def test_the_published_schedules(shared):
    folder = shared / "data/msrcpsp"
    small = {"start": [0, 0, 36, 37, 0, 60, 60, 57, 73, 73], "resource": [1, 2, 3, 1, 3, 2, 1, 3, 2, 1]}
    large = json.loads((folder / "100_10_26_15.check.jsonl").read_text())
    for name, solution, costs in (
        ("100_10_26_15", large, [234, 129904.8]),
        ("10_3_5_3", small, [109, 12424.6]),
    ):
        project = load_instance("msrcpsp", path=str(folder / f"{name}.def"))
        genome = project.genome(solution)
        assert obvious_costs(project, solution) == project.evaluate(genome[None])[0].tolist() == costs
    assert hypervolume(project.bounds.normalise([costs]), np.ones(2)) == pytest.approx(0.266192, abs=1e-6)


def test_every_published_file_has_the_published_bounds(shared):
    for line in (shared / "data/msrcpsp/reference.csv").read_text().splitlines()[1:]:
        name, *figures, _ = line.split(",")
        project = load_instance("msrcpsp", path=str(shared / f"data/msrcpsp/{name}.def"))
        found = [len(project.tasks), len(project.resources), *np.transpose(project.bounds).ravel()]
        assert found == pytest.approx([*map(float, figures)])


def test_the_default_search_nears_the_ceiling(shared):
    project = load_instance("msrcpsp", path=str(shared / "data/msrcpsp/100_5_22_15.def"))
    front = checked_front(project, solve(project, births=300_000))
    assert 0.995 <= hypervolume(project.bounds.normalise(front), np.ones(2)) / 0.580314 <= 1


@pytest.mark.parametrize(
    "text",
    [
        SMALL,
        SMALL.replace("10.1", "35").replace("20.2", "35"),
        SMALL.replace("\t 4 \t", "\t 0 \t").replace("10.1", "0"),
        SMALL.replace("\t 6 \t", "\t 600000000 \t").replace("\t 5 \t", "\t 500000000 \t"),
    ],
    ids=["plain", "one salary", "noughts", "long tasks"],
)
def test_a_small_project_gets_the_front_of_all_schedules(text):
    project = loaded(text)
    assert checked_front(project, solve(project, births=30_000)) == exact_front(project)


def test_every_genome_is_a_feasible_schedule(caplog):
    project = load_instance("msrcpsp")
    check_problem(project)
    assert not caplog.text
    genomes = project.encoding.sample(200, Rng(0))
    assert [obvious_costs(project, project.solution(row)) for row in genomes] == project.evaluate(
        genomes
    ).tolist()


@pytest.mark.parametrize("algo", options("algo"))
def test_every_preset_reports_feasible_schedules_and_true_costs(algo):
    project = load_instance("msrcpsp")
    assert checked_front(project, solve(project, algo, births=2000))


def test_a_solution_that_does_not_fit_has_no_genome():
    for doers in ([1, 1, 2, 7, 1], [1, 2, 2, 3, 1], [1, 2, 2, 7]):
        with pytest.raises(InputError, match="a 'resource' that can do it"):
            loaded(SMALL).genome({"start": [5, 0, 3, 9, 0], "resource": doers})


def test_the_view():
    view, figure = loaded(SMALL).view(np.empty((0, 10))), Figure()
    solution = {"start": [5, 0, 3, 9, 0], "resource": [1, 2, 2, 7, 1]}
    assert view.describe(solution).splitlines()[1:] == [
        "  resource 1: 9 (0-5), 1 (5-9)",
        "  resource 2: 2 (0-3), 5 (3-9)",
        "  resource 7: 6 (9-11)",
    ]
    assert view.table(solution)[2] == {"task": 5, "resource": 2, "start": 3, "end": 9, "cost": 121.2}
    assert view.draw(solution, figure)
    assert figure.axes[0].collections[0].get_paths()[3].get_extents().bounds == pytest.approx(
        (9, 1.6, 2, 0.8)
    )


def test_the_digest_follows_the_data_and_not_its_spelling():
    digest = loaded(SMALL).digest()
    for old, new in (("\n", "\r\n\r\n"), (" \t ", " "), (": ", ":"), ("10.1", "10,10")):
        assert loaded(SMALL.replace(old, new)).digest() == digest
    for old, new in (("10.1", "10.2"), ("\t 9\n", "\t 5\n"), ("Q1: 2", "Q1: 1")):
        assert loaded(SMALL.replace(old, new)).digest() != digest


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "9 \t 5 \t Q0: 0",
            "9 5 Q0: 0 6",
            "line 11: .* task 1 waits for 9, which waits for 6, which waits for 1",
        ),
        ("2 \t 3 \t Q1: 0", "2 3 Q1: 0 2", "line 12: the predecessors form a cycle: task 2 waits for 2"),
        ("Q1: 1", "Q1: 3", "line 14: nobody can do task 6: no resource has skill Q1 at level 3"),
        ("Q1: 1", "Q2: 0", "line 14: nobody can do task 6"),
        ("\t 9\n", "\t 8\n", "line 11: task 1 waits for task 8, which does not exist"),
        ("5 \t 6", "2 \t 6", "line 13: task 2 is already on line 12"),
        ("5 \t 6", "5 \t -6", "line 13: a task needs an id, a whole duration"),
        ("5 \t 6", "5 \t 6.5", "line 13: a task needs an id, a whole duration"),
        ("5 \t 6 \t Q0: 0\n", "", "line 1: 5 tasks are announced, and the table has 4"),
        ("5 \t Q0: 0\n=====\n", "5 \t Q0: 0", "line 15: no line of '=' closes the tasks"),
        ("20.2", "nan", "line 7: the salary must be a number"),
        ("20.2", "2,020", "line 7: the comma in 2,020 is ambiguous"),
        ("Q1: 2", "Q0: 2", "line 8: resource 7 lists a skill twice"),
        ("Tasks: 5", "Tasks: 50000", "line 1: a project must have 3 to 20,000 tasks"),
        ("Tasks: 5", "", "there is no line 'Tasks: N'"),
        (SMALL, "", "there is no table under 'ResourceID'"),
        (SMALL, SMALL * 2, "line 21: a second table of resources"),
    ],
    ids=range(17),
)
def test_refusals(old, new, message):
    with pytest.raises(InputError, match=message):
        loaded(SMALL.replace(old, new))


def test_a_lost_predecessor_is_reported(caplog):
    loaded(SMALL.replace("\t 9\n", "\n"))
    assert "line 3: 3 precedence relations are announced, and the tasks list 2" in caplog.text


def test_a_genetic_preset_takes_the_problems_own_start_and_search():
    project = load_instance("msrcpsp")
    own = solve(project, "nsga2", births=20_000, population=8, start="moves", local_search="moves")
    # 78 is the chain of tasks 2, 7, 10, 15, 16 and 18, which no schedule beats.
    assert checked_front(project, own)[0][0] == 78
