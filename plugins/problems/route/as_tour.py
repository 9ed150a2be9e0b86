"""A route with neither windows nor precedence is a tour, so the tour kernels search it."""

import numpy as np

from ntga_framework import Permutation, Search, Tsp, View
from ntga_framework.toolkit import Genomes, Indices, Solution

from .model import Route


class RouteAsTour(Tsp):
    """An open route is closed through one more stop, which costs nothing and is fixed to the named ends.

    Half of a stop's service time goes to each of its edges, which keeps symmetric costs symmetric.
    """

    def __init__(self, route: Route) -> None:
        rules, stops = route.rules, route.size
        extra = int(not rules.returns)
        matrices = np.pad(route.matrices, ((0, 0), (0, extra), (0, extra)))
        if rules.hours is not None:
            half = np.pad(rules.times(stops)[2], (0, extra)) / 2
            matrices[rules.hours.objective] += half[:, None] + half
        ends = [] if rules.returns else [(stops, rules.start), (rules.end, stops)]
        fixed = [*rules.fixed_edges, *((a, b) for a, b in ends if a is not None and b is not None)]
        super().__init__(
            matrices, route.name, None, route.objectives, route.layouts, fixed, route.description
        )
        self.encoding, self.labels = Permutation(stops + extra), route.labels
        self.bounds, self.infeasibility, self._route = route.bounds, route.infeasibility, route

    def routes(self, genomes: Genomes) -> Genomes:
        """The stops of each genome from the first to the last."""
        rules, extra = self._route.rules, len(self.labels)
        if not rules.returns:
            places = (genomes == extra).argmax(axis=1)[:, None] + np.arange(1, self.size)
            genomes = np.take_along_axis(genomes, places % self.size, axis=1)
            if self.symmetric:
                backwards = (genomes[:, -1] == rules.start) | (genomes[:, 0] == rules.end)
                genomes[backwards] = genomes[backwards, ::-1]
        return self._route.canonical(genomes)

    def canonical(self, genomes: Genomes) -> Genomes:
        extra = ((0, 0), (0, self.size - len(self.labels)))
        return np.pad(self.routes(genomes), extra, constant_values=len(self.labels))

    def repair(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        if not self._route.rules.returns and self._rules:
            rows = rows[self._rules.broken(genomes[rows])[:, 1] > 0]
            genomes[rows] = self.canonical(genomes[rows])

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        costs = super().exact_costs(genomes)
        return np.rint(costs).astype(np.int64) if self._route.whole else costs

    def solution(self, genome: Genomes) -> np.ndarray:
        return self.routes(genome[None])[0].astype(np.int64)

    def genome(self, solution: Solution) -> np.ndarray:
        stops = self._route.genome(solution)
        return np.append(stops, np.arange(len(stops), self.size, dtype=stops.dtype))

    def explain(self, genome: Genomes) -> str:
        return self._route.explain(self.routes(genome[None])[0])

    def view(self, genomes: Genomes) -> View:
        return self._route.view(self.routes(genomes))

    def digest(self) -> str:
        return self._route.digest()
