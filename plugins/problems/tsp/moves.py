"""What a tour brings to the hybrid, beyond the operators of its preset."""

import itertools
from typing import ClassVar

import numpy as np

from ntga_framework import Moves, Problem, Search, component
from ntga_framework.toolkit import GENE, Floats, Genomes, Indices, Pace, Settings
from ntga_framework.tours import CandidateLists

from . import pareto_search
from .archive_growth import target_size

_FEW_CITIES = 9
"""Up to here, scoring every tour is quicker than searching."""


class TourMoves(Moves):
    preset: ClassVar[Settings] = {}

    def construct(self, weights: Floats, search: Search) -> Genomes:
        return component("start", "greedy").create_for(weights, search)

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        component("local_search", "lin_kernighan").improve(genomes, rows, weights, search)

    def begin(self, search: Search) -> None:
        if search.problem.size <= _FEW_CITIES:
            orders = itertools.permutations(range(1, search.problem.size))
            search.publish(search.evaluate(np.array([(0, *order) for order in orders], GENE)))

    def explore(self, search: Search, subproblems: int) -> bool:
        """Takes turns. Breeding has most of them while the population is too small to solve its sums."""
        early = subproblems <= 2 * search.problem.size
        rounds, turn = divmod(search.generation, 14 if early else 4)
        pace = self.pace(search.problem)
        tasks = min(
            -(-subproblems * pace.tasks // pace.bred), pace.tasks
        )  # as many as a step of breeding has
        if turn == 0:
            pareto_search.chain_step(search, tasks, deep=not early and rounds % 4 == 0)
        elif turn == 1:
            pareto_search.cycle_step(search, tasks)
        return turn < 2

    def units(self, search: Search) -> Floats:
        return CandidateLists.of(search).units

    def pace(self, problem: Problem) -> Pace:
        """The births are some seconds' worth. One objective needs fewer, and many make a birth dear."""
        cities, objectives = problem.size, len(problem.objectives)
        births = min(1_000 * cities**2, 10_000_000) // (10 if objectives == 1 else (objectives - 1) ** 2)
        tasks = min(
            max(16_000 // cities, 2), 8
        )  # fewer where each takes long, so that a step still ends soon
        return Pace(
            births=1 if cities <= _FEW_CITIES else births,
            first=max(500_000_000 // (cities**2 * objectives), 2),
            founded=tasks * (1 + 1_500 // cities),
            bred=tasks * (1 + 60_000 // (cities + 100)),
            most=min(4096, 8_000_000 // cities),
            tasks=tasks,
            points=target_size(cities),
        )
