"""Clone prevention: a genome that is already in the population is mutated until it is new."""

from collections.abc import Callable

import numpy as np

from ntga_framework.kernels.arrays import Genomes, Indices
from ntga_framework.kernels.jit import inline, kernel

_ROUNDS = 20
"""A tiny instance has fewer solutions than the population has places, so the retries are bounded."""

_MULTIPLIERS = np.random.SeedSequence(0).generate_state(2**15, np.uint32).view(np.int16)
"""Signed 16-bit, as a gene can be read too, so that one instruction hashes sixteen genes."""
_HASHED, _WORD = len(_MULTIPLIERS), np.dtype(np.uint16)


def remove_clones(genomes: Genomes, mutate: Callable[[Indices], None]) -> Indices:
    """Calls `mutate` on the rows that repeat another until there are none, and returns all those rows."""
    count = len(genomes)
    table, rows = np.zeros(4 << count.bit_length(), np.int64), np.arange(count)

    words = genomes if genomes.itemsize < 4 else genomes.view(np.uint16)
    multipliers = _MULTIPLIERS if words.shape[1] <= _HASHED else np.resize(_MULTIPLIERS, words.shape[1])

    def repeated(rows: Indices) -> Indices:
        return rows[
            : _enter(words if words.dtype is _WORD else words.astype(_WORD), rows, table, multipliers)
        ]

    return mutate_while(repeated, rows, mutate)


def mutate_while(
    repeated: Callable[[Indices], Indices], rows: Indices, mutate: Callable[[Indices], None]
) -> Indices:
    """Mutates those of the rows that `repeated` picks until it picks none, and returns its first pick."""
    rows = repeated(rows)
    clones = rows.copy()
    for _ in range(_ROUNDS):
        if not len(rows):
            break
        mutate(rows)
        rows = repeated(rows)
    return clones


@inline
def _same(genomes: Genomes, a: int, b: int) -> bool:
    differences = np.uint16(0)
    for i in range(genomes.shape[1]):
        differences = np.uint16(differences | (genomes[np.uint64(a), i] ^ genomes[np.uint64(b), i]))
    return bool(differences == 0)


@kernel
def _enter(genomes: Genomes, rows: Indices, table: Indices, multipliers: np.ndarray) -> int:
    """Enters the rows in a hash table. Moves those that were already there to the front, and counts them.

    An entry is 0, or a row's hash above its number plus one.
    """
    codes, signed = np.empty(len(rows), np.int32), genomes.view(np.int16)
    for number, row in enumerate(rows):
        total = np.int32(0)
        for i in range(genomes.shape[1]):
            total = np.int32(total + np.int32(multipliers[i]) * np.int32(signed[np.uint64(row), i]))
        codes[number] = total
    found, mask = 0, len(table) - 1
    for number, row in enumerate(rows):
        code = np.int64(codes[number])
        place = (code * 0x9E3779B1 >> 16) & mask
        while table[place] and not (
            table[place] >> 32 == code and _same(genomes, (table[place] & 0xFFFFFFFF) - 1, row)
        ):
            place = (place + 1) & mask
        if table[place]:
            rows[found] = row
            found += 1
        else:
            table[place] = code << 32 | row + 1
    return found
