"""Which stops must come before which."""

import graphlib
from collections.abc import Iterable

import numpy as np

from ntga_framework.toolkit import GENE, Flags, Genomes, Indices, bare_kernel

from .network import Network, links
from .rules import Pair


def find_cycle(pairs: Iterable[Pair]) -> list[int]:
    """Stops of which each must come before the next, the last being the first. Empty if there are none."""
    try:
        _sorter(pairs).prepare()
    except graphlib.CycleError as error:
        return list(error.args[1])
    return []


def in_order(pairs: Iterable[Pair]) -> list[Pair]:
    """The pairs that no chain of others implies. Those that lead to a stop precede those that leave it."""
    pairs = sorted(set(pairs))
    rank = {stop: place for place, stop in enumerate(_sorter(pairs).static_order())}
    ancestors, kept = dict.fromkeys(rank, 0), []
    for before, after in sorted(pairs, key=lambda pair: (rank[pair[1]], -rank[pair[0]])):
        if not ancestors[after] >> before & 1:
            ancestors[after] |= ancestors[before] | 1 << before
            kept.append((before, after))
    return kept


def _sorter(pairs: Iterable[Pair]) -> graphlib.TopologicalSorter[int]:
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for before, after in pairs:
        sorter.add(after, before)
    return sorter


def adjacency(pairs: list[Pair], size: int) -> tuple[Indices, Genomes]:
    """The pairs as a network's `offsets` and `linked`."""
    before, after = np.array(pairs, np.int64).reshape(-1, 2).T
    rows, others = np.concatenate([2 * before, 2 * after + 1]), np.concatenate([after, before])
    order = np.argsort(rows, kind="stable")
    return np.searchsorted(rows[order], np.arange(2 * size + 1)), others[order].astype(GENE)


@bare_kernel
def put_in_order(network: Network, routes: Genomes, waits_for: Indices, due: Flags, ready: Genomes) -> None:
    """Holds back each stop of each route until those that must come before it have been visited."""
    for stops in routes:
        for stop in stops:
            waits_for[stop], due[stop] = len(links(network, stop, -1)), False
        placed = 0
        for stop in stops:
            due[stop], ready[0], count = True, stop, int(waits_for[stop] == 0)
            while count:
                count -= 1
                stops[placed] = visited = ready[count]
                placed += 1
                for link in links(network, visited, 1):
                    later = network.linked[link]
                    waits_for[later] -= 1
                    if due[later] and not waits_for[later]:
                        ready[count] = later
                        count += 1
