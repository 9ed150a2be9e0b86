"""Kills runs with SIGKILL at random moments, and checks what they leave behind.

    python benchmarks/kills.py --kills 50

After each kill the store must open and every file that exists must be whole. The run is then resumed, or
restarted if it had no folder yet, and must end with the bytes of an unbroken run and one finished MLflow run.
"""

import argparse
import contextlib
import json
import math
import multiprocessing
import os
import random
import signal
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NamedTuple

# Runs are forked from a server that has imported these, which take longer than a short run does.
LIBRARIES = [
    "hydra",
    "numba",
    "numba.np.arraymath",
    "moocore",
    "matplotlib.figure",
    "mlflow.store.tracking.sqlalchemy_store",
]
PROCESSES = multiprocessing.get_context("forkserver")
JOB = (
    "algo=sntga",
    "instance=euclidAB100",
    "budget.births=200000",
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


def ntga(arguments: tuple[str, ...], folder: Path, environment: dict[str, str]) -> None:
    from ntga_framework.cli import main

    os.environ.update(environment)
    os.chdir(folder)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(main(arguments))


class Trial:
    def __init__(self, root: Path, phase: Phase) -> None:
        self.root, self.phase, self.project, self.run = root, phase, root / "project", root / "project/run"
        self.project.mkdir()
        kernels = (
            os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        )
        self.environment = {"NUMBA_CACHE_DIR": str(kernels), "MLFLOW_TRACKING_URI": ""}
        if phase.cold:
            self.environment[phase.cold] = str(root / "cache")

    def start(self, *arguments: str) -> BaseProcess:
        process = PROCESSES.Process(target=ntga, args=(arguments, self.project, self.environment))
        process.start()
        return process

    def wait_for(self, pattern: str, process: BaseProcess, patience: float = math.inf) -> float:
        """Waits for a file to appear, and returns how long that took."""
        began = time.monotonic()
        while process.is_alive() and not any(self.root.glob(pattern)) and time.monotonic() - began < patience:
            time.sleep(0.005)
        return time.monotonic() - began

    def run_for(self, seconds: float) -> tuple[float, bool]:
        """Kills the run so far into the phase, unless that ends first. Returns the time and if it did."""
        process = self.start(*JOB)
        self.wait_for(self.phase.begins, process)
        length = self.wait_for(self.phase.ends, process, seconds)
        if length >= seconds:
            process.kill()
        process.join()
        assert process.exitcode in (0, -signal.SIGKILL)
        return length, process.exitcode != 0

    def check_remains(self, expected: dict[str, bytes]) -> None:
        # Imported late, since a run's process imports this file before it chooses its kernel cache.
        from ntga_framework.result.result import read_result
        from ntga_framework.storage.checkpoint import Checkpoint
        from ntga_framework.storage.run_folder import read_config

        whole: dict[str, Callable[[Path], object]] = {
            "run.json": lambda file: read_config(file.parent),
            "result.json": lambda file: read_result(file.parent),
            "checkpoint.npz": Checkpoint.read,
            "problem.json": lambda file: json.loads(file.read_bytes()),
            "history.csv": lambda file: file.read_text().splitlines()[-1].startswith("200000,"),
            "front.png": lambda file: file.read_bytes()[-8:-4] == b"IEND",
            **dict.fromkeys(DECIDED, lambda file: file.read_bytes() == expected[file.name]),
        }
        for name, is_whole in whole.items():
            assert not (self.run / name).exists() or is_whole(self.run / name), f"{name} is half-written"
        if (self.project / "outputs/mlflow.db").exists():
            assert self.query("PRAGMA integrity_check") == [("ok",)]

    def recover(self, expected: dict[str, bytes]) -> None:
        process = self.start(*(("resume", "run") if (self.run / "run.json").exists() else JOB))
        process.join()
        assert process.exitcode == 0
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
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
    PROCESSES.set_forkserver_preload(LIBRARIES)
    lengths, rng, kills = dict.fromkeys(arguments.phases, math.inf), random.Random(arguments.seed), 0
    while kills < arguments.kills:
        name = arguments.phases[kills % len(arguments.phases)]
        with tempfile.TemporaryDirectory() as scratch:
            trial = Trial(Path(scratch), PHASES[name])
            length, killed = trial.run_for(rng.uniform(0.001, 1) * lengths[name])
            if not killed:  # as in each phase's first trial, which measures it
                lengths[name], expected = length, trial.decided()
                continue
            kills += 1
            left = " ".join(sorted(file.name for file in trial.run.glob("[!.]*"))) or "no file"
            print(f"{kills:2}. {length:5.2f} s into {name}, leaving {left}", flush=True)
            trial.check_remains(expected)
            trial.recover(expected)
    print(f"All {kills} killed runs recovered.")


if __name__ == "__main__":
    main()
