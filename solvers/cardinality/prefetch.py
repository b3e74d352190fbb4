"""A hint that an array entry will be read soon. On a large graph, waiting for memory is most of a search's time."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

_FOR_READING, _INTO_ALL_CACHES, _AS_DATA = 0, 3, 1


def _type_prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        options = [cgutils.int32_t(option) for option in (_FOR_READING, _INTO_ALL_CACHES, _AS_DATA)]
        shape = ir.FunctionType(ir.VoidType(), [address.type, *(option.type for option in options)])
        builder.call(cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0"), [address, *options])
        return context.get_dummy_value()

    return types.void(array, index), generate


prefetch: Callable[[NDArray[Any], int], None] = intrinsic(_type_prefetch)
"""For kernels: `prefetch(array, index)`. It reads nothing, so an index out of range is harmless."""
