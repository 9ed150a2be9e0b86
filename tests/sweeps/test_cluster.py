import subprocess
import sys
from pathlib import Path

import pytest

from ntga_framework.config.compose import Composer
from ntga_framework.result.result import read_result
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
    launcher = composer.compose([settings[0] for settings in axes.values()]).root.hydra.launcher
    assert launcher._target_.endswith("SlurmLauncher")
    assert (launcher.partition, launcher.cpus_per_task) == ("short", 1)
    assert launcher.max_num_timeout > 0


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
