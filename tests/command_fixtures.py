import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import pytest

from ntga_framework.cli import main
from ntga_framework.core import discovery, registry
from ntga_framework.result import result

SMALL = ("instance=euclid", "instance.cities=20", "population=20", "budget.births=2000", "tracking=none")

PLUGIN = '''
import os
import signal
from dataclasses import dataclass

from ntga_framework import Mutation, register


@register("mutation", "eventful")
@dataclass(frozen=True)
class Eventful(Mutation):
    """Swaps two cities, and lets something happen once so many are born."""

    rate: float = 0.5
    event: str = "nothing"
    at: int = 1000

    def mutate(self, genomes, rows, search):
        for row in rows:
            a, b = (search.rng.random(2) * genomes.shape[1]).astype(int)
            genomes[row, [a, b]] = genomes[row, [b, a]]
        if search.births >= self.at and not os.path.exists("calm"):
            if self.event == "raise":
                raise RuntimeError("out of luck")
            if self.event.startswith("SIG"):
                os.kill(os.getpid(), getattr(signal, self.event))
'''


class Ended(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def own_registry_and_environment(monkeypatch):
    registry.components("mutation")
    monkeypatch.setattr(registry, "_registered", {k: dict(v) for k, v in registry._registered.items()})
    monkeypatch.setattr(discovery, "_searched", set())
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "")


@pytest.fixture
def no_plot(monkeypatch):
    """A plot takes longer than a small run."""
    monkeypatch.setattr(result, "_write_plot", lambda record, path: None)


@pytest.fixture
def ntga(capsys, no_plot):
    """Runs a command in this process."""

    def run(*arguments):
        return Ended(main([str(argument) for argument in arguments]), *capsys.readouterr())

    return run


@pytest.fixture
def small():
    return SMALL


@pytest.fixture
def eventful():
    """A plugin in ./plugins that raises or sends a signal mid-run, until a file `calm` exists."""
    Path("plugins").mkdir()
    Path("plugins/eventful.py").write_text(PLUGIN)
    return "mutation=eventful"


@pytest.fixture
def spawn():
    """Starts a command in a process group of its own, which does not outlive the test."""
    started = []

    def start(*arguments, **options):
        command = [sys.executable, "-m", "ntga_framework", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        started.append(subprocess.Popen(command, start_new_session=True, **pipes | options))
        return started[-1]

    yield start
    for process in started:
        if process.returncode is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.communicate()


@pytest.fixture
def wait_for():
    def wait(condition):
        deadline = time.monotonic() + 240
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    return wait


@pytest.fixture
def outcome():
    """The bytes that a seed and a birth budget decide."""
    return lambda run: [Path(run, name).read_bytes() for name in ("front.csv", "tours.csv")]
