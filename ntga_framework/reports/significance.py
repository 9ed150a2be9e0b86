"""Two-sided permutation tests on the ranks of scores of which more is better, and Holm's correction."""

import math
from collections.abc import Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ntga_framework.kernels.arrays import Indices
from ntga_framework.reports.null_distributions import independent_sum, sample_sum, spread_at_least, two_sided

ALPHA = 0.05


class Outcome(NamedTuple):
    """A test of A against B."""

    statistic: float
    effect: float
    """From 0 to 1. Above a half, A is ahead."""
    p: float
    """NaN if there are too few values for any outcome to be significant."""
    least_p: float
    """The least p that this many values can give."""


class Ranking(NamedTuple):
    mean_ranks: np.ndarray
    """One per method. The best rank is 1."""
    statistic: float
    p: float
    """NaN with two methods, or with too few instances for any outcome to be significant."""
    p_against_first: np.ndarray
    """For each method, whether its mean rank differs from the best one, corrected for all pairs."""


def _doubled_ranks(values: ArrayLike) -> Indices:
    return np.asarray(2 * stats.rankdata(values, axis=-1), np.int64)


def signed_rank(a: ArrayLike, b: ArrayLike) -> Outcome:
    """Wilcoxon's test on pairs. The statistic is the sum of the ranks that A wins. Draws are dropped."""
    gaps = np.asarray(a, float) - np.asarray(b, float)
    least, unequal = min(1.0, 2.0 ** (1 - len(gaps))), gaps[gaps != 0]
    ranks = _doubled_ranks(np.abs(unequal))
    won = int(ranks[unequal > 0].sum())
    p = math.nan if least > ALPHA else two_sided(independent_sum((0, rank) for rank in ranks), won)
    return Outcome(won / 2, won / int(ranks.sum()) if len(unequal) else 0.5, p, least)


def rank_sum(a: Sequence[float], b: Sequence[float]) -> Outcome:
    """The Wilcoxon-Mann-Whitney test. The statistic is U and the effect is Vargha and Delaney's A12."""
    least, p = min(1.0, 2 / math.comb(len(a) + len(b), len(a))), math.nan
    ranks = _doubled_ranks([*a, *b])
    ours, theirs = np.split(ranks, [len(a)])
    fewer = min(ours, theirs, key=len)
    if least <= ALPHA and len(fewer) > 1:
        ways, exact = sample_sum(tuple(sorted(ranks.tolist())), len(fewer))
        observed = int(fewer.sum())
        p = two_sided(ways if exact else ways + (np.arange(len(ways)) == observed), observed)
    u = (int(ours.sum()) - len(a) * (len(a) + 1)) / 2
    return Outcome(u, u / (len(a) * len(b)), p, least)


def friedman(scores: ArrayLike) -> Ranking:
    """Friedman's test on one row per instance and one column per method."""
    ranks = _doubled_ranks(-np.asarray(scores, float))
    (instances, methods), sums = ranks.shape, ranks.sum(axis=0)
    means, against = sums / (2 * instances), np.full(methods, math.nan)
    if methods < 3 or math.factorial(methods) ** (instances - 1) < 1 / ALPHA:
        return Ranking(means, math.nan, math.nan, against)
    within = ((ranks - methods - 1) ** 2).sum()
    statistic = (methods - 1) * ((sums - sums.mean()) ** 2).sum() / within if within else 0.0
    gaps = independent_sum([2 * methods + x - y for x, y in permutations(row, 2)] for row in ranks.tolist())
    # The data choose the first, so every pair that could have been tested counts in the correction.
    pairs, first = list(combinations(range(methods), 2)), int(sums.argmin())
    corrected = holm([two_sided(gaps, 2 * methods * instances - abs(sums[a] - sums[b])) for a, b in pairs])
    for (a, b), p in zip(pairs, corrected, strict=True):
        if first in (a, b):
            against[a + b - first] = p
    return Ranking(means, float(statistic), spread_at_least(ranks), against)


def holm(p_values: ArrayLike) -> np.ndarray:
    """The p values of a family of tests, corrected. A test that was not made (NaN) does not count."""
    p = np.asarray(p_values, float)
    made = int((~np.isnan(p)).sum())
    order, corrected = np.argsort(p)[:made], np.full(len(p), math.nan)
    corrected[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(made, 0, -1)), 1)
    return corrected


def verdicts(
    pairs: Sequence[tuple[str, str]], outcomes: Sequence[Outcome], unit: str
) -> list[tuple[float, str]]:
    """For a family of tests, each corrected p and what it shows, in words. `unit` is what was counted."""
    made = [outcome.least_p for outcome in outcomes if not math.isnan(outcome.p)]
    powerless = bool(made) and min(made) * len(made) > ALPHA
    found = []
    for (a, b), outcome, p in zip(pairs, outcomes, holm([o.p for o in outcomes]).tolist(), strict=True):
        if math.isnan(p):
            words = f"too few {unit} for a test"
        elif p <= ALPHA:
            words = f"{a if outcome.effect > 0.5 else b} is better"
        else:
            words = f"too few {unit} for {len(made)} tests" if powerless else "no significant difference"
        found.append((p, words))
    return found
