"""The multi-objective quadratic assignment problem."""

from . import instances  # noqa: F401 (it registers itself)
