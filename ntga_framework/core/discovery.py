"""Imports the plugins: the built-in ones, installed entry points, and the files in `./plugins`."""

import importlib
import importlib.metadata
import importlib.util
import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ntga_framework.errors import PluginError
from ntga_framework.locations import PLUGINS

ENTRY_POINTS = "ntga_framework.plugins"
BUILT_IN = "ntga_framework.plugins"

_searched: set[Path] = set()


def discover() -> None:
    """Loads every plugin that can be seen from the working directory, once."""
    here = Path.cwd()
    if here in _searched:
        return
    _searched.add(here)
    try:
        for file in sorted(PLUGINS.glob("*/*.py")):
            if file.stem != "__init__":
                importlib.import_module(f"{BUILT_IN}.{file.parent.name}.{file.stem}")
        for point in importlib.metadata.entry_points(group=ENTRY_POINTS):
            _load(f"'{point.name}' ({point.value})", point.load)
        for file in sorted((here / "plugins").glob("[!_.]*.py")):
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
    name = "ntga_plugin_" + file.stem.replace(".", "_")
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec is not None and spec.loader is not None
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
