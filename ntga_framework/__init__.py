"""Multi-objective optimisation.

`__init__.pyi` lists the public names. Each is imported when it is first used, so that a command pays only for
what it needs.
"""

import importlib.util as _modules
import sys as _sys
from pathlib import Path as _Path

import lazy_loader as _lazy

__version__ = "0.2.0"
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)

# In a checkout `plugins` lies beside the package. It is `ntga_framework.plugins` there as well.
_here = _Path(__file__).resolve().parent
if not (_here / "plugins").is_dir() and (
    _spec := _modules.spec_from_file_location(f"{__name__}.plugins", _here.parent / "plugins/__init__.py")
):
    _sys.modules[_spec.name] = plugins = _modules.module_from_spec(_spec)
