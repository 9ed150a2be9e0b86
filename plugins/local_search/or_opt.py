from dataclasses import dataclass

from ntga_framework import Search, register
from ntga_framework.toolkit import Floats, Genomes, Indices, bare_kernel, inline, require_range
from ntga_framework.tours import (
    CandidateLists,
    Descent,
    Queue,
    Sum,
    Sums,
    Tour,
    begin,
    busy,
    city_at,
    cost,
    empty_queue,
    empty_tour,
    entry_of,
    facing,
    make_move,
    next_city,
    one_of,
)


@register("local_search", "or_opt")
@dataclass(frozen=True)
class OrOpt(Descent):
    """Moves stretches of up to `length` cities next to a near city while that lowers the weighted sum."""

    length: int = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("local_search.length", self.length, 1, 50)

    def improve(self, genomes: Genomes, rows: Indices, weights: Floats, search: Search) -> None:
        size, sums = genomes.shape[1], CandidateLists.of(search).sums(weights)
        _descend(
            sums, genomes, rows, empty_tour(size), empty_queue(size, len(rows)), min(self.length, size - 2)
        )


@bare_kernel
def _descend(sums: Sums, genomes: Genomes, rows: Indices, tour: Tour, queue: Queue, longest: int) -> None:
    for i in range(len(rows)):
        by, genome = one_of(sums, i), genomes[rows[i]]
        least = begin(by, tour, queue, genome)
        while busy(queue):
            city = next_city(queue)
            best = least
            for side in range(0 if by.symmetric else 1, 2):
                best = _find_move(by, tour, entry_of(tour, city) + side, longest, best)
            if best > least:
                make_move(tour, 3, queue, genome)


@inline
def _find_move(by: Sum, tour: Tour, tail: int, longest: int, best: float) -> float:
    """Tries the stretches that finish at the end `tail`, and puts in the joins any that beats `best`.

    Where costs are asymmetric the stretch keeps its sense, and so its own cost.
    """
    size, sense = len(tour.cities), 2 * (tail & 1) - 1
    after, head, last = facing(tour, tail), tail ^ 1, city_at(tour, tail)
    for length in range(1, longest + 1):
        before = facing(tour, head)
        first, source, target = city_at(tour, head), city_at(tour, before), city_at(tour, after)
        freed = cost(by, source, first) + cost(by, last, target) - cost(by, source, target)
        for neighbour in by.near[last]:
            opened = freed - cost(by, last, neighbour)
            for side in range(1 + by.symmetric if opened > 0 else 0):
                entry = entry_of(tour, neighbour) + side
                leaving = facing(tour, entry)
                other = city_at(tour, leaving)
                gain = opened + cost(by, other, neighbour) - cost(by, other, first)
                if (
                    gain > best
                    and min(
                        sense * ((tail >> 1) - (entry >> 1)) % size,
                        sense * ((tail >> 1) - (leaving >> 1)) % size,
                    )
                    >= length
                ):
                    best = gain
                    for i, end in enumerate((tail, entry, leaving, head, before, after)):
                        tour.joins[i] = end
        head = before ^ 1
    return best
