"""Two-sided tests of significance on scores of which more is better, and Holm's correction."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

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
    """For each method, whether its mean rank differs from the best one. Not corrected."""


def signed_rank(a: ArrayLike, b: ArrayLike) -> Outcome:
    """Wilcoxon's test on pairs. The statistic is the sum of the ranks that A wins. Ties are dropped."""
    gaps = np.asarray(a, float) - np.asarray(b, float)
    least, unequal = min(1.0, 2.0 ** (1 - len(gaps))), gaps[gaps != 0]
    ranks = stats.rankdata(np.abs(unequal))
    won = float(ranks[unequal > 0].sum())
    p = math.nan if least > ALPHA else float(stats.wilcoxon(unequal).pvalue) if len(unequal) > 1 else 1.0
    return Outcome(won, won / float(ranks.sum()) if len(unequal) else 0.5, p, least)


def rank_sum(a: Sequence[float], b: Sequence[float]) -> Outcome:
    """The Wilcoxon-Mann-Whitney test. The statistic is U and the effect is Vargha and Delaney's A12."""
    least = min(1.0, 2 / math.comb(len(a) + len(b), len(a)))
    if len({*a, *b}) == 1:
        u, p = len(a) * len(b) / 2, 1.0
    else:
        u, p = map(float, stats.mannwhitneyu(a, b))
    too_few = least > ALPHA or min(len(a), len(b)) < 2
    return Outcome(u, u / (len(a) * len(b)), math.nan if too_few else p, least)


def friedman(scores: ArrayLike) -> Ranking:
    """Friedman's test on one row per instance and one column per method."""
    table = np.asarray(scores, float)
    instances, methods = table.shape
    ranks = stats.rankdata(-table, axis=1).mean(axis=0)
    if methods < 3 or instances < 2 or stats.chi2.sf(instances * (methods - 1), methods - 1) > ALPHA:
        return Ranking(ranks, math.nan, math.nan, np.full(methods, math.nan))
    statistic, p = stats.friedmanchisquare(*table.T) if np.ptp(table, axis=1).any() else (0.0, 1.0)
    against = 2 * stats.norm.sf((ranks - ranks.min()) / math.sqrt(methods * (methods + 1) / (6 * instances)))
    against[ranks.argmin()] = math.nan
    return Ranking(ranks, float(statistic), float(p), against)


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
