"""Operations that numba compiles badly, written in LLVM's portable terms.

Arrays are C-contiguous, and places count items from the start whatever the shape. Nothing is bounds-checked.
"""

from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature

from ntga_framework.kernels.arrays import Whole
from ntga_framework.kernels.jit import inline, intrinsic

Values = Sequence[ir.Value]
Typed = tuple[Signature, Callable[..., object]] | None


def address_of(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Values, number: int
) -> ir.Value:
    """Where the array that is argument `number` has the item whose place is the next argument."""
    array = context.make_array(signature.args[number])(context, builder, arguments[number])
    return builder.gep(array.data, [arguments[number + 1]])


@intrinsic
def copy_items(
    _: object, source: types.Array, at: types.Type, target: types.Array, to: types.Type, count: types.Type
) -> Typed:
    """Copies `count` items from place `at` of `source` to place `to` of `target`."""
    if not (source.layout == target.layout == "C" and source.dtype == target.dtype):
        return None

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Values
    ) -> None:
        begin, end = (address_of(context, builder, signature, arguments, number) for number in (0, 2))
        cgutils.raw_memmove(builder, end, begin, arguments[4], source.dtype.bitwidth // 8)

    return types.void(source, types.int64, target, types.int64, types.int64), generate


@intrinsic
def either(_: object, condition: types.Type, chosen: types.Type, otherwise: types.Type) -> Typed:
    """`chosen if condition else otherwise`, without the branch that a random condition would mispredict."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Values
    ) -> ir.Value:
        result = builder.select(*arguments)
        result.set_metadata("unpredictable", builder.module.add_metadata([]))
        return result

    return chosen(types.boolean, chosen, chosen), generate


@intrinsic
def prefetch(_: object, array: types.Array, at: types.Type) -> Typed:
    """Starts to bring the cache line of an item from memory, without waiting for it."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Values
    ) -> None:
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        hint = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        address = builder.bitcast(address_of(context, builder, signature, arguments, 0), byte)
        function = cgutils.get_or_insert_function(builder.module, hint, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])  # for reading, into every level, as data

    return types.void(array, types.int64), generate


@inline
def copy_row(source: np.ndarray, a: Whole, target: np.ndarray, b: Whole) -> None:
    """Copies row a to row b, many times faster than numba's slice assignment."""
    width = source.shape[1]
    if width == 2:
        first, second = source[np.uint64(a), 0], source[np.uint64(a), 1]
        target[np.uint64(b), 0], target[np.uint64(b), 1] = first, second
    else:
        copy_items(source, np.int64(a) * width, target, np.int64(b) * target.shape[1], width)
