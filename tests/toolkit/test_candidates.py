import itertools

import moocore
import numpy as np
import pytest

from ntga_framework import Binary, Moves, Problem, solve
from ntga_framework.toolkit import Candidates, add_candidate, is_new, submit


class Flips(Moves):
    def neighbours(self, bases, search):
        candidates = Candidates.of(search)
        for genome, item in itertools.product(bases.genomes, range(search.problem.size)):
            genome[item] ^= 1
            costs = search.problem.evaluate(genome[None])[0]
            if is_new(candidates, costs):
                add_candidate(candidates, genome, costs)
            genome[item] ^= 1
        kept = candidates.costs[: candidates.counts[0]]
        assert not search.archive.covers(kept).any() and (
            len(kept) < 2 or moocore.is_nondominated(kept).all()
        )
        submit(candidates, search)


class Sums(Problem):
    name, encoding, moves = "sums", Binary(12), Flips()

    def __init__(self, objectives):
        self.objectives = tuple("abc"[:objectives])
        self.prices = np.random.default_rng(0).integers(-50, 50, (12, objectives)).astype(float)

    def evaluate(self, genomes):
        return genomes @ self.prices


@pytest.mark.parametrize("objectives", [2, 3])
def test_a_problem_that_brings_one_move_gets_the_hybrid_and_its_exact_front(objectives):
    problem = Sums(objectives)
    result = solve(problem, births=6000)
    exact = moocore.filter_dominated(problem.evaluate(np.array(list(itertools.product([0, 1], repeat=12)))))
    assert result.algo == "hybrid" and result.front.tolist() == sorted(exact.tolist())
