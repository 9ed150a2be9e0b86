from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ntga_framework import Search, register
from ntga_framework.toolkit import (
    Floats,
    Genomes,
    Indices,
    RngState,
    WeightedCrossover,
    bare_kernel,
    inline,
    require_range,
    shuffle,
)
from ntga_framework.tours import (
    CandidateLists,
    Cycles,
    OnEdges,
    Sum,
    Sums,
    Tour,
    add_cycle,
    city_at,
    cost,
    cut,
    empty_cycles,
    empty_tour,
    entry_of,
    facing,
    find_cycles,
    load,
    one_of,
)


@register("crossover", "eax")
@dataclass(frozen=True)
class EdgeAssembly(OnEdges, WeightedCrossover):
    """Edge assembly: each parent takes the best of `brood` cycles of its mate's edges, by a weighted sum."""

    brood: int = 30

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("crossover.brood", self.brood, 1, 1000)

    def recombine(self, genomes: Genomes, rows: Indices, search: Search) -> None:
        both, others = np.concatenate([rows, rows + 1]), np.concatenate([rows + 1, rows])
        parents = genomes[both]
        weights = search.weights_towards(
            search.problem.evaluate(parents)[:, : len(search.problem.objectives)]
        )
        genomes[both] = self.children_for(parents, genomes[others], weights, search)

    def children_for(self, parents: Genomes, mates: Genomes, weights: Floats, search: Search) -> Genomes:
        return assemble(CandidateLists.of(search).sums(weights), parents, mates, self.brood, search.rng.state)


class Child(NamedTuple):
    """A child in the making, as a change to its parent."""

    wires: Indices
    """By end: the end that it is joined to."""
    touched: Indices
    """The ends whose wire may differ from the parent's."""
    rings: Indices
    """An end in each ring."""
    ring: Indices
    """The ends by which the ring in hand leaves its cities."""
    inside: Indices
    """By place: whether it is in that ring."""
    order: Indices
    gains: Floats
    """By cycle, before any patch."""


def assemble(sums: Sums, parents: Genomes, mates: Genomes, brood: int, rng: RngState) -> Genomes:
    """For each parent, the best under its sum of at most `brood` children. Equal tours give a copy."""
    size, children = parents.shape[1], parents.copy()
    child = Child(*np.zeros((6, 6 * size), np.int64), np.zeros(size))  # type: ignore[call-arg]
    _assemble(sums, children, mates, brood, empty_tour(size), empty_cycles(size), child, rng)
    return children


@bare_kernel
def _assemble(
    sums: Sums,
    genomes: Genomes,
    mates: Genomes,
    brood: int,
    tour: Tour,
    cycles: Cycles,
    child: Child,
    rng: RngState,
) -> None:
    for end in range(2 * genomes.shape[1]):
        child.wires[end] = facing(tour, end)
    for row in range(len(genomes)):
        by = one_of(sums, row)
        load(tour, genomes[row])
        found = find_cycles(tour, mates[row], by.symmetric, cycles, rng)
        for cycle in range(found):
            child.order[cycle] = cycle
        shuffle(rng, child.order[:found])
        tried = child.order[: min(found, brood)]
        for cycle in tried:
            child.gains[cycle] = _gain(by, tour, add_cycle(tour, 0, cycles, cycle))
        best = -np.inf
        for _ in range(len(tried)):
            cycle = tried[0]
            for rival in tried:
                cycle = rival if child.gains[rival] > child.gains[cycle] else cycle
            if child.gains[cycle] <= best:  # patches seldom gain anything
                break
            loss, touched = _make(by, tour, add_cycle(tour, 0, cycles, cycle), child)
            if child.gains[cycle] - loss > best:
                best = child.gains[cycle] - loss
                _write(tour, child, genomes[row])
            child.gains[cycle] = -np.inf
            for end in child.touched[:touched]:
                child.wires[end] = facing(tour, end)


@inline
def _gain(by: Sum, tour: Tour, count: int) -> float:
    gain = 0.0
    for i in range(count):
        end = tour.joins[2 * i]
        city = city_at(tour, end)
        gain += cost(by, city, city_at(tour, facing(tour, end)))
        gain -= cost(by, city, city_at(tour, tour.joins[2 * i + 1]))
    return gain


@inline
def _write(tour: Tour, child: Child, genome: Genomes) -> None:
    end = 0
    for place in range(len(genome)):
        genome[place] = city_at(tour, end)
        end = child.wires[np.uint64(end ^ 1)]


@inline
def _make(by: Sum, tour: Tour, count: int, child: Child) -> tuple[float, int]:
    """Wires the move and patches it into one tour. Returns what the patches cost, and the ends touched."""
    wires, touched, loss = child.wires, 2 * count, 0.0
    for i in range(touched):
        wires[tour.joins[i]], child.touched[i] = tour.joins[i ^ 1], tour.joins[i]
    for ring in range(_small_rings(tour, count, child.rings)):
        price, a, c = _cheapest_patch(by, tour, child.rings[ring], child)
        b, d = wires[a], wires[c]
        wires[a], wires[c], wires[b], wires[d] = c, a, d, b
        for end in (a, b, c, d):
            child.touched[touched] = end
            touched += 1
        loss += price
    return loss, touched


@inline
def _small_rings(tour: Tour, count: int, rings: Indices) -> int:
    """Lists an odd end in each ring that the move leaves, but for the largest, and counts them."""
    cut(tour, count)
    found, largest, most = 0, 0, 0
    for first in tour.cuts[:count]:
        end, cities = first, 0
        while tour.joined[end] >= 0:
            head = tour.joined[end]
            tour.joined[end] = tour.joined[head] = -1
            end = tour.across[head]
            length = (1 - 2 * (head & 1)) * ((end >> 1) - (head >> 1))
            cities += length + 1 if length >= 0 else length + 1 + len(tour.cities)
        if cities > most:
            largest, most = found, cities
        rings[found] = first
        found += cities > 0
    rings[largest] = rings[found - 1]
    return found - 1


@bare_kernel
def _cheapest_patch(by: Sum, tour: Tour, first: int, child: Child) -> tuple[float, int, int]:
    """The price of joining an end of this ring to an end of another, and their old partners to each other."""
    wires, inside = child.wires, child.inside
    end, length = first, 0
    while not inside[end >> 1]:
        child.ring[length], inside[end >> 1] = end, True
        end, length = wires[end] ^ 1, length + 1
    best = (np.inf, 0, 0)
    for leaving in child.ring[:length]:
        for neighbour in by.near[city_at(tour, leaving)]:
            entry = entry_of(tour, neighbour)
            if not inside[entry >> 1]:
                best = _better_patch(by, tour, wires, leaving, entry, best)
    if best[0] == np.inf:  # the ring is a cluster whose cities have all their neighbours in it
        for place in range(len(tour.cities)):
            if not inside[place]:
                best = _better_patch(by, tour, wires, first, 2 * place, best)
    for leaving in child.ring[:length]:
        inside[leaving >> 1] = False
    return best


@inline
def _better_patch(
    by: Sum, tour: Tour, wires: Indices, leaving: int, entry: int, best: tuple[float, int, int]
) -> tuple[float, int, int]:
    """Tries the patches with an edge between two cities: four, or one where the sense matters."""
    here, there = city_at(tour, leaving), city_at(tour, entry)
    bridge, sides = cost(by, here, there), 1 + by.symmetric
    for i in range(sides):
        after = city_at(tour, wires[leaving ^ i])
        opened = bridge - cost(by, here, after)
        if opened > max(best[0], 0.0):
            continue
        for j in range(sides):
            before = city_at(tour, wires[entry ^ j])
            price = opened + cost(by, before, after) - cost(by, before, there)
            if price < best[0]:
                best = (price, leaving ^ i, entry ^ j)
    return best
