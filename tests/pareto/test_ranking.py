import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obvious import crowding_of, ranks_of, tied_costs

from ntga_framework.pareto.population import Ranking


@given(tied_costs())
def test_order_is_lexicographic_and_stable(costs):
    assert Ranking(costs).order.tolist() == sorted(range(len(costs)), key=lambda row: tuple(costs[row]))


@pytest.mark.parametrize("outlier", [1e9, 1e308])
def test_order_of_costs_bunched_by_an_outlier(outlier):
    costs = np.random.default_rng(0).integers(0, 40, (900, 2)).astype(float)
    costs[5, 0], costs[6, 0] = outlier, -outlier
    assert Ranking(costs).order.tolist() == np.lexsort(costs.T[::-1]).tolist()


@given(tied_costs())
def test_ranks(costs):
    assert Ranking(costs).ranks.tolist() == ranks_of(costs)


@given(tied_costs())
def test_crowding(costs):
    ranking = Ranking(costs)
    for rank in set(ranking.ranks.tolist()):
        front = ranking.ranks == rank
        assert ranking.crowding[front].tolist() == pytest.approx(crowding_of(costs[front]))


@given(tied_costs(), st.integers(1, 70))
def test_the_best_are_no_worse_than_the_rest(costs, count):
    ranking = Ranking(costs)
    keys = list(zip(ranking.ranks, -ranking.crowding, strict=True))
    best = ranking.best(count).tolist()
    assert len(set(best)) == min(count, len(costs))
    assert sorted(keys[row] for row in best) == sorted(keys)[:count]
