"""How sums of ranks are spread if the methods are alike and the scores, ties included, are dealt at random.

Ranks are doubled here, so that those of tied scores are whole too. SciPy's exact tests assume that there are
no ties, and its permutation tests enumerate, which ends near ten runs a method.
"""

import functools
import math
from collections.abc import Iterable
from itertools import permutations

import numpy as np

from ntga_framework.kernels.arrays import Floats, Indices

DRAWS = 99_999
"""Random deals, where counting them all would take too long. The observed deal is added to them."""

_MOST_ADDITIONS = 500_000_000
_MOST_DEALS = 200_000


def two_sided(chances: Floats, observed: int) -> float:
    """Twice the chance of the smaller tail. `chances[s]` is in proportion to that of the sum s."""
    tail = min(chances[: observed + 1].sum(), chances[observed:].sum())
    return min(1.0, 2 * float(tail / chances.sum()))


def independent_sum(terms: Iterable[Iterable[int]]) -> Floats:
    """The chances of each sum of one value from every term. No value is negative."""
    chances = np.ones(1)
    for term in terms:
        counts = np.bincount(list(term))
        chances = np.convolve(chances, counts / counts.sum())
    return chances


@functools.lru_cache(maxsize=64)
def sample_sum(ranks: tuple[int, ...], size: int) -> tuple[Floats, bool]:
    """How often `size` of these sorted ranks have each sum, and whether all samples were counted."""
    most = sum(ranks[-size:])
    if len(ranks) * size * most > _MOST_ADDITIONS:
        values, counts = np.unique(ranks, return_counts=True)
        rng = np.random.default_rng(0)
        sums = [rng.multivariate_hypergeometric(counts, size, DRAWS // 9) @ values for _ in range(9)]
        return np.bincount(np.concatenate(sums), minlength=most + 1).astype(float), False
    ways = np.zeros((size + 1, most + 1))
    ways[0, 0], reach = 1, 0
    for seen, rank in enumerate(ranks):
        reach = min(reach + rank, most)
        ways[1 : seen + 2, rank : reach + 1] += ways[: min(seen + 1, size), : reach + 1 - rank]
    return ways[size], True


def spread_at_least(ranks: Indices) -> float:
    """The chance that the columns' sums are as uneven as they are here, if each row is shuffled."""
    methods, observed = ranks.shape[1], (ranks.sum(axis=0) ** 2).sum()
    sums = ranks[:1]
    chances: np.ndarray = np.ones(1)
    for row in ranks[1:]:
        if len(sums) * math.factorial(methods) > _MOST_DEALS:
            rng = np.random.default_rng(0)
            sums = np.zeros((DRAWS, methods), np.int64)
            for dealt in ranks:
                sums += rng.permuted(np.broadcast_to(dealt, sums.shape), axis=1)
            return (1 + int(((sums**2).sum(axis=1) >= observed).sum())) / (DRAWS + 1)
        orders = np.array(list(permutations(row)))
        deals = np.sort((sums[:, None] + orders).reshape(-1, methods), axis=1)
        sums, places = np.unique(deals, axis=0, return_inverse=True)
        chances = np.bincount(places.ravel(), np.repeat(chances, len(orders))) / (len(orders) * chances.sum())
    return min(1.0, float(chances[(sums**2).sum(axis=1) >= observed].sum() / chances.sum()))
