"""Decorators that compile kernels and keep them on disk."""

import functools
import getpass
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba.extending
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

from ntga_framework import __version__

F = TypeVar("F", bound=Callable[..., Any])

_digests: dict[str, str] = {}


def kernel(function: F) -> F:
    """Compiles a function with numba on its first call and caches the machine code on disk."""
    return _cached(function, nogil=True)


def bare_kernel(function: F) -> F:
    """As `kernel`, for a short one that neither allocates nor returns an array.

    It counts no references to its arrays, which halves the cost of a call and spares its loops atomic writes.
    """
    return _cached(function, _nrt=False)


def _cached(function: F, **options: Any) -> F:
    compiled = numba.njit(error_model="numpy", **options)(function)
    digest, root = _source_digest(function.__globals__), _cache_root()
    if digest and root and isinstance(compiled, Dispatcher):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(root / digest)
        try:
            compiled.enable_caching()
            if function.__module__.startswith("ntga_framework."):
                _load_quickly(compiled)
        except RuntimeError:
            pass  # numba found nowhere to write, so the kernel is compiled in every process
        finally:
            numba.config.CACHE_DIR = usual
    return cast(F, compiled)


def inline(function: F) -> F:
    """Compiles a small helper into the kernels that call it."""
    _source_digest(function.__globals__)
    return cast(F, numba.njit(error_model="numpy", forceinline=True)(function))


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """As numba's, for a helper that writes its own machine instructions."""
    _source_digest(function.__globals__)
    return numba.extending.intrinsic(function)


def _load_quickly(compiled: Any) -> None:
    """Spares a cached kernel the import of numba's whole compiler, which is a fifth of a run's start-up.

    The built-in kernels need only numba's runtime. A plugin's may need more, so they load in the usual way.
    """
    load = getattr(getattr(compiled, "_cache", None), "_load_overload", None)

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        return load and load(signature, context)

    if load is not None and sys.platform != "win32":  # where numba's own loader mends spurious I/O errors
        compiled._cache.load_overload = load_overload


def _source_digest(namespace: dict[str, Any]) -> str:
    """A hash of a module's source and of the kernel modules it imports; empty if it has no file.

    numba notices edits only to the file that defines a kernel, not to its callees in other files.
    """
    name = namespace["__name__"]
    if name not in _digests:
        try:
            digest = hashlib.sha256(Path(namespace["__file__"]).read_bytes())
        except (KeyError, OSError):
            return ""
        digest.update(f"{name} {__version__} {numba.config.BOUNDSCHECK}".encode())
        for module in sorted({_home(value) for value in namespace.values()} & _digests.keys()):
            digest.update(_digests[module].encode())
        _digests[name] = digest.hexdigest()[:16]
    return _digests[name]


def _home(value: object) -> str:
    if isinstance(value, ModuleType):
        return value.__name__
    return getattr(value, "__module__", "") if callable(value) else ""


@functools.cache
def _cache_root() -> Path | None:
    """The first folder that can be written: NUMBA_CACHE_DIR, the user's cache, a private temporary one."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    candidates: list[Callable[[], Path]] = [
        lambda: Path(chosen or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ntga_framework",
        lambda: Path(tempfile.gettempdir()) / f"ntga_framework-{getpass.getuser()}",
    ]
    for candidate in candidates:
        try:
            folder = candidate()
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            owned = sys.platform == "win32" or folder.stat().st_uid == os.getuid()
        except (OSError, KeyError, RuntimeError):
            continue
        if owned and os.access(folder, os.W_OK):
            return folder
    return None
