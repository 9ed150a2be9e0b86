import json
import signal
import statistics
import sys
from pathlib import Path

import pytest

from ntga_framework import solve
from ntga_framework.config.presets import load_algorithm
from ntga_framework.core import registry
from ntga_framework.result.result import read_result
from ntga_framework.tuning.request import Request
from ntga_framework.tuning.sampler import propose
from ntga_framework.tuning.space import Span, span
from ntga_framework.tuning.study_file import StudyFile, Trial

pytest.importorskip("optuna")

SPACE = ("mutation=inversion,swap", "crossover.rate=interval(0.2,1)", "selection.tournament=range(2,30)")


@pytest.fixture
def tune(ntga):
    small = ("budget.births=1000", "population=40", "seed=0,1")
    return lambda *more, status=0: ntga("tune", *small, *more, status=status)


def trials(name="sntga_tuned"):
    saved = json.loads(Path("outputs/tuning", name, "study.json").read_text())["trials"]
    return [(trial["changes"], trial["hypervolumes"]) for trial in saved]


def test_the_winner_is_a_preset_that_repeats_its_score(tune, ntga, store):
    tune(*SPACE, "population=range(20,50)", "--trials", 5)  # the preset's 500 get only two generations
    changes, hypervolumes = max(trials(), key=lambda trial: sum(trial[1]))
    assert hypervolumes != trials()[0][1]
    assert load_algorithm("sntga_tuned").crossover.rate == changes["crossover.rate"]
    cases = [(name, seed) for name in ("euclidAB100", "euclidCD100") for seed in (0, 1)]
    again = [solve(name, "sntga_tuned", births=1000, seed=seed).measures.hv for name, seed in cases]
    assert again == pytest.approx(hypervolumes)
    ntga("algo=sntga_tuned", "budget.births=1000", "tracking=none", "hydra.run.dir=run")
    assert read_result("run").measures.hv == pytest.approx(hypervolumes[0])
    logged = {int(run.data.tags["trial"]): run for run in store().runs("tune-sntga_tuned", "trial")}
    assert sorted(logged) == list(range(6))
    for number, (changes, hypervolumes) in enumerate(trials()):
        assert logged[number].data.params["mutation.type"] == changes.get("mutation", "inversion")
        assert logged[number].data.metrics["score"] == pytest.approx(statistics.fmean(hypervolumes))
        assert logged[number].data.metrics["hv_euclidCD100"] == pytest.approx(
            statistics.fmean(hypervolumes[2:])
        )


def test_a_stopped_study_ends_as_an_unbroken_one(tune, store, monkeypatch):
    tune(*SPACE, "--trials", 12, "--name", "unbroken", "tracking=none")
    save = StudyFile.save

    def save_then_press_ctrl_c(study_file):
        save(study_file)
        if len(study_file.trials) == 4 and len(study_file.trials[-1].hypervolumes) == 1:
            signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(StudyFile, "save", save_then_press_ctrl_c)
        assert "Stopped after 2 trials" in tune(*SPACE, "--trials", 12, status=130)
    tune(*SPACE, "--trials", 6)
    assert "Resuming after 6 trials" in tune(*SPACE, "--trials", 12)
    assert trials() == trials("unbroken")
    assert len(store().runs("tune-sntga_tuned", "trial")) == 13


def test_trials_that_a_server_missed_go_up_later(tune, store, cable):
    arguments = (*SPACE, "--trials", 2, f"tracking.uri=http://{cable.address}", "tracking.experiment=missed")
    cable.state = "cut"
    assert "same command uploads them later" in tune(*arguments)
    cable.state = "up"
    tune(*arguments)
    tune(*arguments)
    assert len(store(f"http://{cable.address}").runs("missed", "trial")) == 3


def test_the_sampler_climbs():
    study_file = StudyFile(Path("unused"), {"seeds": [0]})
    for number in range(40):
        point = propose({"x": Span(0.0, 100.0)}, study_file, 0)
        study_file.trials.append(Trial(number, point, point, [-abs(point["x"] - 80)]))
    assert statistics.median(trial.score for trial in study_file.trials[20:]) > -12  # at random: -30


def test_a_small_space_is_tried_once_without_what_cannot_run(tune):
    printed = tune("scheduler.each=100,1000000,2000000", "scheduler.duration=50,750000", "tracking=none")
    assert "No point is left" in printed
    assert "Left out 1 point" in printed
    assert len(trials()) == 5


def test_a_parameter_counts_only_with_a_component_that_has_it():
    request = Request(["crossover=ox,eax", "crossover.brood=range(2,9)"])
    assert request.config({"crossover": "ox", "crossover.brood": 5})[1] == {"crossover": "ox"}
    assert request.config({"crossover": "eax", "crossover.brood": 5})[0].algorithm["crossover"]["brood"] == 5


def test_a_study_of_the_default_space_outlives_a_new_component(tune, monkeypatch):
    tune("--trials", 1, "tracking=none")
    monkeypatch.setitem(registry._registered["mutation"], "newer", registry.components("mutation")["swap"])
    assert "newer" in Request([]).space["mutation"].values
    printed = tune("--trials", 2, "tracking=none")
    assert "Resuming after 1 trial" in printed and "newer" not in printed


def test_the_default_space_leaves_out_what_is_held():
    space = Request(["mutation=swap", "crossover.rate=0.3"]).space
    assert set(space) == {"selection", "population", "selection.tournament", "mutation.rate"}


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("range(2,10)", Span(2, 9)),
        ("range(10,0,-4)", Span(2, 10, step=4)),
        ("tag(log,interval(0.01,1))", Span(0.01, 1.0, log=True)),
        ("tag(log,int(interval(10,99)))", Span(10, 99, log=True)),
        ("1,2", None),
    ],
)
def test_spans(text, meaning):
    assert repr(span(f"key={text}")) == repr(meaning)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ("crossover.rate=interval(0,2)", "between 0 and 1"),
        ("crossover.rat=interval(0,1)", "Did you mean 'crossover.rate'"),
        ("crossover=ox,pmz", "Did you mean 'pmx'"),
        ("crossover.rate=interval(1,0)", "lower to a higher"),
        ("mutation.rate=tag(log,interval(0,1))", "above 0"),
        ("budget.births=10,20", "one value"),
        ("algo=sntga,cntga", "one value"),
        ("hydra/launcher=joblib", "does not take"),
        ("--name=sntga", "built-in"),
        ("--name=../x", "cannot name"),
        ("--name=null", "cannot name"),
        ("--trials=0", "at least 1"),
    ],
)
def test_a_mistake_is_refused_before_any_work(tune, mistake, cause):
    assert cause in tune(mistake, status=2)
    assert list(Path().iterdir()) == []


def test_nothing_of_the_user_s_is_overwritten(tune):
    arguments = (*SPACE, "--trials", 1, "tracking=none")
    tune(*arguments)
    assert "different budget" in tune(*arguments, "budget.births=900", status=2)
    file = Path("conf/algo/sntga_tuned.yaml")
    file.write_text(edited := file.read_text() + "# mine\n")
    assert "not as this study left it" in tune(*arguments, status=2)
    assert file.read_text() == edited


def test_the_extra_is_named_when_it_is_missing(tune, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    assert "tune extra" in tune(status=2)
