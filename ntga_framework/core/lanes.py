"""Operations that numba compiles badly, written in LLVM's portable terms.

Arrays are C-contiguous, and places count items from the start whatever the shape. Nothing is bounds-checked.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from ntga_framework.core.jit import intrinsic

LANES = 8
"""The genes in one 16-byte vector."""

_KEPT = (np.arange(2**LANES)[:, None] >> np.arange(LANES)) & 1
_KEPT_FIRST = np.argsort(1 - _KEPT, axis=1, kind="stable")

COUNTS = _KEPT.sum(axis=1).astype(np.uint8)
"""For each bit mask of genes, how many it keeps."""

SQUEEZES = (2 * _KEPT_FIRST[:, :, None] + np.arange(2)).astype(np.uint8).ravel()
"""For each bit mask of genes, the 16 byte places that move those genes to the front."""


def address_of(context: Any, builder: Any, signature: Any, arguments: Any, number: int) -> Any:
    """Where the array that is argument `number` has the item whose place is the next argument."""
    array = context.make_array(signature.args[number])(context, builder, arguments[number])
    return builder.gep(array.data, [arguments[number + 1]])


def load_vector(builder: Any, address: Any, bits: int, count: int) -> Any:
    """`count` whole numbers of so many bits, from an address that need not be aligned."""
    vector = ir.VectorType(ir.IntType(bits), count)
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=1)


@intrinsic
def copy_items(_: Any, source: Any, at: Any, target: Any, to: Any, count: Any) -> Any:
    """Copies `count` items from place `at` of `source` to place `to` of `target`."""
    if not (source.layout == target.layout == "C" and source.dtype == target.dtype):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        begin, end = (address_of(context, builder, signature, arguments, number) for number in (0, 2))
        cgutils.raw_memmove(builder, end, begin, arguments[4], source.dtype.bitwidth // 8)

    return types.void(source, types.int64, target, types.int64, types.int64), generate


@intrinsic
def shuffle_genes(_: Any, source: Any, at: Any, pattern: Any, start: Any, target: Any, to: Any) -> Any:
    """As `copy_items` for LANES genes, whose bytes are taken in the order of `pattern[start:start + 16]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        genes, places, result = (address_of(context, builder, signature, arguments, n) for n in (0, 2, 4))
        genes, places = load_vector(builder, genes, 8, 16), load_vector(builder, places, 8, 16)
        shuffled = ir.Constant(genes.type, ir.Undefined)
        for lane in map(ir.IntType(32), range(16)):  # LLVM folds these into one instruction
            byte = builder.extract_element(genes, builder.extract_element(places, lane))
            shuffled = builder.insert_element(shuffled, byte, lane)
        builder.store(shuffled, builder.bitcast(result, shuffled.type.as_pointer()), align=1)

    return types.void(source, types.int64, pattern, types.int64, target, types.int64), generate


@intrinsic
def either(_: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen if condition else otherwise`, without the branch that a random condition would mispredict."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = builder.select(*arguments)
        result.set_metadata("unpredictable", builder.module.add_metadata([]))
        return result

    return chosen(types.boolean, chosen, chosen), generate


@intrinsic
def prefetch(_: Any, array: Any, at: Any) -> Any:
    """Starts to bring the cache line of an item from memory, without waiting for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        hint = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        address = builder.bitcast(address_of(context, builder, signature, arguments, 0), byte)
        function = cgutils.get_or_insert_function(builder.module, hint, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])  # for reading, into every level, as data

    return types.void(array, types.int64), generate
