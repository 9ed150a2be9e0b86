"""Kernels that sum edge costs along closed tours."""

import math
from typing import NamedTuple

import numpy as np

from ntga_framework import kernel
from ntga_framework.toolkit import (
    Costs,
    Floats,
    Genomes,
    Indices,
    bare_kernel,
    copy_items,
    inline,
    on_huge_pages,
)


class Packed(NamedTuple):
    """Two or three objectives in one table, so that an edge costs one load."""

    flat: np.ndarray
    """Row after row, each edge's costs as whole numbers from 0, each `shift` bits above the one before."""
    scales: Floats
    lowest: Floats
    """What was taken off each scaled cost."""
    shift: int


def pack(edges: Floats, scales: Floats, ranges: Floats) -> Packed | None:
    """The narrowest table that holds the objectives, which are whole once scaled, if there is one."""
    lowest, highest = np.rint(ranges.T * scales)
    *lower, top = highest - lowest
    shift = int(4 * max(lower)).bit_length()  # four edges are added before the objectives are parted
    width = shift * len(lower) + int(top).bit_length()
    if width > 61:
        return None
    table = on_huge_pages(edges.shape[:2], np.uint32 if width <= 32 else np.int64)
    for city in range(len(edges)):
        whole = (np.rint(edges[city] * scales) - lowest).astype(np.int64)
        table[city] = (whole << shift * np.arange(len(scales))).sum(axis=1)
    return Packed(table.ravel(), scales, lowest, shift)


def packed(table: Packed, genomes: Genomes, rows: Indices, costs: Costs) -> None:
    """Writes the costs of the given rows."""
    third = True if len(table.scales) == 3 else None
    _sum_packed(*table, genomes, rows, costs, np.empty(genomes.shape[1], np.uint32), third)


@bare_kernel
def _sum_packed(
    flat: np.ndarray,
    scales: Floats,
    lowest: Floats,
    shift: int,
    genomes: Genomes,
    rows: Indices,
    costs: Costs,
    places: np.ndarray,
    third: bool | None,
) -> None:
    """`third` is None for two objectives, which numba then compiles without the steps for a third."""
    size, low_bits = len(places), (1 << shift) - 1
    stride, one, two, three, four = np.uint32(size), np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    for number in range(len(rows)):
        row = np.uint64(rows[number])
        for gene in range(size - 1):  # apart from the sums, so that it is vectorised
            places[gene] = np.uint32(genomes[row, gene]) * stride + np.uint32(genomes[row, gene + 1])
        places[size - 1] = np.uint32(genomes[row, size - 1]) * stride + np.uint32(genomes[row, 0])
        first, second, top, i = np.int64(0), np.int64(0), np.int64(0), np.uint64(0)
        # The test of `first` never fails. It stops LLVM from vectorising the loads, which halves their speed.
        while i + four <= stride and first >= 0:
            both = np.int64(flat[places[i]]) + np.int64(flat[places[i + one]])
            both += np.int64(flat[places[i + two]]) + np.int64(flat[places[i + three]])
            first, second, i = first + (both & low_bits), second + (both >> (shift & 63)), i + four
            if third is not None:
                top += both >> (2 * shift & 63)
        while i < stride and first >= 0:
            both = np.int64(flat[places[i]])
            first, second, i = first + (both & low_bits), second + (both >> (shift & 63)), i + one
            if third is not None:
                top += both >> (2 * shift & 63)
        if third is not None:
            second -= top << shift
            costs[row, 2] = (top + size * np.int64(lowest[2])) / scales[2]
        costs[row, 0] = (first + size * np.int64(lowest[0])) / scales[0]
        costs[row, 1] = (second + size * np.int64(lowest[1])) / scales[1]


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
        copy_items(genomes, row * size + start, tour, 0, size - start)
        copy_items(genomes, row * size, tour, size - start, start + 1)


@inline
def _rounded(total: float, scale: float) -> float:
    return np.rint(total * scale) / scale if scale > 1 else total


@kernel
def general(
    edges: Floats, scales: Floats, symmetric: bool, genomes: Genomes, rows: Indices, costs: Costs
) -> None:
    """As `packed` for any costs, two objectives and two edges at a time so that the additions overlap."""
    size, objectives = genomes.shape[1], edges.shape[2]
    flat = edges.reshape(size * size * objectives)
    width, stride = np.uint64(objectives), np.uint64(size * objectives)
    tour = np.empty(size + 2, genomes.dtype)
    tour[size + 1] = 0  # pads an odd tour with the edge from 0 to 0, which costs nothing
    for row in rows:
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
            costs[row, first] = _rounded(even_first + odd_first, scales[first])
            costs[row, second] = _rounded(even_second + odd_second, scales[second])


def correctly_rounded(edges: Floats, objective: int, genomes: Genomes) -> Floats:
    """Each tour's cost as `math.fsum` gives it."""
    totals = np.empty(len(genomes))
    _sum_with_errors(edges, objective, genomes, totals)
    for row in np.flatnonzero(np.isnan(totals)):
        totals[row] = math.fsum(edges[genomes[row], np.roll(genomes[row], -1), objective].tolist())
    return totals


@inline
def _two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum, and exactly what the rounding lost."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@bare_kernel
def _sum_with_errors(edges: Floats, objective: int, genomes: Genomes, totals: Floats) -> None:
    """Sums the rounding errors apart. Gives NaN where even that sum had to be rounded."""
    for row in range(len(genomes)):
        total, errors, exact, here = 0.0, 0.0, True, genomes[row, -1]
        for there in genomes[row]:
            total, error = _two_sum(total, edges[here, there, objective])
            errors, lost = _two_sum(errors, error)
            exact, here = exact & (lost == 0), there
        totals[row] = total + errors if exact else np.nan
