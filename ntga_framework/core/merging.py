"""Kernels that fold a sorted front of newcomers into the archive's sorted members."""

import numpy as np

from ntga_framework.core.arrays import Costs, Flags, Genomes, Indices
from ntga_framework.core.jit import kernel
from ntga_framework.core.population import copy_row
from ntga_framework.core.sorting import compare, sort_by_column


@kernel
def staircase_covers(members: Costs, costs: Costs) -> Flags:
    """For each row, whether a member dominates or equals it. For one or two objectives."""
    covered = np.zeros(len(costs), np.bool_)
    if len(members):
        last = costs.shape[1] - 1
        for row in range(len(costs)):
            # Of the members no worse in the first cost, the last is the best in the other.
            member, width = 0, len(members)
            while width > 1:
                half = width >> 1
                member += half * (members[np.uint64(member + half), 0] <= costs[row, 0])
                width -= half
            covered[row] = (members[member, 0] <= costs[row, 0]) & (members[member, last] <= costs[row, last])
    return covered


@kernel
def mark_covered(members: Costs, slots: Indices, newcomers: Costs, removed: Flags) -> None:
    """Sets `removed` at the slot of each member that a newcomer covers. For one or two objectives."""
    last, passed, lowest = members.shape[1] - 1, 0, np.inf
    for member in range(len(members)):
        while passed < len(newcomers) and newcomers[passed, 0] <= members[member, 0]:
            lowest = newcomers[passed, last]
            passed += 1
        if lowest <= members[member, last]:
            removed[slots[member]] = True


@kernel
def store(genomes: Genomes, rows: Indices, shelf: Genomes, taken: Flags) -> Indices:
    """Copies the rows into the first slots of `shelf` that are not taken, and returns those slots."""
    slots = np.empty(len(rows), np.int64)
    slot = 0
    for i, row in enumerate(rows):
        while taken[slot]:
            slot += 1
        copy_row(genomes, row, shelf, slot)
        slots[i], taken[slot] = slot, True
    return slots


@kernel
def merge(
    members: Costs, slots: Indices, removed: Flags, newcomers: Costs, new_slots: Indices
) -> tuple[Costs, Indices, Indices]:
    """The costs and slots of the new members in order, and each one's old index, -1 for a newcomer."""
    room = len(members) + len(newcomers)
    costs = np.empty((room, members.shape[1]))
    all_slots, was = np.empty(room, np.int64), np.empty(room, np.int64)
    count, member = 0, 0
    for new in range(len(newcomers) + 1):
        while member < len(members) and (
            new == len(newcomers) or compare(members, member, newcomers, new) < 0
        ):
            copy_row(members, member, costs, count)
            all_slots[count], was[count] = slots[member], member
            count += not removed[np.uint64(slots[member])]
            member += 1
        if new < len(newcomers):
            copy_row(newcomers, new, costs, count)
            all_slots[count], was[count] = new_slots[new], -1
            count += 1
    return costs[:count], all_slots[:count], was[:count]


@kernel
def reorder(order: Indices, was: Indices, costs: Costs, objective: int) -> Indices:
    """Updates the members' order by one objective after a `merge`, sorting the newcomers alone."""
    now, newcomers = np.full(len(order), -1), np.empty(len(was), np.int64)
    count = 0
    for member, old in enumerate(was):
        if old >= 0:
            now[old] = member
        else:
            newcomers[count] = member
            count += 1
    sort_by_column(newcomers[:count], costs, objective)
    merged = np.empty(len(was), np.int64)
    new, out = 0, 0
    for old in order:
        member = now[old]
        if member >= 0:
            key = (costs[member, objective], member)
            while new < count and (costs[newcomers[new], objective], newcomers[new]) < key:
                merged[out] = newcomers[new]
                new, out = new + 1, out + 1
            merged[out] = member
            out += 1
    for rest in range(new, count):
        merged[out + rest - new] = newcomers[rest]
    return merged
