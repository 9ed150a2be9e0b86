import numpy as np
import pytest
from obvious import begun

from ntga_framework import Observer, Tsp, load_instance, solve
from ntga_framework.config.presets import load_algorithm
from ntga_framework.core.budget import Budget
from ntga_framework.core.engine import Engine
from ntga_framework.core.search import Search
from ntga_framework.kernels.rng import Rng

MATRICES = np.random.default_rng(0).integers(1, 99, (2, 12, 12))


def test_a_run_stops_at_the_end_of_the_generation_that_reaches_the_budget():
    assert [solve(MATRICES, "sntga", births=births).births for births in (1, 1000, 1001)] == [500, 1000, 1500]


def test_the_default_budget_is_the_papers():
    search = Search(load_instance("euclidAB300"), load_algorithm("sntga"), 0)
    assert Engine(search, Budget()).budget == Budget(16_000_000)
    assert Engine(search, Budget(seconds=3)).budget.births is None


def test_the_first_limit_reached_ends_the_run():
    assert solve(MATRICES, "sntga", births=1000, seconds=1e6).births == 1000
    assert solve(MATRICES, "sntga", births=10**12, seconds=1e-9).births == 500


def test_an_observer_sees_every_generation_and_can_stop_the_run():
    seen = []

    class Stopper(Observer):
        def on_generation(self, engine):
            seen.append(engine.search.births)
            if len(seen) == 3:
                engine.stop()

        def on_finish(self, engine, result):
            seen.append(result.status)

    result = solve(MATRICES, "sntga", observers=[Stopper()])
    assert seen == [500, 1000, 1500, "interrupted"]
    assert result.history[-1] == (1500, result.seconds, result.measures)


def test_a_generation_has_no_clones():
    search = begun(Tsp(MATRICES), "ntga")
    for _ in range(30):
        search.algorithm.topology.step(search)
        assert len(np.unique(search.populations[0].genomes, axis=0)) == 500


def test_without_prevention_clones_appear():
    search = begun(Tsp(MATRICES), "ntga", prevent_clones=False)
    search.algorithm.topology.step(search)
    assert len(np.unique(search.populations[0].genomes, axis=0)) < 450


def test_the_generator_is_splitmix64():
    rng = Rng(0)
    rng.state[0] = 1234567
    assert rng.integers(2**32, 2).tolist() == [6457827717110365317 >> 32, 3203168211198807973 >> 32]


@pytest.mark.parametrize("rate", [0, 0.005, 0.6, 1])
def test_rows_are_chosen_at_the_rate(rate):
    assert len(Rng(0).chosen(400_000, rate)) / 400_000 == pytest.approx(
        rate, rel=0.06 if rate < 0.1 else 0.005
    )
