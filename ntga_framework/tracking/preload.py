"""What the side process of a tracked run imports before its first call."""

import contextlib
import importlib
import sys

from ntga_framework.tracking.connection import quieten

_UNUSED = ("pandas", "scipy")
"""MLflow imports these for its models and datasets if it finds them, which takes a quarter of its time."""


def import_mlflow() -> None:
    quieten()
    importlib.import_module("ntga_framework.tracking.recorder")
    hidden = [name for name in _UNUSED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    with contextlib.suppress(ImportError):
        importlib.import_module("mlflow")
    for name in hidden:
        del sys.modules[name]
