"""Where the packaged folders are: inside the package when installed, beside it in a checkout."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent
CONF = ROOT / "conf"
PLUGINS = ROOT / "plugins"
INSTANCES = ROOT / "instances"


def slug(name: str) -> str:
    """A name in any script as part of a path that needs no quotes."""
    return re.sub(r"[^\w.-]+", "-", name)[:40].strip(".-") or "unnamed"
