"""Kills runs with SIGKILL at random moments, and checks what they leave behind.

    python benchmarks/kills.py --kills 50

After each kill the store must open and every file that exists must be whole. The run is then resumed, or
restarted if it had no folder yet, and must end with the bytes of an unbroken run and one finished MLflow run.
"""

import argparse
import contextlib
import itertools
import json
import os
import random
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ntga_framework.runs.checkpoint import Checkpoint
from ntga_framework.runs.folder import read_config, read_result

NTGA = (sys.executable, "-m", "ntga_framework")
JOB = (
    "algo=sntga",
    "instance=euclidAB100",
    "budget.births=400000",
    "checkpoint.seconds=0.05",
    "hydra.run.dir=run",
)
DECIDED = ("front.csv", "tours.csv")


class Phase(NamedTuple):
    """A stretch of a run, between the appearance of two files. The kill falls at random within it."""

    begins: str
    ends: str
    cold: str = ""
    """The variable that names a cache which is to be empty."""


PHASES = {
    "start-up": Phase("project", "project/run/run.json"),
    "store creation": Phase("project/outputs/.mlflow.db.lock", "project/outputs/mlflow.db", "XDG_CACHE_HOME"),
    "compilation": Phase("cache/**/*.nbi", "project/run/checkpoint.npz", "NUMBA_CACHE_DIR"),
    "search": Phase("project/run/checkpoint.npz", "project/run/front.csv"),
    "writing": Phase("project/run/front.csv", "project/run/result.json"),
    "upload": Phase("project/run/result.json", "project/outputs/mlartifacts/**/tours.csv"),
}


class Trial:
    def __init__(self, root: Path, phase: Phase) -> None:
        self.root, self.phase, self.project, self.run = root, phase, root / "project", root / "project/run"
        self.project.mkdir()
        kernels = (
            os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        )
        self.environment = os.environ | {"NUMBA_CACHE_DIR": str(kernels), "MLFLOW_TRACKING_URI": ""}
        if phase.cold:
            self.environment[phase.cold] = str(root / "cache")

    def start(self) -> subprocess.Popen[bytes]:
        """Returns as the phase begins."""
        process = subprocess.Popen(
            [*NTGA, *JOB], cwd=self.project, env=self.environment, stdout=subprocess.DEVNULL
        )
        self.wait_for(self.phase.begins, process)
        return process

    def wait_for(self, pattern: str, process: subprocess.Popen[bytes]) -> None:
        while process.poll() is None and not any(self.root.glob(pattern)):
            time.sleep(0.003)

    def measure(self) -> float:
        """Runs unbroken, and returns the length of the phase."""
        process, began = self.start(), time.monotonic()
        self.wait_for(self.phase.ends, process)
        length = time.monotonic() - began
        assert process.wait() == 0
        return length

    def kill(self, after: float) -> bool:
        """Whether the run was still there to be killed."""
        process = self.start()
        time.sleep(after)
        process.kill()
        return process.wait() == -signal.SIGKILL

    def check_remains(self, expected: dict[str, bytes]) -> None:
        whole: dict[str, Callable[[Path], object]] = {
            "run.json": lambda file: read_config(file.parent),
            "result.json": lambda file: read_result(file.parent),
            "checkpoint.npz": Checkpoint.read,
            "problem.json": lambda file: json.loads(file.read_bytes()),
            "history.csv": lambda file: file.read_text().splitlines()[-1].startswith("400000,"),
            "front.png": lambda file: file.read_bytes()[-8:-4] == b"IEND",
            **dict.fromkeys(DECIDED, lambda file: file.read_bytes() == expected[file.name]),
        }
        for name, is_whole in whole.items():
            assert not (self.run / name).exists() or is_whole(self.run / name), f"{name} is half-written"
        if (self.project / "outputs/mlflow.db").exists():
            assert self.query("PRAGMA integrity_check") == [("ok",)]

    def recover(self, expected: dict[str, bytes]) -> None:
        command = ("resume", "run") if (self.run / "run.json").exists() else JOB
        subprocess.run(
            [*NTGA, *command], cwd=self.project, env=self.environment, check=True, stdout=subprocess.DEVNULL
        )
        assert self.decided() == expected
        assert self.query("SELECT status FROM runs") == [("FINISHED",)]
        assert not list(self.run.glob(".*.partial"))

    def decided(self) -> dict[str, bytes]:
        return {name: (self.run / name).read_bytes() for name in DECIDED}

    def query(self, sql: str) -> list[tuple[str]]:
        with contextlib.closing(sqlite3.connect(self.project / "outputs/mlflow.db")) as database:
            return database.execute(sql).fetchall()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--phases", nargs="+", choices=PHASES, default=list(PHASES))
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    lengths, rng, kills = {}, random.Random(arguments.seed), 0
    for name in arguments.phases:
        with tempfile.TemporaryDirectory() as scratch:
            trial = Trial(Path(scratch), PHASES[name])
            lengths[name], expected = trial.measure(), trial.decided()
    for name in itertools.cycle(arguments.phases):
        if kills == arguments.kills:
            break
        with tempfile.TemporaryDirectory() as scratch:
            trial, after = Trial(Path(scratch), PHASES[name]), rng.uniform(0, lengths[name])
            if not trial.kill(after):
                lengths[name] /= 2
                continue
            kills += 1
            left = " ".join(sorted(file.name for file in trial.run.glob("[!.]*"))) or "no file"
            print(f"{kills:2}. {after:5.2f} s after {name} began, leaving {left}", flush=True)
            trial.check_remains(expected)
            trial.recover(expected)
    print(f"All {kills} killed runs recovered.")


if __name__ == "__main__":
    main()
