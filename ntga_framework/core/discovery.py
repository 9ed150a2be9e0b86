"""Imports the plugins: the built-in ones, installed entry points, and what is in `./plugins`."""

import importlib
import importlib.metadata
import importlib.util
import pkgutil
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ntga_framework.system.errors import PluginError
from ntga_framework.system.locations import PLUGINS

ENTRY_POINTS = "ntga_framework.plugins"
BUILT_IN = "ntga_framework.plugins"

_searched: set[Path] = set()
_searching = threading.RLock()


def discover() -> None:
    """Loads every plugin that can be seen from the working directory, once. Other threads wait for that."""
    here = Path.cwd()
    with _searching:
        if here in _searched:
            return
        _searched.add(here)  # first, since a plugin may ask for a component while it loads
        try:
            for module in pkgutil.walk_packages([str(PLUGINS)], f"{BUILT_IN}."):
                importlib.import_module(module.name)
            for point in importlib.metadata.entry_points(group=ENTRY_POINTS):
                _load(f"'{point.name}' ({point.value})", point.load)
            if (folder := here / "plugins").resolve() != PLUGINS:
                for file in sorted([*folder.glob("[!_.]*.py"), *folder.glob("[!_.]*/__init__.py")]):
                    _load(str(file), partial(_import_file, file))
        except BaseException:
            _searched.discard(here)
            raise


def _load(name: str, load: Callable[[], object]) -> None:
    try:
        load()
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == name
        ]
        place = f" at line {lines[-1]}" if lines else ""
        cause = str(error) if isinstance(error, PluginError) else f"{type(error).__name__}: {error}"
        raise PluginError(f"The plugin {name} failed to load{place}. {cause}") from error


def _import_file(file: Path) -> None:
    # The name is the same in every process, which numba's disk cache needs.
    name = "ntga_plugin_" + (file.parent.name if file.stem == "__init__" else file.stem).replace(".", "_")
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec is not None and spec.loader is not None
    for stale in [known for known in sys.modules if known.startswith(f"{name}.")]:
        del sys.modules[stale]
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
