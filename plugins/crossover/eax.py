from dataclasses import dataclass

import numpy as np

from ntga_framework.core.algorithm import Algorithm
from ntga_framework.core.arrays import Floats, Genomes, Indices
from ntga_framework.core.problem import Problem
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search
from ntga_framework.errors import require_range
from ntga_framework.tours.aimed import AimedCrossover
from ntga_framework.tours.assembly import assemble
from ntga_framework.tours.atlas import Atlas, require_tour


@register("crossover", "eax")
@dataclass(frozen=True)
class EdgeAssembly(AimedCrossover):
    """Edge assembly: each parent takes the best of `brood` cycles of its mate's edges, by a weighted sum."""

    brood: int = 30

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("crossover.brood", self.brood, 1, 1000)

    def check(self, problem: Problem, algorithm: Algorithm) -> None:
        require_tour(self, problem, "crossover=ox")

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        both, others = np.concatenate([rows, rows + 1]), np.concatenate([rows + 1, rows])
        parents = genomes[both]
        weights = search.weights_towards(search.problem.evaluate(parents))
        genomes[both] = self.children_for(parents, genomes[others], weights, search)

    def children_for(self, parents: Genomes, mates: Genomes, weights: Floats, search: Search) -> Genomes:
        return assemble(Atlas.of(search).sums(weights), parents, mates, self.brood, search.rng.state)
