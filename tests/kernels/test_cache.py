import importlib.util
import os
import subprocess
import sys

import numba.core.codegen
import numpy as np
import pytest

from ntga_framework.kernels import cache
from ntga_framework.kernels.rng import bits_after


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Imports a kernel afresh and calls it. Gives its answer, and whether that came from the disk."""
    monkeypatch.setattr(cache, "_root", lambda: tmp_path)
    source = tmp_path / "doubling.py"
    source.write_text("from ntga_framework import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n")

    def run():
        spec = importlib.util.spec_from_file_location("doubling", source)
        monkeypatch.setitem(sys.modules, "doubling", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.double(21), bool(module.double.stats.cache_hits)

    return run


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:500] + b"????" + b[504:]])
def test_a_damaged_kernel_is_compiled_again(call, tmp_path, damage):
    assert (call(), call()) == ((42, False), (42, True))
    [file] = tmp_path.rglob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert (call(), call()) == ((42, False), (42, True))


def test_another_processor_gets_a_file_of_its_own(call, tmp_path, monkeypatch):
    call()
    with monkeypatch.context() as other:
        other.setattr(numba.core.codegen.JITCPUCodegen, "magic_tuple", lambda _: ("x86", "other", "+sse2"))
        assert call() == (42, False)
    assert call() == (42, True) and len(list(tmp_path.rglob("*.kernel"))) == 2


def test_a_numba_with_other_private_names_compiles_without_the_cache(call, monkeypatch):
    monkeypatch.delattr(numba.core.caching.Cache, "_load_overload")
    assert (call(), call()) == ((42, False), (42, False))


_RACE = """
import sys, time
from pathlib import Path
from numba.core import event
from ntga_framework.kernels import cache
from ntga_framework.kernels.jit import kernel

class Step(event.Listener):
    def __init__(self, name):
        self.name = name
    def on_start(self, _):
        print(self.name, flush=True)
        if self.name == "compiling":
            sys.stdin.readline()
    def on_end(self, _):
        pass

@kernel
def inner(x):
    return 2 * x

@kernel
def outer(x):
    return inner(x) + 2

event.register("numba:compile", Step("compiling"))
event.register(cache.WAITING, Step("waiting"))
print(outer(20))
"""


@pytest.mark.parametrize("killed", [False, True])
def test_a_process_waits_for_another_that_compiles_unless_that_dies(tmp_path, killed):
    (tmp_path / "race.py").write_text(_RACE)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "env": environment}
    with subprocess.Popen([sys.executable, "race.py"], **options) as first:
        assert first.stdout.readline() == "compiling\n"
        with subprocess.Popen([sys.executable, "race.py"], **options) as second:
            assert second.stdout.readline() == "waiting\n"
            first.kill() if killed else first.communicate()
            assert second.communicate()[0].split() == ["compiling"] * 2 * killed + ["42"]


def test_a_helper_serves_both_kernels_and_python():
    start, first_of_splitmix = np.uint64(0), 0xE220A8397B1DCDAF
    assert numba.njit(lambda state: bits_after(state)[0])(start) == bits_after(start)[0] == first_of_splitmix
