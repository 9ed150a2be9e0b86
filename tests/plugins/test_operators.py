import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obvious import begun, tour_costs

from ntga_framework import Tsp
from ntga_framework.kernels.rng import Rng
from ntga_framework.plugins.crossover import ox, pmx
from ntga_framework.plugins.local_search import best_two_opt
from ntga_framework.toolkit.cuts import draw_cuts, reverse

FIRST = np.array([0])


def genomes(*rows):
    return np.array(rows, np.uint16) - 1


def flat(size, symmetric=True, **changes):
    matrix = np.ones((size, size))
    matrix[0, 1] += not symmetric
    return begun(Tsp([matrix]), **changes)


def edges_of(tour):
    return {frozenset(edge) for edge in zip(tour, np.roll(tour, 1), strict=True)}


def test_the_papers_order_crossover():
    pair = genomes([3, 2, 1, 8, 4, 6, 7, 5, 9], [2, 3, 6, 5, 8, 4, 1, 9, 7])
    ox.cross_at(pair, FIRST, np.array([[3, 7]]))
    assert (pair + 1).tolist() == [[3, 5, 1, 8, 4, 6, 7, 9, 2], [2, 6, 7, 5, 8, 4, 1, 9, 3]]


def test_the_papers_inversion():
    genome = genomes([3, 2, 1, 8, 4, 6, 7, 5, 9])
    reverse(genome, 0, 3, 7)
    assert (genome + 1).tolist() == [[3, 2, 1, 7, 6, 4, 8, 5, 9]]


@pytest.mark.parametrize("size", [3, 8, 31, 32, 33, 127, 128, 129, 256, 300, 897, 1024, 1025, 2100])
def test_order_crossover_at_any_cuts(size):
    rng = Rng(size)
    extremes = [[0, size], [0, 1], [size - 1, size], [1, 1]]
    cuts = np.vstack([extremes, draw_cuts(rng.state, 30, size, False)])
    rows, expected = rng.permutations(2 * len(cuts), size), []
    for (start, end), pair in zip(cuts, rows.reshape(-1, 2, size).tolist(), strict=True):
        for keeper, donor in itertools.permutations(pair):
            kept = set(keeper[start:end])
            rest = [gene for gene in donor[end:] + donor[:end] if gene not in kept]
            expected.append(rest[size - end :] + keeper[start:end] + rest[: size - end])
    ox.cross_at(rows, np.arange(0, len(rows), 2), cuts)
    assert rows.tolist() == expected


@given(st.integers(3, 30), st.integers(0, 10**6))
def test_pmx_follows_the_mapping_of_the_segments(size, seed):
    rng = Rng(seed)
    pair, cuts = rng.permutations(2, size), draw_cuts(rng.state, 1, size, False)
    (start, end), expected = cuts[0], []
    for own, other in itertools.permutations(pair.tolist()):
        mapping, child = dict(zip(other[start:end], own[start:end], strict=True)), []
        for place, gene in enumerate(own):
            while not start <= place < end and gene in mapping:
                gene = mapping[gene]
            child.append(other[place] if start <= place < end else gene)
        expected.append(child)
    pmx.cross_at(pair, FIRST, cuts)
    assert pair.tolist() == expected


def test_cycle_crossover_exchanges_every_second_cycle():
    search = flat(8, crossover={"type": "cycle", "rate": 1})
    pair = genomes([1, 2, 3, 4, 5, 6, 7, 8], [2, 1, 3, 6, 4, 5, 8, 7])
    search.cross(pair)
    assert (pair + 1).tolist() == [[1, 2, 3, 6, 4, 5, 7, 8], [2, 1, 3, 4, 5, 6, 8, 7]]


def test_edge_recombination_makes_few_new_edges():
    search = flat(100, crossover={"type": "erx", "rate": 1})
    parents = search.rng.permutations(2, 100)
    children = parents.copy()
    search.cross(children)
    for child in children:
        assert len(edges_of(child) - edges_of(parents[0]) - edges_of(parents[1])) <= 10
        assert all(len(edges_of(child) & edges_of(parent)) > 30 for parent in parents)


def test_edge_recombination_keeps_the_direction_of_asymmetric_tours():
    search, tour = flat(20, symmetric=False, crossover={"type": "erx", "rate": 1}), np.arange(20)
    pairs = np.array([tour, np.roll(tour, 7)] * 10, np.uint16)
    search.cross(pairs)
    assert (np.diff(pairs.astype(int), axis=1) % 20 == 1).all()


def reachable(mutation):
    """What the mutation can make of 0..5."""
    search, rows = flat(6, mutation=mutation), np.tile(np.arange(6, dtype=np.uint16), (3000, 1))
    search.mutate(rows, np.arange(3000))
    return set(map(tuple, rows.tolist()))


def test_each_mutation_reaches_exactly_its_neighbourhood():
    t, pairs = tuple(range(6)), list(itertools.combinations(range(6), 2))
    assert reachable("inversion") == {t[:a] + t[a : b + 1][::-1] + t[b + 1 :] for a, b in pairs}
    assert reachable("swap") == {(*t[:a], b, *t[a + 1 : b], a, *t[b + 1 :]) for a, b in pairs}
    later = {(*t[:a], *t[a + 1 : b + 1], a, *t[b + 1 :]) for a, b in pairs}
    assert reachable("insertion") == later | {(*t[:a], b, *t[a:b], *t[b + 1 :]) for a, b in pairs}
    cuts = itertools.combinations(range(1, 6), 3)
    assert reachable("double_bridge") == {t[:a] + t[c:] + t[b:c] + t[a:b] for a, b, c in cuts}
    assert len(reachable("scramble")) > 250


@pytest.mark.parametrize("listed", [2, 256])
@pytest.mark.parametrize("weights", [(1, 0), (1, 1), (0.25, 0.5)])
@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("size", [4, 5, 13])
def test_the_best_two_opt_move_is_that_of_a_full_scan(monkeypatch, size, symmetric, weights, listed):
    monkeypatch.setattr(best_two_opt, "_LISTED", listed)
    matrices = np.random.default_rng(size).integers(-9 if size == 5 else 0, 60, (2, size, size))
    matrices = matrices + matrices.transpose(0, 2, 1) if symmetric else matrices
    search, weighted = begun(Tsp(matrices), "moea_nsm"), [np.tensordot(weights, matrices, 1)]
    tours = search.rng.permutations(4, size)
    for _ in range(8):
        cuts = list(itertools.combinations(range(1, size + 1), 2))
        expected = [
            min(tour_costs(weighted, t[:a] + t[a:b][::-1] + t[b:]) for a, b in cuts) for t in tours.tolist()
        ]
        search.improve(tours, np.arange(4), np.tile(np.array(weights, float), (4, 1)))
        assert [tour_costs(weighted, tour) for tour in tours] == expected
