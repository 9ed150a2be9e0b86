from dataclasses import dataclass

import numpy as np

from ntga_framework import ConfigError, Moves, Problem, Search, Topology, register
from ntga_framework.plugins.topology import decomposition
from ntga_framework.toolkit import Algorithm, Settings, name_of


@register("topology", "hybrid")
@dataclass(frozen=True)
class Hybrid(Topology):
    """Solves many weighted sums with the problem's own moves, and fills the front between them."""

    def changes_for(self, problem: Problem) -> tuple[Settings, ...]:
        return (problem.moves.preset, problem.moves.defaults) if problem.moves else ()

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        if not problem.moves:
            raise ConfigError(
                f"The hybrid searches with a problem's own moves, and {problem.name} brings none. Use "
                "algo=bntga or algo=nsga2, which need only a score for each solution."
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
        points = min(
            algorithm.archive.max_points or problem.size**2, (problem.moves or Moves()).pace(problem).points
        )
        return 3 * np.dtype(problem.encoding.dtype).itemsize * problem.size * points

    def default_births(self, problem: Problem) -> int:
        return (problem.moves or Moves()).pace(problem).births

    def begin(self, search: Search) -> None:
        decomposition.begin(search)
        search.moves.begin(search)

    def step(self, search: Search) -> None:
        if not search.moves.explore(search, decomposition.size(search)):
            decomposition.step(search)
