import os
import signal
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hydra._internal.callbacks import Callbacks

from ntga_framework.core import discovery
from ntga_framework.result.result import read_result
from ntga_framework.storage.job import Job
from ntga_framework.storage.run_folder import read_config, read_status
from ntga_framework.sweeps import worker
from ntga_framework.sweeps.launcher import Launcher
from ntga_framework.sweeps.status_files import StatusFiles

PARALLEL = ("hydra/launcher=joblib", "hydra.launcher.n_jobs=2")


def runs(experiment="ntga"):
    return sorted(Path("outputs/sweeps", experiment).glob("[!.]*"))


def test_a_repeated_sweep_skips_what_has_finished_unless_forced(ntga, small):
    assert "2 finished" in ntga("seed=0,1", "-m", *small).out
    written = [(run / "result.json").stat().st_mtime_ns for run in runs()]
    again = ntga("-m", *small, "seed=range(3)", "crossover.rate=0.6,0.60")
    assert "Skipping 2 runs" in again.out and "1 finished, 2 skipped" in again.out
    assert [(run / "result.json").stat().st_mtime_ns for run in runs()[:2]] == written
    assert "1 finished." in ntga("-m", *small, "force=true").out
    assert (runs()[0] / ".replaced/1/front.csv").is_file()
    assert "1 finished." in ntga("-m", *small, "crossover.rate=0.5").out
    assert len(runs()) == 4


def test_changed_instance_data_are_not_skipped(ntga):
    sweep = ["-m", "instance=files", "instance.paths=[km.npy]", "budget.births=1", "tracking=none"]
    for seed, said in ((0, "1 finished"), (0, "1 skipped"), (1, "1 finished")):
        np.save("km.npy", np.random.default_rng(seed).integers(1, 99, (9, 9)))
        assert said in ntga(*sweep).out


def test_a_changed_plugin_is_pointed_out(ntga, small, eventful):
    sweep = ["-m", *small, eventful, "seed=0,1"]
    assert ntga(*sweep).err == ntga(*sweep).err == ""
    Path("plugins/eventful.py").write_text(Path("plugins/eventful.py").read_text() + "# edited\n")
    discovery._searched.clear()
    ended = ntga(*sweep)
    assert "'eventful' has changed since 2 of the skipped" in ended.err and "2 skipped" in ended.out
    assert "'eventful' has changed" in ntga("resume", runs()[0], "budget.births=2100").err
    assert ntga(*sweep, "force=true").err == ntga(*sweep).err == ""


def test_a_job_knows_its_sweep_and_has_a_page_only_on_request(ntga, small):
    ntga("-m", *small, "seed=0,1")
    assert not list(Path().rglob("front.html"))
    assert "1 finished, 2 skipped" in ntga("-m", *small, "seed=range(3)", "page=true").out
    [page] = Path().rglob("front.html")
    job = Job.read(page.parent)
    assert (job.swept, job.command) == ({"seed": 2}, f"ntga -m {' '.join(small)} 'seed=range(3)' page=true")


def test_an_extended_run_is_not_taken_for_the_sweeps_own(ntga, small):
    ntga("-m", *small)
    ntga("resume", runs()[0], "budget.births=3000")
    assert "1 finished" in ntga("-m", *small).out
    assert [read_result(run).births for run in runs()] == [3000, 2000]


def test_an_experiment_sweeps_without_a_flag_and_is_narrowed(ntga, small):
    Path("conf/experiment").mkdir(parents=True)
    Path("conf/experiment/grid.yaml").write_text("""# @package _global_
tracking: {experiment: grid}
hydra: {mode: MULTIRUN, sweeper: {params: {seed: range(50), algo: "sntga,nsga2,ntga"}}}
""")
    assert ntga("experiment=grid", *small, "seed=range(2)", "algo=nsga2").status == 0
    assert [(c["algo"], c["seed"]) for c in map(read_config, runs("grid"))] == [("nsga2", 0), ("nsga2", 1)]


def test_folders_can_be_named_by_hydras_keys(ntga, small):
    ntga("-m", *small, "seed=4,5", "hydra.sweep.dir=my study", "hydra.sweep.subdir=${hydra.job.num}-${seed}")
    assert sorted(path.name for path in Path("my study").iterdir()) == ["0-4", "1-5"]


def test_failed_jobs_do_not_cost_the_others(ntga, small, eventful):
    ended = ntga("-m", *small, eventful, "mutation.event=raise,nothing", "archive.max_points=1,9")
    assert ended.status == 1 and "1 finished, 3 failed" in ended.out
    assert "out of luck" in ended.err and "archive.max_points must be at least 2" in ended.err
    assert [read_status(run) for run in runs()] == ["finished"]


def test_a_stopped_sweep_starts_no_more_jobs_and_resumes(ntga, small, eventful, outcome):
    sweep = ["-m", *small, eventful, "mutation.event=SIGINT", "seed=0,1"]
    assert ntga(*sweep).status == 130
    assert [read_status(run) for run in runs()] == ["interrupted"]
    Path("calm").touch()
    assert "1 finished, 1 resumed" in ntga(*sweep).out
    ntga(*sweep[1:-1], "hydra.run.dir=alone")
    assert outcome(runs()[0]) == outcome("alone")


def test_parallel_runs_equal_runs_alone_and_outlive_a_crashed_worker(ntga, spawn, small, eventful, outcome):
    process = spawn(
        "-m", *small, *PARALLEL, eventful, "mutation.at=60", "mutation.event=SIGKILL,nothing,idle"
    )
    out = process.communicate()[0]
    assert process.returncode == 1 and "mutation.event=SIGKILL failed. Its process died" in out
    finished = [run for run in runs() if read_status(run) == "finished"]
    ntga(*small, eventful, "hydra.run.dir=alone")
    assert [outcome(run) for run in finished] == [outcome("alone")] * 2


@pytest.mark.parametrize(
    ("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM), (os.kill, signal.SIGKILL)]
)
def test_workers_save_their_runs_and_end_with_the_sweep(spawn, wait_for, small, send, number):
    process = spawn("-m", *small, *PARALLEL, "seed=range(9)", "budget.births=1e12", "checkpoint.seconds=0.1")
    wait_for(lambda: len(list(Path().glob("outputs/sweeps/*/*/checkpoint.npz"))) == 2)
    send(process.pid, number)
    out = process.communicate(timeout=120)[0]  # ends when no worker holds the pipe any more
    assert process.returncode == (-number if number == signal.SIGKILL else 128 + number)
    assert [read_status(run) for run in runs()] == ["interrupted"] * 2
    assert "Traceback" not in out


@pytest.mark.parametrize("name", ["USR2", "USR1"])
def test_a_pre_empted_job_saves_before_it_is_requeued_and_then_resumes(
    ntga, small, eventful, monkeypatch, name
):
    """The launcher's handler requeues and exits, as submitit's does."""
    seen, number = [], signal.Signals[f"SIG{name}"]
    if name != "USR2":
        monkeypatch.setenv("SUBMITIT_PREEMPT_SIGNAL", name)

    def requeue(*_):
        seen.append(read_status(runs()[0]))
        Path("calm").touch()
        raise SystemExit

    def run_twice(launcher, tasks, status_files: StatusFiles):
        job, config = (
            worker.Worker(status_files, None, Callbacks()),
            SimpleNamespace(task=lambda: tasks[0]),
        )
        with pytest.raises(SystemExit):
            job(config)
        return [job(config)]

    monkeypatch.setattr(Launcher, "run", run_twice)
    before = signal.signal(number, requeue)
    try:
        ended = ntga("-m", *small, eventful, f"mutation.event=SIG{name}", "force=true")
    finally:
        signal.signal(number, before)
    assert seen == ["interrupted"] and "1 resumed and finished" in ended.out
