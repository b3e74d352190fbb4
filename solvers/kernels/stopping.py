"""Cooperative cancellation. A thread cannot be killed, so all long work polls a flag."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from solvers.kernels.arrays import Bytes
from solvers.kernels.compiling import inlined


class StoppedError(Exception):
    """The work was abandoned because its `Stop` was set."""


class Stop:
    """Set from any thread. Kernels take `flag` and return early; their caller then calls `check`."""

    __slots__ = ("flag",)

    def __init__(self) -> None:
        self.flag: Bytes = np.zeros(1, np.uint8)

    def set(self) -> None:
        self.flag[0] = 1

    def check(self) -> None:
        if self.flag[0]:
            raise StoppedError


def _type_atomic_read(typing_context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return types.uint8(flag), generate


_atomic_read = intrinsic(_type_atomic_read)


@inlined
def stopped(flag: Bytes) -> bool:
    """For kernels. The read is atomic, because the optimiser may hoist a plain `flag[0]` out of its loop."""
    return bool(_atomic_read(flag))
