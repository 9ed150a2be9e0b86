import os
import stat

import pytest

from ntga_framework.system import atomic, limits


@pytest.fixture
def cgroups(tmp_path, monkeypatch):
    def make(memberships, files):
        (tmp_path / "memberships").write_text(memberships)
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content)

    monkeypatch.setattr(limits, "_CGROUPS", tmp_path)
    monkeypatch.setattr(limits, "_MEMBERSHIPS", tmp_path / "memberships")
    return make


@pytest.mark.parametrize(
    ("memberships", "files"),
    [
        ("0::/\n", {"memory.max": "1\n"}),
        (
            "0::/slurm/job_7/step_0\n",
            {"slurm/job_7/step_0/memory.max": "max\n", "slurm/job_7/memory.max": "1\n"},
        ),
        ("5:cpu:/\n4:memory:/slurm/job_7\n", {"memory/slurm/job_7/memory.limit_in_bytes": "1\n"}),
    ],
)
def test_the_memory_limit_of_a_container_or_a_job_is_seen(cgroups, memberships, files):
    cgroups(memberships, {"slurm/job_8/memory.max": "1\n"})
    assert limits.free_memory() > 0
    cgroups(memberships, files)
    assert limits.free_memory() < 0


def test_the_folder_is_synced_after_the_rename(tmp_path, monkeypatch):
    synced, path = [], tmp_path / "file"
    monkeypatch.setattr(
        os, "fsync", lambda fd: synced.append((stat.S_ISDIR(os.fstat(fd).st_mode), path.exists()))
    )
    atomic.write_text(path, "text")
    assert synced == [(False, False), (True, True)]


@pytest.mark.parametrize(
    ("files", "variables", "cores"),
    [
        (
            {"cpu.max": "max 100000\n", "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"},
            {},
            64,
        ),
        ({"job/cpu.max": "350000 100000\n"}, {}, 3),
        ({"cpu.max": "50000 100000\n"}, {}, 1),
        ({"cpu/cpu.cfs_quota_us": "400000\n", "cpu/cpu.cfs_period_us": "100000\n"}, {}, 4),
        ({}, {"SLURM_CPUS_PER_TASK": "8"}, 8),
        ({}, {"OMP_NUM_THREADS": "2", "SLURM_CPUS_PER_TASK": "8"}, 2),
    ],
)
def test_the_cores_of_a_container_or_a_job_are_seen(cgroups, monkeypatch, files, variables, cores):
    cgroups("0::/job/step\n", files)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(os, "environ", variables)
    assert limits.free_cores() == cores
