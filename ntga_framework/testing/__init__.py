"""The contract that every component and problem must keep, as checks to call from a plugin's tests."""

from ntga_framework.testing.components import check_component
from ntga_framework.testing.problems import check_problem

__all__ = ["check_component", "check_problem"]
