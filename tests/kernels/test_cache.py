import importlib.util
import sys

import numba.core.codegen
import pytest

from ntga_framework.kernels import cache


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
