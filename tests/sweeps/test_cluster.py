import os
import subprocess
import sys
from pathlib import Path

import pytest
from store_fixtures import *  # noqa: F403

from ntga_framework.config.compose import Composer
from ntga_framework.result.result import read_result
from ntga_framework.sweeps import launcher
from ntga_framework.tracking.store import experiment_runs

pytest.importorskip("hydra_plugins.hydra_submitit_launcher")

# Has the job send itself Slurm's warning, once, in its tenth generation.
PLUGIN = """
import os, signal
from pathlib import Path
from ntga_framework import Scheduler, register

@register("scheduler", "preempted")
class Preempted(Scheduler):
    def current(self, primary, search):
        if search.generation == 10 and not Path("warned").exists():
            Path("warned").touch()
            os.kill(os.getpid(), signal.SIGUSR2)
        return primary
"""


def test_the_slurm_config_requeues_and_takes_overrides():
    composer = Composer()
    axes = composer.read(["hydra/launcher=slurm", "hydra.launcher.partition=short"])
    slurm = composer.compose([settings[0] for settings in axes.values()]).root.hydra.launcher
    assert slurm._target_.endswith("SlurmLauncher")
    assert (slurm.partition, slurm.cpus_per_task) == ("short", 1)
    assert slurm.max_num_timeout > 0


def test_a_killed_job_does_not_cost_the_summary(ntga, small, eventful, monkeypatch):
    monkeypatch.setattr(launcher, "_SHARED_DISK_SECONDS", 0)
    sweep = ["-m", "hydra/launcher=submitit_local", *small, eventful, "mutation.event=SIGKILL,nothing"]
    printed = ntga(*sweep, status=1)
    assert "1 finished, 1 failed" in printed and "mutation.event=SIGKILL failed. Its job" in printed


def test_ctrl_c_cancels_the_jobs_that_are_queued(ntga, small, monkeypatch):
    """Scripts stand in for Slurm, whose queue never moves. Ctrl-C comes when it is first asked after."""
    scripts = {
        "srun": "",
        "sbatch": "echo Submitted batch job 77",
        "sacct": f"[ -e asked ] || {{ touch asked; kill -INT {os.getpid()}; }}; echo 'JobID|State'",
        "scancel": 'echo "$@" >> cancelled',
    }
    Path("bin").mkdir()
    for name, script in scripts.items():
        Path("bin", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').absolute()}:{os.environ['PATH']}")
    assert "2 unfinished" in ntga("-m", "hydra/launcher=slurm", *small, "seed=0,1", status=130)
    assert Path("cancelled").read_text().split() == ["77_0", "77_1"]


def test_a_warned_job_resumes_its_run_on_the_server(server, store, run, tmp_path):
    Path("plugins").mkdir()
    Path("plugins/preempted.py").write_text(PLUGIN)
    uri = f"http://127.0.0.1:{server}"
    command = [sys.executable, "-m", "ntga_framework", "-m", "hydra/launcher=submitit_local"]
    command += ["scheduler=preempted", "budget.births=2000", "population=50", "tracking.experiment=cluster"]
    command += [f"tracking.uri=http://ann:hunter2secret@127.0.0.1:{server}"]
    sweep = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert sweep.returncode == 0, sweep.stdout + sweep.stderr
    assert "1 resumed" in sweep.stdout
    assert not [file for file in Path().rglob("*") if file.is_file() and b"hunter2" in file.read_bytes()]
    [logged] = store(uri).runs("cluster")
    steps = [step for step, _ in store(uri).series(logged, "seconds")]
    assert (logged.info.status, len(steps), steps[-1]) == ("FINISHED", len(set(steps)), 2000)
    [found] = experiment_runs("cluster", uri, tmp_path / "downloads")
    Path("plugins/preempted.py").unlink()
    run("scheduler=constant", "tracking=none")
    assert (read_result(found.folder).tours == read_result("run").tours).all()
