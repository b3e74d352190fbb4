"""For kernels: the half of a product that does not fit in 64 bits."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

_WORD, _DOUBLE_WORD = ir.IntType(64), ir.IntType(128)


def _type_high_product(typing_context: Any, one: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.mul(*(builder.zext(factor, _DOUBLE_WORD) for factor in arguments))
        return builder.trunc(builder.lshr(product, _DOUBLE_WORD(64)), _WORD)

    return types.int64(types.int64, types.uint64), generate


high_product: Callable[[int, int], int] = intrinsic(_type_high_product)
"""`high_product(one, other)` is `one * other // 2**64`. The first is not negative, and the second is unsigned."""
