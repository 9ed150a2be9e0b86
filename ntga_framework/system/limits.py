"""The largest jobs that are accepted, and the memory and cores that there are for one."""

import contextlib
import itertools
import os
from collections.abc import Iterator
from pathlib import Path

import psutil

from ntga_framework.system.errors import InputError

MAX_CITIES = 20_000
MAX_VARIABLES = 1_000_000
MAX_OBJECTIVES = 16
MAX_THREADS = 1024
MAX_POPULATION = 1_000_000
MAX_FILE_BYTES = 2 * 1024**3
"""The size of an input file once unpacked."""

_CGROUPS, _MEMBERSHIPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def require_size(cities: int, objectives: int, source: str) -> None:
    """Refuses a problem past the limits. `source` names it in the message."""
    if not 3 <= cities <= MAX_CITIES:
        raise InputError(f"{source} has {cities:,} items to order; it must have 3 to {MAX_CITIES:,}.")
    require_objectives(objectives, source)


def require_objectives(objectives: int, source: str) -> None:
    if not 1 <= objectives <= MAX_OBJECTIVES:
        raise InputError(f"{source} has {objectives:,} objectives; it must have 1 to {MAX_OBJECTIVES}.")


def require_memory(needed: float, purpose: str) -> None:
    """Refuses, before they are allocated, `needed` bytes that this process cannot have."""
    free = free_memory()
    if needed > free:
        raise InputError(
            f"Not enough memory for {purpose}: it needs about {needed / 1e6:,.0f} MB and "
            f"{max(free, 0) / 1e6:,.0f} MB are free. Make the job smaller or allow it more memory."
        )


def free_memory() -> int:
    """The bytes left under the tightest of the machine's, the container's and the process's limits."""
    process = psutil.Process()
    used = process.memory_info()
    room = [psutil.virtual_memory().available]
    for limit in _cgroup_values("memory", "memory.max", "memory.limit_in_bytes"):
        with contextlib.suppress(ValueError):
            room.append(int(limit) - used.rss)
    if hasattr(psutil, "RLIMIT_AS"):
        for resource, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, getattr(used, "data", 0))):
            limit = process.rlimit(resource)[0]
            if limit != psutil.RLIM_INFINITY:
                room.append(limit - taken)
    return int(min(room))


def free_cores() -> int:
    """The cores that this process may use: the fewest of what its machine, container and job allow."""
    cores = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    old_style = zip(
        *(_cgroup_values("cpu", f"cpu.cfs_{name}_us") for name in ("quota", "period")), strict=False
    )
    for quota, period in (*map(str.split, _cgroup_values("cpu", "cpu.max")), *old_style):
        if quota.strip().isdigit():
            cores.append(int(quota) // int(period))
    asked = (os.environ.get(name, "") for name in ("SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS"))
    return max(min([*cores, *(int(count) for count in asked if count.isdecimal())]), 1)


def _cgroup_values(controller: str, *files: str) -> Iterator[str]:
    """Those files of this process's control group and of each above it, such as a Slurm job's."""
    groups = {Path()}
    with contextlib.suppress(OSError, ValueError):
        for line in _MEMBERSHIPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                groups |= {own, *own.parents}
    for root, group, file in itertools.product((_CGROUPS, _CGROUPS / controller), sorted(groups), files):
        with contextlib.suppress(OSError):
            yield (root / group / file).read_text()
