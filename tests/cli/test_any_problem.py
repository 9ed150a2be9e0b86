"""Runs, sweeps, resuming and tuning on a problem that is no tour."""

import json
from pathlib import Path

import pytest

from ntga_framework import Result, solve
from ntga_framework.storage.run_folder import read_config

PLUGIN = '''
from dataclasses import dataclass

import numpy as np

from ntga_framework import Binary, Categorical, Instance, Integer, Mixed, Problem, Real, register

VARIABLES = {
    "real": Real(0, 1, size=4),
    "binary": Binary(4),
    "mixed": Mixed({"n": Integer(0, 1, size=2), "c": Categorical(["no", "yes"]), "x": Real(0, 1, size=1)}),
}


class Shares(Problem):
    """Gain is the sum of four shares, and cost the sum of their squares."""

    objectives, maximise, constraints = ("gain", "cost"), ("gain",), ("demand",)
    description = ("4 shares were read",)

    def __init__(self, variables, demand):
        self.name, self.encoding, self.demand = "配分 分配", VARIABLES[variables], demand

    def evaluate(self, genomes):
        x = genomes.astype(float)
        return np.column_stack([x.sum(1), (x * x).sum(1), self.demand - x.sum(1)])


@register("instance", "shares")
@dataclass(frozen=True)
class Source(Instance):
    variables: str = "real"
    demand: float = 1.0

    def load(self):
        return Shares(self.variables, self.demand)
'''
JOB = ("instance=shares", "population=20", "budget.births=400", "tracking=none")


@pytest.fixture(autouse=True)
def shares():
    Path("plugins").mkdir()
    Path("plugins/shares.py").write_text(PLUGIN, encoding="utf-8")


def test_the_presets_parts_give_way_and_the_run_says_so(ntga):
    ended = ntga(*JOB, "instance.variables=binary", "mutation.rate=0.5")
    [run] = Path("outputs/runs").glob("*_sntga_配分-分配_seed0")
    config = read_config(run)
    assert config["substituted"] == {"crossover": "ox", "mutation": "inversion"}
    assert (config["mutation"]["type"], config["mutation"]["rate"]) == ("bit_flip", 0.5)
    assert all(text in ended.out for text in ("4 shares were read", "mutation=bit_flip", "gain 4, cost 1"))
    assert Result.load(run).front.tolist() == [[4, 4], [3, 3], [2, 2], [1, 1]]
    assert (run / "front.html").is_file()


def test_the_command_line_and_solve_fit_a_preset_alike(ntga):
    ntga("instance=shares", "budget.evaluations=400", "mutation.eta=7", "tracking=none", "hydra.run.dir=run")
    result, expected = Result.load("run"), solve("shares", "sntga", evaluations=400, mutation={"eta": 7})
    assert result.config == expected.config and result.config["population"] == 20
    assert result.evaluations <= 400 and (result.front == expected.front).all()
    assert "400 are already spent" in ntga("resume", "run", "budget.evaluations=99").err


def test_a_part_that_the_user_named_is_refused(ntga):
    Path("conf/experiment").mkdir(parents=True)
    Path("conf/experiment/own.yaml").write_text("# @package _global_\ndefaults: [override /crossover: ox]")
    for named in ("crossover=ox", "experiment=own"):
        ended = ntga(*JOB, named)
        assert ended.status == 2 and "crossover=ox has" in ended.err


def test_stagnation_and_keep_are_keys(ntga):
    bounded = ("archive.max_points=2", "archive.keep=hypervolume", "instance.variables=binary")
    ntga(*JOB, *bounded, "budget.births=1e9", "budget.stagnation=5", "hydra.run.dir=run")
    result = Result.load("run")
    assert (result.status, len(result.front), result.config["archive"]["keep"]) == (
        "finished",
        2,
        "hypervolume",
    )


def test_an_infeasible_run_exits_with_3_and_is_done(ntga):
    ended = ntga(*JOB, "instance.demand=5", "hydra.run.dir=run")
    assert ended.status == 3 and "breaks 'demand'" in ended.out and "carry on" not in ended.out
    assert "has finished with no feasible solution" in ntga("resume", "run").out
    assert ntga("resume", "run", "budget.births=500").status == 3
    ended = ntga("-m", *JOB, "instance.demand=1,5")
    assert ended.status == 0 and "1 finished, 1 infeasible" in ended.out
    assert "2 skipped" in ntga("-m", *JOB, "instance.demand=1,5").out


def test_an_extended_sweep_job_equals_an_unbroken_run(ntga):
    ntga(
        "-m",
        *JOB,
        "instance.variables=real,binary,mixed",
        "hydra.sweep.dir=.",
        "hydra.sweep.subdir=${instance.variables}",
    )
    for variables in ("real", "binary", "mixed"):
        assert ntga("resume", variables, "budget.births=800").status == 0
        ntga(*JOB, f"instance.variables={variables}", "budget.births=800", "hydra.run.dir=whole")
        assert Path(variables, "solutions.jsonl").read_bytes() == Path("whole/solutions.jsonl").read_bytes()


@pytest.mark.parametrize("variables", ["real", "mixed"])
def test_tuning_chooses_among_parts_that_fit_and_its_preset_repeats_the_score(ntga, variables):
    pytest.importorskip("optuna")
    job = ("instance=shares", f"instance.variables={variables}", "budget.evaluations=300", "tracking=none")
    ended = ntga(
        "tune", *job, "seed=0", "population=range(30,60)", "mutation.rate=interval(0,1)", "--trials", 3
    )
    assert ended.status == 0, ended.err
    trials = json.loads(Path("outputs/tuning/sntga_tuned/study.json").read_text())["trials"]
    ntga(*job, "algo=sntga_tuned", "hydra.run.dir=run")
    assert Result.load("run").measures.hv == max(trial["hypervolumes"][0] for trial in trials)
    usual = ntga("tune", *job, "seed=0", "--trials", 1, "--name", "usual")
    assert usual.status == 0 and "inversion" not in usual.out
