"""One vehicle's route under rules: its ends, opening hours, precedence, closed roads and fixed edges."""

from . import tsptw  # noqa: F401 (it registers itself)
