import csv
import json
import statistics
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

from ntga_framework.cli import main
from ntga_framework.reports import report
from ntga_framework.reports.verdict import verdict


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def all(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]


def rows(path):
    with Path(path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(report, "drawings", lambda *_: [])


def test_a_report_of_folders_is_whole_and_keeps_names_as_text(add_run):
    name = '../<i x="$\\y{$">'
    for algo, front in ((name, [[1, 8], [7, 2]]), ("b", [[4, 4]])):
        add_run(front, algo, name, objectives=(name, "b"))
    Path("runs").rename("<em>runs")
    assert main(["report", "<em>runs", "--out", "out"]) == 0
    page = Page("out/report.html")
    assert name in page.text and "<em>runs" in page.text
    assert not {"i", "em", "script"} & {tag for tag, _ in page.tags}
    assert [source[:22] for source in page.all("src")] == ["data:image/png;base64,"] * 4
    linked = {Path("out", link) for link in page.all("href") if not link.startswith(("#", "data:"))}
    assert linked == set(Path("out").glob("*/*"))
    for folder, suffixes in (("tables", {".csv", ".md", ".tex"}), ("figures", {".png", ".pdf"})):
        files = list(Path("out", folder).iterdir())
        assert {file.suffix for file in files} == suffixes
        assert all(file.with_suffix(suffix).stat().st_size for file in files for suffix in suffixes)
    assert b"/Type3" not in next(Path("out/figures").glob("*.pdf")).read_bytes()
    assert sorted(path.name for path in Path().iterdir()) == ["<em>runs", "out"]


def test_the_page_opens_with_the_verdict_and_folds_the_tests_that_were_not_made(add_run):
    for seed in range(5):
        for algo, cost in (("far", 5 + seed / 10), ("near", 1 + seed / 10), ("next", 1.05 + seed / 10)):
            add_run([[cost, 0]], algo, seed=seed)
    add_run([[9, 0]], "once")
    assert main(["report", "runs", "--out", "out", "--name", "near", "Ours", "--compare", "near", "far"]) == 0
    assert json.loads(Path("out/report.json").read_text())["verdict"] == [
        "Ours has the best mean HV on town, 0.88000.",
        "Against next: no significant difference.",
        "Against far: Ours is significantly better.",
        "Against once: too few runs to tell.",
    ]
    page = Page("out/report.html")
    order = [attributes.get("id", tag) for tag, attributes in page.tags]
    assert order.index("verdict") < order.index("img") < order.index("table")
    assert order.index("rank_sum_hv") < order.index("untested") < order.index("signed_rank")
    assert ("details", {"id": "untested"}) in page.tags
    assert "Only the files list the 3 tests" in page.text and "too few runs for a test" not in page.text
    assert [row["Method"] for row in rows("out/tables/quality.csv")] == ["far", "Ours", "next", "once"]
    assert Path("out/figures/town_difference_Ours_vs_far.pdf").exists()


def test_the_verdict_on_several_instances_tells_of_losses_too(add_run, scores):
    for town in range(7):
        for seed in range(4):
            add_run([[2 + seed / 10, 0]], "a", f"town{town}", seed)
            add_run([[(4 if town else 1) + seed / 10, 0]], "b", f"town{town}", seed)
    assert verdict(scores()) == [
        "a has the best mean rank by HV on 7 instances, 1.14.",
        "Against b: a is significantly worse on 1 instance, a is significantly better on 6 instances; "
        "across the instances, a is significantly better.",
    ]


def test_a_second_report_removes_the_files_of_the_first_and_no_others(add_run, no_figures):
    add_run([[1, 1]], "a")
    add_run([[2, 2]], "b")
    assert main(["report", "runs", "--out", "out"]) == 0
    assert Path("out/tables/purity.csv").exists()
    Path("out/tables/mine.csv").touch()
    assert main(["report", "runs/0000", "--out", "out"]) == 0
    assert not Path("out/tables/purity.csv").exists() and Path("out/tables/mine.csv").exists()


def test_warnings_reach_the_terminal_and_the_page(add_run, no_figures, capsys):
    add_run([[1, 1]])
    add_run([[1, 1]], seed=1, status="interrupted")
    Path("theirs.txt").write_text("2 2\n")
    assert main(["report", "runs", "--fronts", "rival", "theirs.txt"]) == 0
    said, page = capsys.readouterr().err, Page("outputs/reports/runs/report.html")
    for words in ("1 interrupted", "unknown for rival"):
        assert words in said and words in page.text
    assert [row["Method"] for row in rows("outputs/reports/runs/tables/quality.csv")] == ["a", "rival"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Name an experiment or a folder"),
        (["nowhere"], "not a folder with runs, nor an experiment"),
        (["runs", "--compare", "sntga", "sntgb"], "Did you mean 'sntga'"),
        (["runs", "--name", "sntgb", "Ours"], "Did you mean 'sntga'"),
        (["runs", "--name", "sntga", " "], "a name of its own"),
        (["runs", "--fronts", "rival"], "a name and then files"),
        (["runs", "--reference", "gone.csv"], "no file or folder gone.csv"),
        (["runs", "--out", "runs/0000/front.csv"], "Cannot write"),
        (["runs", "tracking.url=x"], "tracking.uri"),
    ],
)
def test_mistakes_are_refused_before_anything_is_written(words, message, add_run, capsys):
    add_run([[1, 1]], "sntga")
    assert main(["report", *words]) == 2
    assert message in capsys.readouterr().err
    assert not Path("outputs").exists()


def test_a_parallel_sweep_into_a_new_store_and_its_report(monkeypatch):
    sweep = "-m crossover.rate=0.3,0.9 seed=range(4) algo=sntga instance=euclidAB100 budget.births=5000"
    launch = "hydra/launcher=joblib hydra.launcher.n_jobs=2"
    experiment = "it's <my> study"
    command = [sys.executable, "-m", "ntga_framework", *sweep.split(), *launch.split()]
    done = subprocess.run([*command, f'tracking.experiment="{experiment}"'], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert main(["report", experiment, "--out", "out"]) == 0

    results = [json.loads(path.read_text()) for path in Path("outputs/sweeps").rglob("result.json")]
    table = rows("out/tables/quality.csv")
    assert [(row["Method"], row["Runs"]) for row in table] == [
        (f"crossover.rate={r}", "4") for r in (0.3, 0.9)
    ]
    for row, rate in zip(table, (0.3, 0.9), strict=True):
        hv = [result["measures"]["hv"] for result in results if result["config"]["crossover"]["rate"] == rate]
        assert (float(row["HV"]), float(row["HV sd"])) == pytest.approx(
            (statistics.mean(hv), statistics.stdev(hv))
        )

    from mlflow import MlflowClient

    client = MlflowClient(f"sqlite:///{Path('outputs/mlflow.db').resolve()}")
    stored = client.search_runs([client.get_experiment_by_name(experiment).experiment_id])
    [logged] = [run.info.run_id for run in stored if run.info.run_name == "report"]
    assert {"report.html", "tables", "figures"} <= {file.path for file in client.list_artifacts(logged)}

    monkeypatch.setattr(report, "drawings", lambda *_: [])
    for source in ("outputs", experiment):
        assert main(["report", source, "--out", "again", "tracking=none"]) == 0
        assert rows("again/tables/quality.csv") == table
        assert json.loads(Path("again/report.json").read_text())["notes"] == []
    assert len(client.search_runs([stored[0].info.experiment_id])) == len(stored) == 8 + 2 + 1
