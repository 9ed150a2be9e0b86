import csv
import json
from pathlib import Path

import numpy as np
import pytest

from ntga_framework.cli import main
from ntga_framework.core.problem import Bounds
from ntga_framework.reports import contents, quality
from ntga_framework.reports.figures import drawings
from ntga_framework.reports.scores import HV

GAIN = {
    "objectives": ("cost", "gain"),
    "maximise": ("gain",),
    "bounds": Bounds(*np.array([[0, 10.0], [10, 0]])),
}
NOTHING = np.empty((0, 2))


def test_a_maximised_objective_is_measured_and_shown_with_its_own_sign(add_run, scores):
    add_run([[1, 2], [4, 8]], "a", **GAIN)
    add_run([[2, 1], [5, 7]], "b", **GAIN)
    found = scores()
    [town] = found.study.instances
    assert found.values(town, "a", HV) == pytest.approx([0.3 * 0.2 + 0.6 * 0.8])
    assert [found.purity["town", *pair].value for pair in ("ab", "ba")] == [1, 0]
    assert [cell.value for cell in contents.instances_table(found.study).rows[1][2:4]] == [10, 0]
    attainment, difference, *_ = (drawing.figure.axes[0] for drawing in drawings(found, town))
    assert attainment.lines[0].get_xydata().tolist() == [[1, 2], [4, 2], [4, 8]]
    for axes in (attainment, difference):
        assert 0 < axes.get_ylim()[0] < 1 and 8 < axes.get_ylim()[1] < 9


def test_the_best_of_one_maximised_objective_is_the_highest(add_run, scores):
    for algo, value in (("a", 3), ("b", 7)):
        add_run([[value]], algo, maximise=("f1",), bounds=Bounds(np.array([10.0]), np.array([0.0])))
    table = quality.quality_table(scores())
    assert table.columns[3].title == "Value"
    assert [(row[3].value, row[3].best) for row in table.rows] == [(3, False), (7, True)]


def test_infeasible_runs_count_as_nought_and_are_said(add_run, capsys):
    for seed in range(2):
        add_run([[5, 5]], "steady", seed=seed)
        add_run(NOTHING if seed else [[4, 4]], "lucky", seed=seed)
        add_run(NOTHING, "never", seed=seed)
    Path("town.csv").write_text("1,9\n3,3\n9,1\n")
    assert main(["report", "runs", "--out", "out", "--reference", "town.csv"]) == 0
    said = "1 of 2 runs of lucky; 2 of 2 runs of never"
    assert said in capsys.readouterr().err and Path("out/report.html").read_text().count(said) > 1
    rows = csv.DictReader(Path("out/tables/quality.csv").read_text().splitlines())
    assert [
        (row["Runs"], row["Infeasible"], round(float(row["HV"]), 9), bool(row["ED"])) for row in rows
    ] == [
        ("2", "1", 0.18, True),
        ("2", "2", 0, False),
        ("2", "0", 0.25, True),
    ]
    assert json.loads(Path("out/report.json").read_text())["verdict"][0].startswith("steady has the best")


def test_a_study_without_any_feasible_run_is_reported(add_run):
    for algo in "ab":
        add_run(NOTHING, algo)
    assert main(["report", "runs", "--out", "out"]) == 0
    assert json.loads(Path("out/report.json").read_text())["verdict"] == ["No run found a feasible solution."]


def test_fronts_that_all_lie_beyond_the_nadir_are_still_told_apart(add_run, scores):
    add_run([[12, 12]], "a")
    add_run([[20, 20]], "b")
    found = scores()
    assert found.means(HV, "ab", found.study.instances).tolist() == [pytest.approx([0.4**2, 0])]


def test_budgets_of_evaluations_tell_methods_apart(add_run, study):
    for evaluations in (100, 200):
        path = add_run([[1, 1]]) / "result.json"
        result = json.loads(path.read_text())
        result["config"]["budget"]["evaluations"] = evaluations
        path.write_text(json.dumps(result))
    assert list(study().methods) == ["budget.evaluations=100", "budget.evaluations=200"]
