import shutil
import statistics

import numpy as np
import pytest

from ntga_framework.core.problem import Bounds
from ntga_framework.reports import caveats, quality
from ntga_framework.reports.scores import HV
from ntga_framework.reports.table import Number
from ntga_framework.system.errors import InputError


def column(table, title):
    place = [column.title for column in table.columns].index(title)
    return [row[place] for row in table.rows]


def values(table, title):
    return [cell and pytest.approx(cell.value) for cell in column(table, title)]


def test_the_papers_tables_of_a_worked_example(add_run, scores):
    add_run([[5, 5]], "a", "x", 0)  # HV 0.25
    add_run([[2, 5]], "a", "x", 1)  # HV 0.40
    add_run([[4, 4], [8, 0]], "b", "x", 0)  # HV 0.44
    add_run([[4, 4], [8, 0]], "b", "x", 1)
    for seed in (0, 1):
        add_run([[0, 1]], "a", "y", seed)
        add_run([[0, 2]], "b", "y", seed)
    found = scores()
    hv = column(quality.quality_table(found), "HV")
    assert hv[0] == pytest.approx(Number(0.325, statistics.stdev([0.25, 0.4]), False))
    assert [cell.best for cell in hv] == [False, True, True, False]
    assert [cell.best for cell in column(quality.quality_table(found), "ED")] == [True, False, True, False]
    assert values(quality.averages_table(found), "HV") == [(0.325 + 0.9) / 2, (0.44 + 0.8) / 2]
    assert values(quality.purity_table(found), "vs b") == [0.5, None, 1, None, 0.75, None]
    assert values(quality.purity_table(found), "vs a") == [None, 1, None, 0, None, 0.5]
    assert values(quality.time_table(found), "Births a second") == [1000] * 4
    assert caveats.warnings(found.study) == []


def test_unfinished_and_damaged_runs_are_named_and_never_counted(add_run, scores):
    add_run([[5, 5]])
    add_run([[0, 0]], seed=1, status="interrupted")
    (add_run([[0, 0]], seed=2) / "front.csv").write_text("f1,f2\n1,oops\n")
    begun = add_run([[0, 0]], seed=3)
    (begun / "result.json").rename(begun / "run.json")
    found = scores()
    assert values(quality.quality_table(found), "HV") == [0.25]
    reasons = {entry.source: entry.reason.split()[0] for entry in found.study.left_out}
    assert reasons == {"runs/0001": "interrupted", "runs/0002": "unreadable:", "runs/0003": "unfinished"}
    assert "3 runs" in caveats.warnings(found.study)[0]


def test_a_study_with_no_finished_run_is_refused(add_run, study):
    add_run([[0, 0]], status="interrupted")
    with pytest.raises(InputError, match=r"(?s)no finished run.*0000: interrupted"):
        study()


def test_a_repeated_seed_counts_once_and_a_copy_is_no_repeat(add_run, scores):
    add_run([[0, 0]], seconds=1.0)
    shutil.copytree(add_run([[5, 5]], seconds=2.0), "runs/copy")
    found = scores()
    assert column(quality.quality_table(found), "HV") == [Number(0.25)]
    assert [entry.source for entry in found.study.left_out] == ["runs/0000"]
    assert "repeats the same seed: 1 run" in caveats.warnings(found.study)[0]


def test_an_instance_that_a_method_lacks_is_left_out_of_the_averages(add_run, scores):
    add_run([[5, 5]], "a", "x")
    add_run([[5, 0]], "b", "x")
    add_run([[0, 0]], "a", "y")
    found = scores()
    assert values(quality.averages_table(found), "HV") == [0.25, 0.5]
    assert "only the 1 of 2 instances" in quality.averages_table(found).note
    assert values(quality.quality_table(found), "Runs") == [1, 1, 1, 0]
    assert caveats.warnings(found.study)[0].startswith("Missing: b on y")


def test_methods_with_no_instance_in_common_have_no_averages(add_run, scores):
    add_run([[5, 5]], "a", "x")
    add_run([[5, 0]], "b", "y")
    assert quality.averages_table(scores()).note == "No instance has runs of every method."


def test_unequal_budgets_and_numbers_of_runs_are_pointed_out(add_run, scores):
    add_run([[5, 5]], "a", births=1000)
    add_run([[5, 5]], "b", births=2000)
    add_run([[5, 5]], "b", births=2000, seed=1)
    found = scores()
    assert caveats.warnings(found.study) == [
        "Unequal budgets on town: 1,000 births for a; 2,000 births for b.",
        "Unequal numbers of runs on town: 1 for a; 2 for b.",
    ]
    for table in (quality.quality_table, quality.averages_table, quality.purity_table):
        assert "Budgets are unequal" in table(found).note


def test_one_algo_under_two_budgets_is_two_methods(add_run, study):
    add_run([[5, 5]], births=200, seed=0)
    add_run([[1, 1]], births=1000, seed=1)
    assert list(study().methods) == ["budget.births=200", "budget.births=1000"]


def test_the_default_budget_is_one_choice_on_instances_of_any_size(add_run, study):
    sizes = {"small": tuple("123"), "large": tuple("1234")}
    for name, labels in sizes.items():
        add_run([[5, 5]], "a", name, labels=labels, births=7_000_000 + 30_000 * len(labels))
    assert (list(study().methods), caveats.warnings(study())) == (["a"], [])
    for name, labels in sizes.items():
        add_run([[5, 5]], "a", name, labels=labels, births=100)
    assert list(study().methods) == ["budget.births=100", "budget.births=default"]


def test_instances_of_one_name_with_different_data_stay_apart(add_run, study):
    add_run([[5, 5]], instance_digest="abcdef12")
    add_run([[1, 1]], instance_digest="12345678")
    assert [instance.name for instance in study().instances] == ["town [123456]", "town [abcdef]"]
    assert "different data are named town" in caveats.warnings(study())[0]


def test_runs_with_bounds_of_their_own_are_measured_alike(add_run, scores):
    add_run([[5, 5]], "a", nadir=10)
    add_run([[5, 5]], "b", nadir=20)
    add_run([[-5, 5]], "c", bounds=Bounds(np.zeros(2), np.array([8.0, 8.0])))
    found = scores()
    [instance] = found.study.instances
    assert [found.values(instance, m, HV)[0] for m in "abc"] == pytest.approx([0.45, 0.45, 0.75])
    assert "No fixed bounds" in caveats.warnings(found.study)[0]


def test_one_objective_is_reported_by_its_cost(add_run, scores):
    add_run([[7]], "a")
    add_run([[4]], "b")
    table = quality.quality_table(scores())
    assert [column.title for column in table.columns[3:]] == ["Cost", "HV"]
    assert column(table, "Cost") == [Number(7), Number(4, best=True)]
    assert quality.purity_table(scores()).rows == []
