"""format_1 is a run as the first release wrote it. Never regenerate it: every release must open it."""

import shutil
from pathlib import Path

import pytest

from ntga_framework import Result
from ntga_framework.runs.instances import find
from ntga_framework.storage.job import Job

STORED = Path(__file__).parent / "format_1"


@pytest.fixture
def run():
    return shutil.copytree(STORED, Path("run"))


def test_a_stored_result_is_read(run):
    result = Result.load(run)
    assert (result.algo, result.status, result.births, len(result.front)) == ("sntga", "finished", 300, 7)
    assert result.front.min(axis=0).tolist() == [11_208, 13_705]
    assert (find(run, Job.read(run))[1].exact_costs(result.tours) == result.front).all()


def test_a_stored_checkpoint_is_resumed(ntga, run):
    before = Result.load(run)
    assert ntga("resume", run, "budget.births=310").status == 0
    after = Result.load(run)
    assert after.births == 310 and after.history[0] == before.history[0]
    assert all((after.front <= point).all(axis=1).any() for point in before.front)
