"""Kernels that sum edge costs along closed tours."""

import numpy as np

from ntga_framework.core.arrays import Costs, Floats, Genomes, Indices
from ntga_framework.core.jit import inline, kernel


@kernel
def pack(edges: Floats, scales: Floats, lowest: Floats, shift: int) -> Indices:
    """Both costs of each edge in one int64, scaled to whole numbers from 0, the second `shift` bits up."""
    size = len(edges)
    table = np.zeros((size, size), np.int64)
    for a in range(size):
        for b in range(size):
            if a != b:
                first = np.int64(np.rint(edges[a, b, 0] * scales[0]) - lowest[0])
                table[a, b] = first | np.int64(np.rint(edges[a, b, 1] * scales[1]) - lowest[1]) << shift
    return table


@kernel
def packed(table: Indices, scales: Floats, lowest: Floats, shift: int, genomes: Genomes) -> Costs:
    """Sums a packed table: one load and one addition per edge."""
    count, size = genomes.shape
    costs = np.empty((count, 2))
    flat, stride = table.reshape(size * size), np.uint64(size)
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    for row in range(count):
        total, i, here = 0, np.uint64(0), np.uint64(genomes[row, size - 1])
        # The test of `total` never fails. It stops LLVM from vectorising the loads, which halves their speed.
        while i + four <= stride and total >= 0:
            a, b = np.uint64(genomes[row, i]), np.uint64(genomes[row, i + one])
            c, d = np.uint64(genomes[row, i + two]), np.uint64(genomes[row, i + three])
            total += (
                flat[here * stride + a] + flat[a * stride + b] + flat[b * stride + c] + flat[c * stride + d]
            )
            here, i = d, i + four
        while i < stride and total >= 0:
            there = np.uint64(genomes[row, i])
            total += flat[here * stride + there]
            here, i = there, i + one
        costs[row, 0] = ((total & ((1 << shift) - 1)) + size * np.int64(lowest[0])) / scales[0]
        costs[row, 1] = ((total >> shift) + size * np.int64(lowest[1])) / scales[1]
    return costs


@inline
def _turn(genomes: Genomes, row: int, symmetric: bool, tour: Genomes) -> None:
    """Writes the row from city 0 back to city 0, towards the lower neighbour if the sense is free."""
    size = genomes.shape[1]
    place = np.uint16(0)
    for i in range(size):
        place = np.uint16(place | (np.uint16(i) if genomes[row, i] == 0 else np.uint16(0)))
    start = np.int64(place)
    if symmetric and genomes[row, start - 1] < genomes[row, (start + 1) % size]:
        for i in range(start + 1):
            tour[i] = genomes[row, np.uint64(start - i)]
        for i in range(size - start):
            tour[np.uint64(start + 1 + i)] = genomes[row, np.uint64(size - 1 - i)]
    else:
        for i in range(size - start):
            tour[i] = genomes[row, np.uint64(start + i)]
        for i in range(start + 1):
            tour[np.uint64(size - start + i)] = genomes[row, i]


@kernel
def general(edges: Floats, symmetric: bool, genomes: Genomes) -> Costs:
    """Sums any costs, two objectives and two edges at a time so that the additions overlap."""
    count, size = genomes.shape
    objectives = edges.shape[2]
    costs = np.empty((count, objectives))
    flat = edges.reshape(size * size * objectives)
    width, stride = np.uint64(objectives), np.uint64(size * objectives)
    tour = np.empty(size + 2, genomes.dtype)
    tour[size + 1] = 0  # pads an odd tour with the edge from 0 to 0, which costs nothing
    for row in range(count):
        _turn(genomes, row, symmetric, tour)
        for m in range(0, objectives, 2):
            first, second = np.uint64(m), np.uint64(min(m + 1, objectives - 1))
            even_first = even_second = odd_first = odd_second = 0.0
            for pair in range((size + 1) // 2):
                i = np.uint64(2 * pair)
                a, b, c = (
                    np.uint64(tour[i]),
                    np.uint64(tour[i + np.uint64(1)]),
                    np.uint64(tour[i + np.uint64(2)]),
                )
                even, odd = a * stride + b * width, b * stride + c * width
                even_first += flat[even + first]
                even_second += flat[even + second]
                odd_first += flat[odd + first]
                odd_second += flat[odd + second]
            costs[row, first], costs[row, second] = even_first + odd_first, even_second + odd_second
    return costs
