"""The bi-objective travelling thief."""

from . import instances  # noqa: F401 (it registers itself)
