import math

import numpy as np
import pytest
from scipy import stats

from ntga_framework.reports import comparisons
from ntga_framework.reports.scores import ED, HV
from ntga_framework.reports.significance import friedman, holm, rank_sum, signed_rank, verdicts


def samples(count, *sizes):
    rng = np.random.default_rng(0)
    for case in range(count):
        yield [
            np.round(rng.normal(0.4 * place, 1, size), 9 if case % 2 else 1)
            for place, size in enumerate(sizes)
        ]


def test_eleven_wins_of_eleven_give_the_papers_statistic():
    outcome = signed_rank(np.arange(1, 12), np.zeros(11))
    assert (outcome.statistic, outcome.p) == (66, 2 / 2**11)


@pytest.mark.parametrize("size", [8, 30])
def test_signed_rank_agrees_with_scipy(size):
    for a, b in samples(6, size, size):
        outcome = signed_rank(a, b)
        assert outcome.p == pytest.approx(stats.wilcoxon(a, b).pvalue)
        assert outcome.statistic == stats.wilcoxon(a, b, alternative="greater").statistic


@pytest.mark.parametrize("sizes", [(5, 5), (3, 5), (50, 50)])
def test_rank_sum_agrees_with_scipy_and_its_effect_with_counting(sizes):
    for a, b in samples(6, *sizes):
        outcome = rank_sum(a, b)
        assert (outcome.statistic, outcome.p) == pytest.approx(tuple(stats.mannwhitneyu(a, b)))
        assert outcome.effect == pytest.approx(np.mean([(x > y) + (x == y) / 2 for x in a for y in b]))


def test_friedman_agrees_with_scipy():
    for columns in samples(6, 11, 11, 11, 11):
        ranking = friedman(np.column_stack(columns))
        assert (ranking.statistic, ranking.p) == pytest.approx(tuple(stats.friedmanchisquare(*columns)))


def test_friedman_ranks_of_a_worked_example():
    ranking = friedman([[3, 2, 1], [3, 1, 2], [9, 5, 5], [2, 1, 0]])
    assert ranking.mean_ranks.tolist() == [1, 2.375, 2.625]
    assert ranking.p_against_first[2] == pytest.approx(math.erfc(1.625))  # the standard error is 1 / sqrt(2)


def test_holm_of_a_worked_example():
    corrected = holm([0.01, 0.04, math.nan, 0.03, 0.005, 0.9])
    assert corrected.tolist() == pytest.approx([0.04, 0.09, math.nan, 0.09, 0.025, 0.9], nan_ok=True)


def test_equal_scores_do_not_differ():
    assert signed_rank([1] * 8, [1] * 8).p == rank_sum([1] * 5, [1] * 5).p == friedman(np.ones((6, 3))).p == 1


def test_no_test_is_made_where_none_could_succeed():
    assert math.isnan(signed_rank([1, 2, 3, 4, 5], [0] * 5).p)
    assert math.isnan(rank_sum([1, 2, 3], [4, 5, 6, 7]).p)
    assert math.isnan(friedman([[1, 2, 3, 4]] * 2).p)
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
