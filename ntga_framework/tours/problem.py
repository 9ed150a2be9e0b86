"""Problems whose costs are sums over the edges of a closed tour, and components that need one."""

from ntga_framework.core.interfaces import Component
from ntga_framework.core.problem import Problem
from ntga_framework.kernels.arrays import Floats


class TourProblem(Problem):
    """A problem whose costs are sums over the edges of a closed tour."""

    edges: Floats
    """`edges[a, b]` holds each objective's cost from a to b. The diagonal is zero and means nothing."""
    symmetric: bool


class OnEdges(Component):
    """A first base class for a component that works only on a `TourProblem`."""

    def misfit(self, problem: Problem) -> str | None:
        if isinstance(problem, TourProblem):
            return None
        return f"works on the edges of a tour, and the costs of {problem.name} are not sums over edges"
