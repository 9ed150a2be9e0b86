"""Pareto local search: fills the front between the tours that are best for some weights."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ntga_framework import Population, Search
from ntga_framework.toolkit import (
    Costs,
    Floats,
    Genomes,
    Indices,
    cheapest,
    closest,
    first_front,
    lexicographic_order,
    spread,
)
from ntga_framework.tours import CandidateLists

from .archive_growth import margin
from .chain_moves import probe
from .cycle_moves import mix
from .move_buffer import ROUNDING, MoveBuffer, empty_buffer, moved

_MEMBERS, _OUTSIDERS = 12, 4
"""A tour's partners: so many from the archive, and so many from the population."""
_MOST_NEW_GENES = 4_000_000


class Reach(NamedTuple):
    """How far a probe goes. The work grows steeply with both its credit and its slack."""

    credit: int
    """About the number of edges that a chain may exchange."""
    slack: float
    """What a chain may lose on the way, as a share of what could still reach a gap in the front."""
    cities: int
    """The cities in all the tours of one task."""


def cycle_step(search: Search, tasks: int) -> None:
    """One step of moves made of the differences between tours."""
    count = 20_000 // (search.problem.size + 50) + 1
    search.share([partial(_mix, bases) for bases in _bases(search, "mixed", count, tasks)])


def chain_step(search: Search, tasks: int, reach: Reach) -> None:
    """One step of moves that may bring in new edges."""
    count = reach.cities // (search.problem.size + 20) + 1
    search.share([partial(_probe, bases, reach) for bases in _bases(search, "probed", count, tasks)])


def _mix(bases: Population, search: Search) -> None:
    partners, _ = _partners(search, bases)
    moves = _empty_buffer(search)
    mix(CandidateLists.of(search), bases, partners, moves, search.rng.state)
    _admit(search, moves, bases)


def _probe(bases: Population, reach: Reach, search: Search) -> None:
    candidates, count = CandidateLists.of(search), len(bases)
    credit = reach.credit * (1 if candidates.symmetric else 2)  # a directed chain has half the choices
    partners, costs = _partners(search, bases)
    weights = _slopes(search, bases.costs)
    # A new point lies below the corners that the members near it form, so no move need lose more.
    corners = (np.maximum(costs - bases.costs[:, None], 0) * weights[:, None]).sum(axis=2)
    slacks = np.sort(corners, axis=1)[np.arange(count), search.rng.integers(2 * _MEMBERS // 3 + 1, count)]
    moves = _empty_buffer(search)
    probe(candidates.sums(weights), bases, partners, reach.slack * slacks, credit, moves, search.rng.state)
    _admit(search, moves, bases)


def _bases(search: Search, mark: str, count: int, tasks: int) -> list[Population]:
    """For each task, up to `count` tours to move from.

    Up to half are members that have not had their turn. The algorithm's selection picks the rest.
    """
    archive = search.archive
    total = tasks * min(count, (len(archive) + len(search.populations[0])) // tasks + 1)
    marks = archive.marks(mark)
    fresh = np.flatnonzero(marks == 0)
    fresh = np.unique(fresh[search.rng.integers(len(fresh), min(total // 2, len(fresh)))])
    marks[fresh] = 1
    bases = Population.joined(
        archive.members(fresh), search.select(search.populations[0], total - len(fresh))
    )
    return [bases.take(np.arange(task, total, tasks)) for task in range(tasks)]


def _partners(search: Search, bases: Population) -> tuple[Genomes, Costs]:
    """The partners of each base, and the costs of those that are members."""
    archive, population = search.archive, search.populations[0]
    members = _nearby(search, archive.costs, bases.costs, _MEMBERS)
    outsiders = population.order[_nearby(search, population.costs[population.order], bases.costs, _OUTSIDERS)]
    partners = archive.gather(population, np.hstack([len(population) + members, outsiders]).ravel())
    return partners.genomes.reshape(len(bases), _MEMBERS + _OUTSIDERS, -1), archive.costs[members]


def _nearby(search: Search, costs: Costs, targets: Costs, count: int) -> Indices:
    """For each target, `count` rows of sorted `costs`, about as many within each doubling of the distance."""
    draws = 1 if costs.shape[1] <= 2 else 8
    last, rng = len(costs) - 1, search.rng
    doublings = rng.integers(max(len(costs).bit_length() - 3, 3), len(targets) * count * draws)
    offsets = ((2 * rng.random(len(doublings)) - 1) * (2 << doublings)).reshape(len(targets), -1)
    places = np.searchsorted(costs[:, 0], targets[:, 0])[:, None] + np.floor(offsets + (offsets >= 0))
    rows = np.abs((places.astype(np.int64) + last) % max(2 * last, 1) - last)  # mirrored at both ends
    if draws == 1:
        return rows
    units = CandidateLists.of(search).units
    nearest = closest(np.repeat(targets / units, count, axis=0), costs / units, rows.reshape(-1, draws))
    return nearest.reshape(-1, count)


def _slopes(search: Search, costs: Costs) -> Floats:
    """For each row, the weights under which it comes closest to the best of the archive."""
    weights = search.derived(_slopes, lambda: spread(256, CandidateLists.of(search).units))
    sample = search.archive.costs[:: 1 + len(search.archive) // 500].copy()
    best = sample[cheapest(weights, sample, np.zeros(len(sample)))]
    return weights[cheapest(costs, weights, (weights * best).sum(axis=1))]


def _empty_buffer(search: Search) -> MoveBuffer:
    size, objectives = search.problem.size, len(search.problem.objectives)
    return empty_buffer(max(32_768 // max(objectives - 1, 1) ** 2, 512), size, search.archive.costs)


def _admit(search: Search, moves: MoveBuffer, bases: Population) -> None:
    """Builds, evaluates and publishes the moves that are new to the front. Every priced move is a birth."""
    archive, size = search.archive, search.problem.size
    costs = moves.costs[: moves.kept]
    fills_gap = (costs > bases.costs[moves.bases[: moves.kept]]).any(axis=1, keepdims=True)
    new = np.flatnonzero(~archive.covers(costs + ROUNDING * np.abs(costs) + fills_gap * margin(search)))
    new = new[first_front(costs[new], lexicographic_order(costs[new]))]
    new = new[:: 1 + len(new) * size // _MOST_NEW_GENES].copy()
    search.births += max(moves.priced, len(bases)) - len(new)
    if len(new):
        search.publish(search.evaluate(moved(moves, new, bases.genomes)))
