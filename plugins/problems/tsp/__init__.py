"""The travelling salesman problem."""

from . import euclid, instances  # noqa: F401 (they register themselves)
