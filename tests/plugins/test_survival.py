import numpy as np
import pytest
from hypothesis import given
from obvious import begun, dominates, tied_costs

from ntga_framework import Population, Tsp, component
from ntga_framework.pareto.weights import even_weights
from ntga_framework.plugins.survival.spea2 import raw_fitness
from ntga_framework.plugins.topology.tables import matings

MATRICES = np.random.default_rng(0).integers(1, 999, (2, 30, 30))


def rows(costs):
    return Population(np.zeros((len(costs), 4), np.uint16), np.array(costs, float))


def survivors(name, parents, children, size):
    search = begun(Tsp([np.arange(16).reshape(4, 4) * 100] * 2))
    return component("survival", name).survivors(rows(parents), rows(children), size, search).tolist()


def test_children_replace_parents():
    assert survivors("generational", [[0, 0], [0, 0]], [[5, 5], [6, 6]], 2) == [2, 3]


@pytest.mark.parametrize("name", ["elitist", "spea2"])
def test_the_crowded_and_the_dominated_go_first(name):
    parents, children = [[0, 10], [1, 9], [20, 20]], [[5, 5], [10, 0], [6, 6]]
    assert sorted(survivors(name, parents, children, 3)) == [0, 3, 4]
    assert sorted(survivors(name, parents, children, 5)) == [0, 1, 3, 4, 5]


@given(tied_costs())
def test_raw_fitness_sums_the_strengths_of_the_dominators(costs):
    costs = costs[np.lexsort(costs.T[::-1])]
    beats = np.array([[dominates(a, b) for b in costs] for a in costs])
    assert raw_fitness(costs).tolist() == (beats.sum(axis=1) @ beats).tolist()


def test_a_child_takes_only_the_first_place_that_it_improves():
    parents = [[9, 0], [5, 5], [0, 9]]
    assert survivors("tchebycheff", parents, [[4, 4]], 3) == [0, 3, 2]
    assert survivors("tchebycheff", parents, [[0, 0]], 3) == [3, 1, 2]
    assert survivors("tchebycheff", parents, [[6, 6]], 3) == [0, 1, 2]


@pytest.mark.parametrize("objectives", [2, 3, 16])
def test_weights_are_distinct_and_sum_to_one(objectives):
    weights = even_weights(100, objectives)
    assert len(np.unique(weights, axis=0)) == 100
    assert weights.sum(axis=1) == pytest.approx(1)
    assert (weights.max(axis=0) == 1).all()


def test_moea_nsm_has_its_six_tables_and_200_matings():
    search = begun(Tsp(MATRICES), "moea_nsm")
    assert [len(table) for table in search.populations] == [20, 20, 40, 100, 0, 0]
    search.algorithm.topology.step(search)
    assert search.births == 180 + 2 * (60 + 100)
    search.algorithm.topology.step(search)
    assert [len(table) for table in search.populations] == [20, 20, 40, 100, 50, 50]
    assert [row.pairs for row in matings(2, 100)] == [10, 10, 20, 20, 25, 25, 100]
    assert all(len(np.unique(table.costs, axis=0)) == len(table) for table in search.populations[-2:])
    first, second, total = (table.costs for table in search.populations[:3])
    assert all((np.diff(scores) >= 0).all() for scores in (first[:, 0], second[:, 1], total.sum(axis=1)))


def test_coevolution_splits_the_population():
    assert [len(population) for population in begun(Tsp(MATRICES), "cntga").populations] == [300, 200]


def test_an_islands_best_replace_the_next_islands_worst():
    islands = component("topology", "islands", migrants=1)
    received = islands.receive(rows([[1, 1], [9, 9], [2, 2]]), rows([[7, 7], [0, 0], [8, 8]]))
    assert received.costs.tolist() == [[1, 1], [0, 0], [2, 2]]


@pytest.mark.parametrize(("interval", "shared"), [(1, True), (99, False)])
def test_migrants_go_round_the_ring(interval, shared):
    topology = {"type": "islands", "islands": 3, "interval": interval}
    search = begun(Tsp(MATRICES), "nsga2", population=100, topology=topology)
    search.generation = 1
    search.algorithm.topology.step(search)
    members = [set(map(bytes, island.genomes)) for island in search.populations]
    assert [len(island) for island in search.populations] == [33, 33, 34]
    assert [bool(members[i] & members[i - 1]) for i in range(3)] == [shared] * 3
