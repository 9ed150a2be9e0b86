"""Clone prevention: a genome that is already in the population is mutated until it is new."""

from collections.abc import Callable

import numpy as np

from ntga_framework.core.arrays import Genomes, Indices
from ntga_framework.core.jit import inline, kernel

_ROUNDS = 20
"""A tiny instance has fewer tours than the population has places, so the retries are bounded."""

_MULTIPLIERS = np.random.SeedSequence(0).generate_state(2**16, np.uint32) | np.uint32(1)


def remove_clones(genomes: Genomes, mutate: Callable[[Indices], None]) -> Indices:
    """Calls `mutate` on the rows that repeat another until there are none, and returns all those rows."""
    table = np.full(4 << len(genomes).bit_length(), -1, np.int32)
    hashes = np.empty(len(genomes), np.uint32)
    rows = clones = _enter(genomes, np.arange(len(genomes)), table, hashes, _MULTIPLIERS)
    for _ in range(_ROUNDS):
        if not len(rows):
            break
        mutate(rows)
        rows = _enter(genomes, rows, table, hashes, _MULTIPLIERS)
    return clones


@inline
def _same(genomes: Genomes, a: int, b: int) -> bool:
    differences = np.uint16(0)
    for i in range(genomes.shape[1]):
        differences = np.uint16(differences | (genomes[np.uint64(a), i] ^ genomes[np.uint64(b), i]))
    return bool(differences == 0)


@kernel
def _enter(
    genomes: Genomes, rows: Indices, table: np.ndarray, hashes: np.ndarray, multipliers: np.ndarray
) -> Indices:
    """Enters the rows in a hash table of row numbers, and returns those that were already there."""
    clones = np.empty(len(rows), np.int64)
    found, mask = 0, len(table) - 1
    for row in rows:
        code = np.uint32(0)
        for i in range(genomes.shape[1]):
            code = np.uint32(code + np.uint32(multipliers[i] * genomes[np.uint64(row), i]))
        hashes[row] = code
        place = (np.int64(code) >> 7) & mask
        while table[place] >= 0 and not (hashes[table[place]] == code and _same(genomes, table[place], row)):
            place = (place + 1) & mask
        if table[place] >= 0:
            clones[found] = row
            found += 1
        else:
            table[place] = row
    return clones[:found]
