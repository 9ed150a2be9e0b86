import math
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from ntga_framework.reports import comparisons, null_distributions
from ntga_framework.reports.scores import ED, HV
from ntga_framework.reports.significance import friedman, holm, rank_sum, signed_rank, verdicts


def test_eleven_wins_of_eleven_give_the_papers_statistic():
    outcome = signed_rank(np.arange(1, 12), np.zeros(11))
    assert (outcome.statistic, outcome.p) == (66, 2 / 2**11)


def tied(count, *shape):
    """Scores with two to many distinct values."""
    rng = np.random.default_rng(1)
    return [rng.integers(0, 2 + case**2, shape) for case in range(count)]


def both_tails(values, observed):
    values = np.array(values)
    return min(1, 2 * min((values <= observed).mean(), (values >= observed).mean()))


def test_ten_successes_against_six_of_ten_are_not_significant():
    outcome = rank_sum([1] * 10, [1] * 6 + [0] * 4)
    assert outcome.p == pytest.approx(stats.fisher_exact([[10, 0], [6, 4]]).pvalue)
    assert round(outcome.p, 3) == 0.087
    assert verdicts([("a", "b")], [outcome], "runs")[0][1] == "no significant difference"


def test_signed_rank_agrees_with_every_choice_of_signs():
    for a, b in tied(8, 2, 10):
        gaps = (a - b)[a != b]
        ranks, outcome = stats.rankdata(abs(gaps)), signed_rank(a, b)
        assert outcome.statistic == ranks[gaps > 0].sum()
        sums = [ranks @ won for won in product((0, 1), repeat=len(gaps))]
        assert outcome.p == pytest.approx(both_tails(sums, outcome.statistic))


@pytest.mark.parametrize("sizes", [(5, 5), (3, 8), (9, 2)])
def test_rank_sum_agrees_with_every_split_of_the_runs(sizes):
    def u(a, b):
        return sum((x > y) + (x == y) / 2 for x in a for y in b)

    for runs in tied(8, sum(sizes)):
        a, b = np.split(runs, sizes[:1])
        splits = [list(chosen) for chosen in combinations(range(len(runs)), len(a))]
        p = both_tails([u(runs[chosen], np.delete(runs, chosen)) for chosen in splits], u(a, b))
        assert rank_sum(a, b)[:3] == pytest.approx((u(a, b), u(a, b) / math.prod(sizes), p))


def test_large_samples_without_ties_agree_with_scipys_exact_tests():
    a, b = np.random.default_rng(0).normal([[0], [0.5]], 1, (2, 50))
    assert rank_sum(a, b).p == pytest.approx(stats.mannwhitneyu(a, b, method="exact").pvalue)
    assert signed_rank(a, b).p == pytest.approx(stats.wilcoxon(a, b, method="exact").pvalue)


def test_hundreds_of_runs_are_sampled_alike_each_time_and_never_give_zero():
    a, b = [1] * 170 + [0] * 30, [1] * 155 + [0] * 45
    p = rank_sum(a, b).p
    assert p == pytest.approx(stats.fisher_exact([[170, 30], [155, 45]]).pvalue, abs=0.004)
    null_distributions.sample_sum.cache_clear()
    assert rank_sum(a, b).p == p
    assert rank_sum([1] * 200, [0] * 200).p == 2 / 100_000


@pytest.mark.parametrize("shape", [(5, 3), (3, 4)])
def test_friedman_agrees_with_every_shuffle_of_the_rows(shape, monkeypatch):
    for scores in tied(4, *shape):
        ranks, ranking = stats.rankdata(-scores, axis=1), friedman(scores)
        ours, sums = ranks.sum(axis=0), np.array(list(product(*map(permutations, ranks)))).sum(axis=1)
        assert ranking.statistic == pytest.approx(stats.friedmanchisquare(*scores.T).statistic)
        assert ranking.p == pytest.approx(((sums**2).sum(axis=1) >= (ours**2).sum()).mean())
        pairs = list(combinations(range(shape[1]), 2))
        corrected = holm([both_tails(sums[:, a] - sums[:, b], ours[a] - ours[b]) for a, b in pairs])
        against = [p for pair, p in zip(pairs, corrected, strict=True) if ours.argmin() in pair]
        assert np.delete(ranking.p_against_first, ours.argmin()) == pytest.approx(against)
        with monkeypatch.context() as patch:
            patch.setattr(null_distributions, "_MOST_DEALS", 0)
            assert friedman(scores).p == friedman(scores).p == pytest.approx(ranking.p, abs=0.006)


def test_friedman_ranks_of_a_worked_example():
    assert friedman([[3, 2, 1], [3, 1, 2], [9, 5, 5], [2, 1, 0]]).mean_ranks.tolist() == [1, 2.375, 2.625]


def test_holm_of_a_worked_example():
    corrected = holm([0.01, 0.04, math.nan, 0.03, 0.005, 0.9])
    assert corrected.tolist() == pytest.approx([0.04, 0.09, math.nan, 0.09, 0.025, 0.9], nan_ok=True)


def test_equal_scores_do_not_differ():
    assert signed_rank([1] * 8, [1] * 8).p == rank_sum([1] * 5, [1] * 5).p == friedman(np.ones((6, 3))).p == 1


def test_no_test_is_made_where_none_could_succeed():
    assert math.isnan(signed_rank([1, 2, 3, 4, 5], [0] * 5).p)
    assert math.isnan(rank_sum([1, 2, 3], [4, 5, 6, 7]).p)
    assert math.isnan(friedman([[1, 2, 3]] * 2).p)
    assert signed_rank([1, 2, 3, 4, 5, 6], [0] * 6).p < 0.05 > rank_sum([1, 2, 3, 4], [5, 6, 7, 8]).p


def test_a_family_too_large_for_its_runs_says_so():
    clear = rank_sum([6, 7, 8, 9, 10], [1, 2, 3, 4, 5])
    assert verdicts([("a", "b")] * 6, [clear] * 6, "runs")[0][1] == "a is better"
    assert verdicts([("a", "b")] * 15, [clear] * 15, "runs")[0][1] == "too few runs for 15 tests"


def test_tables_name_the_better_method_whether_more_or_less_is_better(add_run, scores):
    for town in range(6):
        for seed in range(4):
            for algo, cost in (("far", 6 + town / 3), ("mid", 3 + town / 7), ("near", 1)):
                add_run([[cost + seed / 10, cost]], algo, f"town{town}", seed)
    found = scores()
    for measure in (HV, ED):
        [row] = comparisons.signed_rank_table(found, [measure], [("far", "near")]).rows
        assert (row[-3].value, row[-1]) == (2 / 64, "near is better")
        rows = comparisons.rank_sum_table(found, measure, [("near", "far")]).rows
        assert [(row[6].value, row[-1]) for row in rows] == [(1, "near is better")] * 6
        rows = comparisons.friedman_table(found, [measure]).rows
        assert [(row[1], row[3].value) for row in rows] == [("near", 1), ("mid", 2), ("far", 3)]
        assert [row[-1] for row in rows] == [
            "the methods differ",
            "not significantly worse",
            "worse than the first",
        ]


def test_tables_say_when_there_are_too_few(add_run, scores):
    for cost, algo in enumerate("abc"):
        add_run([[cost, 1]], algo)
    assert {row[-1] for row in comparisons.rank_sum_table(scores(), HV).rows} == {"too few runs for a test"}
    assert {row[-1] for row in comparisons.signed_rank_table(scores()).rows} == {
        "too few instances for a test"
    }
    assert comparisons.friedman_table(scores()).rows[0][-1] == "too few instances for a test"
