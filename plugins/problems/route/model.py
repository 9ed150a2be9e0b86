"""A route under any rules."""

import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ntga_framework import Bounds, Problem, Search, View
from ntga_framework.toolkit import GENE, Costs, Floats, Genomes, Indices, Itinerary, Layout

from . import infeasibility, precedence
from .moves import RouteMoves
from .network import CONSTRAINTS, Network, cost_routes
from .rules import Rules


class Route(Problem):
    """`matrices[m, a, b]` is objective m's cost from stop a to stop b. A closed road is infinite in all.

    A genome is read round from the start, and a named end is taken out and visited last.
    """

    thread_safe = True
    constraints = CONSTRAINTS
    moves = RouteMoves()

    def __init__(
        self,
        matrices: Floats,
        name: str,
        labels: Sequence[str],
        objectives: Sequence[str],
        rules: Rules,
        layouts: Sequence[Layout | None] = (),
        description: Sequence[str] = (),
    ) -> None:
        self.name, self.labels, self.objectives = name, tuple(labels), tuple(objectives)
        self.matrices, self.rules, self.layouts = matrices, rules, tuple(layouts)
        self.description = (*description, *self._rules_in_words())
        self.infeasibility = infeasibility.proof(matrices, self.labels, rules)
        roads = np.isfinite(matrices[0]) & ~np.eye(self.size, dtype=bool)
        if rules.start is not None and rules.end is not None:
            roads[rules.start, rules.end] = False  # never driven, and a SOP file gives it a huge cost
        ranges = np.array(
            [
                (costs.min(), costs.max())
                for m in matrices
                for costs in [m[roads] if roads.any() else np.zeros(1)]
            ]
        )
        self._longest = ranges[:, 1]
        perfect, nadir = (self.size - (not rules.returns)) * ranges.T
        opens, _, service = rules.times(self.size)
        if rules.hours is not None:
            perfect[rules.hours.objective] += service.sum()
            nadir[rules.hours.objective] += service.sum() + max(opens.max(), 0)
        self.bounds = Bounds(perfect, nadir)
        self.whole = all(np.array_equal(values, np.rint(values)) for values in (*matrices, opens, service))

    def _rules_in_words(self) -> list[str]:
        rules = self.rules
        start, end = ("any stop" if stop is None else self.labels[stop] for stop in (rules.start, rules.end))
        lines = [f"The route goes from {start} {'and back' if rules.returns else f'to {end}'}."]
        if rules.hours is not None:
            opens, closes, service = map(
                np.asarray, (rules.hours.opens, rules.hours.closes, rules.hours.service)
            )
            limits = np.append(opens[opens > 0], closes[np.isfinite(closes)]) - rules.hours.depart
            span = f", from {rules.clock(limits.min())} to {rules.clock(limits.max())}" if len(limits) else ""
            lines.append(
                f"'{self.objectives[rules.hours.objective]}' is its duration from {rules.clock(0)}. "
                f"Stops with a window: {((opens > 0) | np.isfinite(closes)).sum()}{span}. "
                f"Service: {rules.span(service.sum())} in all."
            )
        return lines

    @cached_property
    def network(self) -> Network:
        size, rules, count = self.size, self.rules, len(self.objectives)
        edges, fixed = np.zeros((size + 1, size + 1, count)), np.zeros((size + 1, size + 1), bool)
        edges[:size, :size] = np.moveaxis(self.matrices, 0, 2)
        for edge in rules.fixed_edges:
            for leg in rules.ways(edge):
                fixed[leg] = True
        opens, closes, service = rules.times(size)
        if rules.returns:
            edges[:, size], fixed[:, size] = edges[:, rules.start], fixed[:, rules.start]
        closed = np.isinf(edges[:, :, 0])
        edges[closed] = self._longest
        if rules.hours is not None:
            edges[:size, :, rules.hours.objective] += service[:, None]
        time = rules.hours.objective if rules.hours is not None and rules.has_windows else -1
        pairs = [*rules.end_pairs(size), *rules.precedence]
        return Network(
            edges,
            closed,
            fixed,
            len(rules.fixed_edges),
            time,
            edges[:, :, time].copy() if time >= 0 else np.zeros((0, 0)),
            np.append(opens, 0.0),
            np.append(closes, closes[rules.start] if rules.returns else np.inf),
            *precedence.adjacency(pairs if self._cyclic else precedence.in_order(pairs), size),
        )

    @cached_property
    def _cyclic(self) -> bool:
        return bool(precedence.find_cycle([*self.rules.end_pairs(self.size), *self.rules.precedence]))

    def canonical(self, genomes: Genomes) -> Genomes:
        routes, size, start, end = self.checked(genomes), self.size, self.rules.start, self.rules.end
        if start is not None and (routes[:, 0] != start).any():
            places = (routes == start).argmax(axis=1)[:, None] + np.arange(size)
            routes = np.take_along_axis(routes, places % size, axis=1)
        if end is not None and (routes[:, -1] != end).any():
            routes = np.take_along_axis(routes, np.argsort(routes == end, axis=1, kind="stable"), axis=1)
        return routes

    def evaluate(self, genomes: Genomes) -> Costs:
        costs = np.zeros((len(genomes), len(self.objectives) + len(CONSTRAINTS)))
        cost_routes(self.network, self.canonical(genomes), np.zeros(self.size, np.int64), costs)
        return costs

    def exact_costs(self, genomes: Genomes) -> np.ndarray:
        costs = self.evaluate(genomes)[:, : len(self.objectives)]
        return costs.astype(np.int64) if self.whole else costs

    def repair(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        genomes[rows] = self.in_order(genomes[rows])

    def in_order(self, genomes: Genomes) -> Genomes:
        """The routes nearest to these that keep the ends and the precedence, if any can."""
        routes, size = self.canonical(genomes).copy(), self.size
        if self.rules.precedence and not self._cyclic:
            room = np.zeros(size, np.int64), np.zeros(size, np.bool_), np.zeros(size, GENE)
            precedence.put_in_order(self.network, routes, *room)
        return routes

    def solution(self, genome: Genomes) -> np.ndarray:
        return self.canonical(genome[None])[0].astype(np.int64)

    def explain(self, genome: Genomes) -> str:
        return infeasibility.breaches(self.matrices, self.labels, self.rules, self.solution(genome).tolist())

    def view(self, genomes: Genomes) -> View:
        routes = self.canonical(genomes)
        return Itinerary.of(self, routes, list(self.matrices), self.rules.returns, self.rules.hours)

    def digest(self) -> str:
        rules = self.rules
        clock = rules.hours and (rules.hours.objective, rules.hours.depart, rules.hours.unit)
        ends = rules.start, rules.end, rules.returns
        digest = hashlib.sha256(repr((self.labels, self.objectives, ends, clock)).encode())
        digest.update(repr((list(rules.precedence), list(rules.fixed_edges))).encode())
        for values in (self.matrices, *rules.times(self.size)):
            digest.update(np.ascontiguousarray(values).data)
        return digest.hexdigest()
