"""The permutation flow shop."""

from . import instances  # noqa: F401 (it registers itself)
