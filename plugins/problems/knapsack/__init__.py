"""The multi-objective knapsack."""

from . import instances  # noqa: F401 (it registers itself)
