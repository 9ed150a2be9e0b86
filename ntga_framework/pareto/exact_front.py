"""Settles the reported front on exact costs, which can order two tours otherwise than the search did."""

import moocore
import numpy as np

from ntga_framework.kernels.arrays import Costs, Indices


def exact_front(exact: np.ndarray, searched: Costs) -> Indices:
    """The rows of `exact` that are distinct and non-dominated, in sorted order.

    `searched` holds the same points as the archive has them: distinct, non-dominated and sorted.
    """
    places = _places(exact)
    if np.array_equal(places, _places(searched)):
        return np.arange(len(exact))
    order = np.lexsort(places.T[::-1])
    if places.shape[1] == 1:
        return order[:1]
    return order[moocore.is_nondominated(places[order])]


def _places(costs: np.ndarray) -> Costs:
    """Each cost as its place in its column, which keeps dominance and fits a float."""
    return np.column_stack([np.unique(column, return_inverse=True)[1] for column in costs.T]).astype(float)
