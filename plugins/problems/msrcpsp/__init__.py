"""Multi-skill resource-constrained project scheduling."""

from . import instances  # noqa: F401 (it registers itself)
