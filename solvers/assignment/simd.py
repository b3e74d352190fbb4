"""SIMD operations on blocks of 64 adjacent values, which LLVM turns into the widest instructions that the host has.

The optimiser does not find these by itself: it unrolls a loop this short, and never makes a bit mask of comparisons.
None checks its bounds, even under NUMBA_BOUNDSCHECK.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic

from solvers.assignment.primal_dual import FAR
from solvers.kernels.arrays import Values

SIMD_WIDTH = 64

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, SIMD_WIDTH)


def aligned(count: int) -> Values:
    """A buffer that starts on a cache line, as a vector that straddles two costs double."""
    if count <= 4 * SIMD_WIDTH:  # finding the address would take longer than it saves
        return np.empty(count, np.int64)
    buffer = np.empty(count + 8, np.int64)
    start = -buffer.ctypes.data // 8 % 8
    return buffer[start : start + count]


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), _VECTOR.as_pointer())


def _repeated(builder: Any, value: Any) -> Any:
    single = builder.insert_element(_VECTOR(None), value, _WORD(0))
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), SIMD_WIDTH)(None))


def _call(builder: Any, name: str, result_type: Any, *arguments: Any) -> Any:
    function_type = ir.FunctionType(result_type, [argument.type for argument in arguments])
    return builder.call(get_or_insert_function(builder.module, function_type, name), arguments)


def _load_costs(builder: Any, address: Any, count: Any) -> Any:
    """Reads no more than `count` costs. An absent one, like a lane past the last, is FAR."""
    far = _VECTOR(FAR)
    with builder.if_else(builder.icmp_signed(">=", count, _WORD(SIMD_WIDTH))) as (if_whole, if_part):
        with if_whole:
            whole = builder.load(address, align=8), builder.block
        with if_part:
            mask = builder.icmp_signed("<", _VECTOR(list(range(SIMD_WIDTH))), _repeated(builder, count))
            name = f"llvm.masked.load.v{SIMD_WIDTH}i64.p0"
            part = _call(builder, name, _VECTOR, address, ir.IntType(32)(8), mask, far), builder.block
    costs = builder.phi(_VECTOR)
    costs.add_incoming(*whole)
    costs.add_incoming(*part)
    return builder.select(builder.icmp_signed("<", costs, far), costs, far)


def _type_relax_block(
    typing_context: Any, cost: Any, start: Any, base: Any, row: Any, reach: Any, row_before: Any, handicap: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        costs, start, base, row, *state = arguments
        count = builder.sub(context.make_array(cost)(context, builder, costs).nitems, start)
        block = _load_costs(builder, _address(context, builder, cost, costs, start), count)
        addresses = [_address(context, builder, reach, array, start) for array in state]
        known, rows, handicaps = (builder.load(address, align=8) for address in addresses)
        through_row = builder.add(block, _repeated(builder, base))
        nearer = builder.icmp_signed("<", through_row, known)
        known = builder.select(nearer, through_row, known)
        builder.store(known, addresses[0], align=8)
        builder.store(builder.select(nearer, _repeated(builder, row), rows), addresses[1], align=8)
        ranks = builder.add(builder.add(known, known), handicaps)
        return _call(builder, f"llvm.vector.reduce.smin.v{SIMD_WIDTH}i64", _WORD, ranks)

    return types.int64(cost, types.int64, types.int64, types.int64, reach, row_before, handicap), generate


def _type_keep_lower(typing_context: Any, low: Any, values: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = _address(context, builder, low, arguments[0], _WORD(0))
        old = builder.load(target, align=8)
        new = builder.load(_address(context, builder, values, *arguments[1:]), align=8)
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), target, align=8)
        return context.get_dummy_value()

    return types.void(low, values, types.int64), generate


def _type_mask_below(typing_context: Any, values: Any, start: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = builder.load(_address(context, builder, values, *arguments[:2]), align=8)
        return builder.bitcast(builder.icmp_signed("<", block, _repeated(builder, arguments[2])), _WORD)

    return types.int64(values, types.int64, types.int64), generate


def _type_mask_offers(typing_context: Any, cost: Any, price: Any, start: Any, base: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        costs, prices, start, base, limits = arguments
        offers = builder.add(
            builder.load(_address(context, builder, cost, costs, start), align=8),
            builder.load(_address(context, builder, price, prices, start), align=8),
        )
        if isinstance(limit, types.Array):
            bound = builder.load(_address(context, builder, limit, limits, start), align=8)
        else:
            bound = _repeated(builder, limits)
        return builder.bitcast(builder.icmp_signed("<", offers, builder.sub(bound, _repeated(builder, base))), _WORD)

    return types.int64(cost, price, types.int64, types.int64, limit), generate


def _type_popcount(typing_context: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


def _type_lowest_bit(typing_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


relax_block: Callable[[Values, int, int, int, Values, Values, Values], int] = intrinsic(_type_relax_block)
"""`relax_block(cost, start, base, row, reach, row_before, handicap)` returns the lowest `2 * reach + handicap`.

Before that, in the lanes from `start`, it lowers `reach` to `base + cost` and sets `row_before` to `row` where it did.
Only `cost` may end before the last lane.
"""

keep_lower: Callable[[Values, Values, int], None] = intrinsic(_type_keep_lower)
"""`keep_lower(low, values, start)` sets each `low[lane]` to the lower of itself and `values[start + lane]`."""

mask_below: Callable[[Values, int, int], int] = intrinsic(_type_mask_below)
"""`mask_below(values, start, limit)` is a mask with a bit for each lane where `values[start + lane] < limit`."""

mask_offers: Callable[[Values, Values, int, int, Values | int], int] = intrinsic(_type_mask_offers)
"""`mask_offers(cost, price, start, base, limit)` has a bit for each lane where `base + cost + price < limit`.

`limit` is one number, or an array like the other two. ABSENT plus FAR is 52 times COST_BUDGET, and does not overflow.
"""

popcount: Callable[[int], int] = intrinsic(_type_popcount)
"""The number of set bits in a mask."""

lowest_bit: Callable[[int], int] = intrinsic(_type_lowest_bit)
"""The position of the lowest set bit in a mask."""
