"""The archive's kernels for one or two objectives, where sorted members descend like a staircase."""

import numpy as np

from ntga_framework.kernels.arrays import Costs, Flags, Indices
from ntga_framework.kernels.jit import inline, kernel
from ntga_framework.kernels.simd import copy_items, copy_row, either


@inline
def _step_above(members: Costs, cost: float) -> np.uint64:
    """The last member whose first cost is at most `cost`, or else the first member."""
    member, width = np.uint64(0), np.uint64(len(members))
    while width > 1:
        half = width >> np.uint64(1)
        member = either(members[member + half, 0] <= cost, member + half, member)
        width -= half
    return member


@inline
def is_covered(members: Costs, costs: Costs, row: int) -> bool:
    member, last = _step_above(members, costs[row, 0]), costs.shape[1] - 1
    return (members[member, 0] <= costs[row, 0]) & (members[member, last] <= costs[row, last])


@kernel
def covered(members: Costs, costs: Costs) -> Flags:
    """For each row, whether a member dominates or equals it."""
    found = np.zeros(len(costs), np.bool_)
    for row in range(len(costs) if len(members) else 0):
        found[row] = is_covered(members, costs, row)
    return found


@kernel
def newcomers(members: Costs, costs: Costs, order: Indices) -> Indices:
    """The rows that no member and no row before them in sorted `order` covers."""
    rows, last = np.empty(len(order), np.int64), np.uint64(costs.shape[1] - 1)
    count, lowest = np.uint64(0), np.inf
    for row in order:
        cost = costs[np.uint64(row), last]
        rows[count] = row
        count += np.uint64(cost < lowest)
        lowest = min(lowest, cost)
    if len(members) == 0:
        return rows[:count]
    fresh = np.empty(count, np.bool_)
    for i in range(len(fresh)):
        fresh[i] = not is_covered(members, costs, rows[i])
    count = np.uint64(0)
    for i in range(len(fresh)):
        rows[count] = rows[i]
        count += np.uint64(fresh[i])
    return rows[:count]


@kernel
def merge(members: Costs, slots: Indices, taken: Flags, costs: Costs, rows: Indices) -> tuple[Costs, Indices]:
    """The costs of the members with the given newcomers, and each one's old index, -1 for a newcomer.

    Frees the slots of those that the newcomers dominate.
    """
    objectives = members.shape[1]
    merged = np.empty((len(members) + len(rows), objectives))
    was = np.empty(len(merged), np.int64)
    count, member = 0, 0
    for new in range(len(rows) + 1):
        end = len(members)
        if new < len(rows) and end:
            end = int(np.int64(_step_above(members, costs[rows[new], 0])))
            end = max(member, end + (members[end, 0] < costs[rows[new], 0]))
        copy_items(members, member * objectives, merged, count * objectives, (end - member) * objectives)
        for i in range(end - member):
            was[np.uint64(count + i)] = member + i
        count, member = count + end - member, end
        if new < len(rows):
            while member < len(members) and members[member, -1] >= costs[rows[new], -1]:
                taken[slots[member]] = False
                member += 1
            copy_row(costs, rows[new], merged, count)
            was[count] = -1
            count += 1
    return merged[:count], was[:count]


@kernel
def crowding(members: Costs) -> np.ndarray:
    """Each member's crowding distance."""
    distance = np.full(len(members), np.inf)
    if len(members) > 2:
        flat = members.reshape(2 * len(members))
        width, height = 1 / (members[-1, 0] - members[0, 0]), 1 / (members[0, 1] - members[-1, 1])
        for i in range(len(members) - 2):
            distance[i + 1] = (flat[2 * i + 4] - flat[2 * i]) * width + (
                flat[2 * i + 1] - flat[2 * i + 5]
            ) * height
    return distance
