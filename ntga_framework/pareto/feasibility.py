"""Feasibility first, by plain dominance: an infeasible solution has a huge cost in every objective.

That cost rises with its violation. So it loses to every feasible solution and to every nearer miss, as in
Deb's rule, and no ranking, archive or selection needs to know of constraints.
"""

import numpy as np

from ntga_framework.kernels.arrays import Costs, Flags, Floats

INFEASIBLE = 1e150


def feasible(costs: Costs) -> Flags:
    """For each row of a search's costs, whether that solution keeps every constraint."""
    return costs[:, 0] < INFEASIBLE


def penalised(costs: Costs, violations: Floats) -> Costs:
    penalties = INFEASIBLE * (1 + np.log1p(np.minimum(violations, 1e300)))
    return np.where(violations[:, None] > 0, penalties[:, None], costs)
