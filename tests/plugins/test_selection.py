import numpy as np
import pytest
from obvious import begun

from ntga_framework import Population, Tsp, component
from ntga_framework.config.presets import load_algorithm
from ntga_framework.kernels.rng import Rng, bits
from ntga_framework.toolkit.tournament import winners

STAIRS = [[0, 100], [1, 99], [2, 98], [3, 97], [50, 40], [100, 0]]


def rows(costs):
    return Population(np.tile(np.arange(4, dtype=np.uint16), (len(costs), 1)), np.array(costs, float))


def with_archive(costs):
    search = begun(Tsp(np.ones((2, 4, 4))))
    search.archive.clear()
    search.archive.add(rows(costs))
    return search


def picks(name, population, members, count=4000, **parameters):
    return component("selection", name, **parameters).select(rows(population), count, with_archive(members))


@pytest.mark.parametrize("tournament", [1, 2, 3, 6])
def test_tournaments_draw_with_replacement(tournament):
    scores = np.array([3.0, -np.inf, -2.0, 0.0, -0.0])
    shares = np.bincount(winners(scores, tournament, 100_000, Rng(0).state), minlength=5) / 100_000
    none_better = (np.array([5, 4, 3, 1]) / 5) ** tournament
    best, second, tied = -np.diff(none_better)
    assert shares == pytest.approx([none_better[-1], best, second, tied / 2, tied / 2], abs=0.006)


@pytest.mark.parametrize("tournament", [1, 2, 3, 6, 25])
@pytest.mark.parametrize("levels", [1, 3, 40])
def test_a_tournament_cut_short_has_the_winner_and_the_draws_of_a_whole_one(tournament, levels):
    scores, rng, twin = np.random.default_rng(levels).integers(levels, size=50) - 1.0, Rng(0), Rng(0)
    expected = []
    for _ in range(100):
        words = [int(bits(twin.state)) for _ in range((tournament + 1) // 2)]
        entrants = [half * len(scores) >> 32 for word in words for half in divmod(word, 2**32)]
        if tournament % 2:
            del entrants[1]
        expected.append(min(entrants, key=scores.__getitem__))
    assert winners(scores, tournament, 100, rng.state).tolist() == expected
    assert rng.state[0] == twin.state[0]


def test_rank_prefers_the_first_front_and_the_archive():
    population = [[5, 5], [6, 6], [4, 9]]
    assert set(picks("rank", population, [[0, 1]], tournament=99)) == {0, 2, 3}
    assert set(picks("rank", population, [[0, 1]], tournament=99, archive=False)) == {0, 2}


def test_crowding_prefers_rank_and_then_room():
    assert set(picks("crowding", [*STAIRS, [200, 200]], STAIRS, tournament=300)) == {0, 5, 7, 12}
    counts = np.bincount(picks("crowding", [*STAIRS, [200, 200]], STAIRS, tournament=2, archive=False))
    assert counts[4] > counts[3] > counts[2] > counts[6]


def test_centre_prefers_the_middle_of_the_front():
    assert set(picks("centre", [[0, 100], [60, 60], [61, 61]], STAIRS, tournament=300)) == {3 + 4}


def test_dominance_is_decided_only_by_dominating():
    shares = np.bincount(picks("dominance", [[0, 5], [1, 6], [9, 0]], STAIRS, count=90_000)) / 90_000
    assert shares == pytest.approx([4 / 9, 2 / 9, 3 / 9], abs=0.01)


def test_gap_mates_the_widest_gap_with_a_neighbour():
    couples = picks("gap", [[0, 0]], STAIRS, count=40_000, tournament=2).reshape(-1, 2) - 1
    assert set((couples[:, 0] - couples[:, 1]).tolist()) == {-1, 1}
    counts = np.bincount(couples[:, 0])
    assert min(counts[0], counts[5]) > counts[4] > counts[3] > max(counts[1], counts[2])


def test_balanced_gap_spreads_its_picks():
    members = [[x * x, 10_000 - x * x] for x in range(100)]
    plain, balanced = (picks("gap", [[0, 0]], members, balanced=flag) for flag in (False, True))
    assert len(set(plain)) < 50 < 80 < len(set(balanced))


@pytest.mark.parametrize(
    ("births", "order"),
    [
        (0, "Crowding"),
        (3_500_000, "Crowding"),
        (3_999_999, "Crowding"),
        (4_000_000, "Rank"),
        (4_749_999, "Rank"),
        (4_750_000, "Crowding"),
        (4_999_999, "Crowding"),
        (5_000_000, "Rank"),
    ],
)
def test_the_switch_at_its_boundaries(births, order):
    search = with_archive(STAIRS)
    search.births = births
    assert type(search.algorithm.scheduler.current(search.algorithm.selection, search)).__name__ == order


def test_ntga2_alternates_every_50_generations():
    search, algorithm, seen = with_archive(STAIRS), load_algorithm("ntga2"), []
    for search.generation in (1, 49, 50, 99, 100):
        seen.append(type(algorithm.scheduler.current(algorithm.selection, search)).__name__)
    assert seen == ["Rank", "Rank", "Gap", "Gap", "Rank"]


def test_a_second_selection_takes_the_firsts_tournament_size():
    assert load_algorithm("sntga", {"selection": {"tournament": 7}}).scheduler.temporary.tournament == 7
    assert load_algorithm("cntga", {"selection": {"tournament": 7}}).topology.partner.tournament == 7
