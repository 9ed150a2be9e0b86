"""Ever wider beam searches for the two ends of the front.

The method is that of Libralesso, Focke, Secardin and Jost (2022). A node is an order whose first and last
jobs are fixed. For the flow time it grows at the front only, and for the makespan at either end.
"""

from typing import NamedTuple

import numpy as np

from ntga_framework import Search, kernel
from ntga_framework.toolkit import GENE, Genomes, Indices

GUIDES = _FLOW_TIME, _IDLE_SHARE, _SLACK = range(3)
"""Each has a beam of its own. Of the two for the makespan, the second suits shops with few machines."""
_FREE, _IDLE = range(2)
_WORK, _LEVEL = 20_000_000, 60_000
"""The operations that are priced in a task, and how many take as long as the calls for a level."""
_TINY = np.float32(1e-12)


class Beam(NamedTuple):
    orders: Genomes
    fronts: Indices
    """How many jobs are fixed at the front."""
    machines: np.ndarray
    """By node and end: when each machine is free, and how long it has idled, counted from that end."""
    flows: np.ndarray


def begin(times: np.ndarray, guide: int, rounds: int, search: Search) -> None:
    """Starts a guide's next search. Its beam waits in the memory between steps."""
    orders = np.arange(len(times), dtype=GENE)[None]
    machines = np.zeros((1, 2, 2, times.shape[1]), np.float32)
    search.memory[f"beam{guide}"] = np.array([rounds, 0])
    _keep(Beam(orders, np.zeros(1, np.int64), machines, np.zeros(1)), guide, search)


def advance(times: np.ndarray, scale: float, guide: int, search: Search) -> None:
    """Does a step's worth of levels, unless the widest search is over."""
    (jobs, machines), work = times.shape, 0
    ways = search.derived(advance, lambda: np.ascontiguousarray([times.T, times.T[::-1]]))
    loads, best = ways.sum(axis=2), search.archive.costs[:, 0].min() * scale
    while work < min(_WORK, 1000 * jobs * times.size):
        rounds, level = search.memory[f"beam{guide}"].tolist()
        if 3**rounds > min(2**15, 2**25 // (jobs * max(machines, 8)), jobs**3):
            break
        beam = Beam(*(search.memory[f"beam{guide}.{part}"] for part in Beam._fields))
        guides, ends = _price(ways, loads, beam, level, guide, best)
        search.births += len(beam.orders)
        work += _LEVEL + len(beam.orders) * times.size * (1 if guide == _FLOW_TIME else 3)
        parents, children = np.divmod(_lowest(guides.ravel(), 3**rounds), jobs - level)
        beam = Beam(*(part.take(parents, axis=0) for part in beam))
        _fix(ways, beam, level, ends[parents], children)
        _keep(beam, guide, search)
        search.memory[f"beam{guide}"][1] += 1
        if level + 1 == jobs and len(parents):
            search.publish(search.evaluate(beam.orders[_lowest(beam.flows, 1024)]))
        if level + 1 == jobs or not len(parents):
            return begin(times, guide, rounds + 1, search)


def _keep(beam: Beam, guide: int, search: Search) -> None:
    search.memory.update({f"beam{guide}.{part}": array for part, array in beam._asdict().items()})


def _lowest(values: np.ndarray, count: int) -> Indices:
    """Up to so many of the finite values. Ties go to the first, on every processor."""
    last = min(count, len(values)) - 1
    limit = min(np.partition(values, last)[last], np.finfo(values.dtype).max)
    return np.concatenate([np.flatnonzero(values < limit), np.flatnonzero(values == limit)])[:count]


@kernel
def _price(
    ways: np.ndarray, loads: np.ndarray, beam: Beam, level: int, guide: int, best: float
) -> tuple[np.ndarray, Indices]:
    """How promising each node is with each of its open jobs fixed next, and at which end it grows.

    The inner loops price all jobs, fixed ones too, because they then run on vector instructions.
    """
    _, machines, jobs = ways.shape
    nodes, fixed = len(beam.orders), (level + 1) / jobs
    guides, ends = np.empty((nodes, jobs - level), np.float32), np.zeros(nodes, np.int64)
    done, both_ends = np.empty(jobs, np.float32), np.empty((4, jobs), np.float32)
    bounds, wastes = both_ends[:2], both_ends[2:]
    for node in range(nodes):
        open_jobs = beam.orders[node, beam.fronts[node] :][: jobs - level]
        state, fewest = beam.machines[node], np.inf
        for end in range(1 if guide == _FLOW_TIME else 2):
            bound, waste = bounds[end], wastes[end]
            done[:] = bound[:] = waste[:] = 0
            for m in range(machines):
                free, idle, time = state[end, _FREE, m], state[end, _IDLE, m], ways[end, m]
                far_free, far_idle = state[1 - end, _FREE, -1 - m], state[1 - end, _IDLE, -1 - m]
                busy, far_share = loads[end, m] + far_idle, (far_idle + _TINY) / (far_free + _TINY)
                # Idling delays most jobs when it comes early, and on an early machine.
                weight = np.float32(1 / (1 + m + level * (machines - m) / jobs))
                for job in range(jobs):
                    start = done[job] if done[job] > free else free
                    done[job], idled = start + time[job], idle + (start - free)
                    if guide == _FLOW_TIME:
                        waste[job] += weight * idled
                    else:
                        waste[job] += idled / (done[job] + _TINY) + far_share
                        bound[job] = bound[job] if bound[job] > busy + idled else busy + idled
            # The end with fewer children that can beat the best is taken, then that with higher bounds.
            children = 0.0
            for job in open_jobs:
                children += (bound[job] < best) * (1 - bound[job] / (best * jobs + _TINY))
            if children < fewest:
                fewest, ends[node] = children, end
        bound, waste = bounds[ends[node]], wastes[ends[node]]
        for child, job in enumerate(open_jobs):
            slack = (best - bound[job]) / (best + _TINY)
            if guide == _FLOW_TIME:
                guides[node, child] = beam.flows[node] + done[job] + (jobs - level - 1) * waste[job]
            elif slack <= 0:
                guides[node, child] = np.inf
            elif guide == _IDLE_SHARE:
                guides[node, child] = bound[job] * (fixed + (1 - fixed) * 0.4 * waste[job] / machines)
            else:
                guides[node, child] = bound[job] * (1 / slack + 3 * slack * machines * waste[job])
    return guides, ends


@kernel
def _fix(ways: np.ndarray, beam: Beam, level: int, ends: Indices, children: Indices) -> None:
    """Fixes one of each node's open jobs at the given end."""
    for node in range(len(children)):
        end, order, front = ends[node], beam.orders[node], beam.fronts[node]
        place, to = front + children[node], front + end * (len(order) - level - 1)
        order[to], order[place] = order[place], order[to]
        state, done = beam.machines[node, end], np.float32(0)
        for m in range(ways.shape[1]):
            start = max(done, state[_FREE, m])
            state[_IDLE, m] += start - state[_FREE, m]
            done = state[_FREE, m] = start + ways[end, m, order[to]]
        beam.fronts[node] += 1 - end
        beam.flows[node] += done
