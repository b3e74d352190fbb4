"""Operations on 64 adjacent values at once, which LLVM turns into the widest vector instructions that the host has.

The optimiser does not find these by itself: it unrolls a loop this short, and never makes a bit mask of comparisons.
None checks its bounds, even under NUMBA_BOUNDSCHECK.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solvers.arrays import Values

LANES = 64

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), _VECTOR.as_pointer())


def _type_keep_lower(typing_context: Any, low: Any, values: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = _address(context, builder, low, arguments[0], _WORD(0))
        old = builder.load(target, align=8)
        new = builder.load(_address(context, builder, values, *arguments[1:]), align=8)
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), target, align=8)
        return context.get_dummy_value()

    return types.void(low, values, types.int64), generate


def _type_lanes_below(typing_context: Any, values: Any, start: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = builder.load(_address(context, builder, values, *arguments[:2]), align=8)
        single = builder.insert_element(_VECTOR(None), arguments[2], _WORD(0))
        limits = builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), LANES)(None))
        return builder.bitcast(builder.icmp_signed("<", block, limits), _WORD)

    return types.int64(values, types.int64, types.int64), generate


def _type_count_lanes(typing_context: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


def _type_first_lane(typing_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


keep_lower: Callable[[Values, Values, int], None] = intrinsic(_type_keep_lower)
"""`keep_lower(low, values, start)` sets each `low[lane]` to the lower of itself and `values[start + lane]`."""

lanes_below: Callable[[Values, int, int], int] = intrinsic(_type_lanes_below)
"""`lanes_below(values, start, limit)` is a mask with a bit for each lane where `values[start + lane] < limit`."""

count_lanes: Callable[[int], int] = intrinsic(_type_count_lanes)
"""The number of lanes in a mask."""

first_lane: Callable[[int], int] = intrinsic(_type_first_lane)
"""The lowest lane in a mask."""
