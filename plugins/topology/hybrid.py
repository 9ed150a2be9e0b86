import itertools
from dataclasses import dataclass

import numpy as np

from ntga_framework import ConfigError, Problem, Search, Topology, register
from ntga_framework.plugins.problems.tsp import pareto_search
from ntga_framework.plugins.problems.tsp.archive_growth import target_size
from ntga_framework.plugins.topology import decomposition
from ntga_framework.toolkit import GENE, Algorithm, TourProblem, name_of

_FEW_CITIES = 9
"""Up to here, scoring every tour is quicker than searching."""


@register("topology", "hybrid")
@dataclass(frozen=True)
class Hybrid(Topology):
    """Breeds a tour for each of many weighted sums, and fills the front between them by Pareto moves."""

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        if not isinstance(problem, TourProblem):
            raise ConfigError(
                f"The hybrid works on the edges of a tour, and the costs of {problem.name} are not sums "
                "over edges. Use algo=bntga, which needs only a score for each permutation."
            )
        if name_of(algorithm.survival) != "generational":
            raise ConfigError(
                f"survival={name_of(algorithm.survival)} would have no effect: in the hybrid a child "
                "replaces its parent unless it is worse under that parent's weights. "
                "Use survival=generational."
            )
        if algorithm.prevent_clones:
            raise ConfigError(
                "The hybrid lets its population converge and then starts a new one. Set prevent_clones=false."
            )
        if not algorithm.archive.cumulative:
            raise ConfigError("The hybrid searches from its archive. Set archive.cumulative=true.")

    def memory_needed(self, problem: Problem, algorithm: Algorithm) -> int:
        """The archive, its spare room, and the copy that becomes the result."""
        return (
            6 * problem.size * min(algorithm.archive.max_points or problem.size**2, target_size(problem.size))
        )

    def default_births(self, problem: Problem) -> int:
        """Some seconds' worth. One objective needs fewer, and many objectives make a birth dear."""
        objectives = len(problem.objectives)
        births = min(1_000 * problem.size**2, 10_000_000) // (
            10 if objectives == 1 else (objectives - 1) ** 2
        )
        return 1 if problem.size <= _FEW_CITIES else births

    def begin(self, search: Search) -> None:
        decomposition.begin(search)
        if search.problem.size <= _FEW_CITIES:
            orders = itertools.permutations(range(1, search.problem.size))
            search.publish(search.evaluate(np.array([(0, *order) for order in orders], GENE)))

    def step(self, search: Search) -> None:
        """Takes turns. Breeding has most of them while the population is too small to solve its sums."""
        early = decomposition.size(search) <= 2 * search.problem.size
        rounds, turn = divmod(search.generation, 14 if early else 4)
        if turn == 0:
            pareto_search.chain_step(search, deep=not early and rounds % 4 == 0)
        elif turn == 1:
            pareto_search.cycle_step(search)
        else:
            decomposition.step(search)
