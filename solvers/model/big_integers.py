"""Integer arithmetic on arrays that never overflows: 64 bits where the result must fit, Python integers elsewhere."""

from collections.abc import Sequence

import numpy as np

from solvers.kernels.arrays import NO_VALUES, Values
from solvers.kernels.compiling import kernel

_LIMIT = 2**63


def array(integers: Sequence[int]) -> Values:
    fits = max(map(abs, integers), default=0) < _LIMIT
    return np.array(integers, np.int64 if fits else object)


def magnitude(values: Values) -> int:
    """The largest absolute value."""
    return max(map(abs, values.tolist()), default=0) if values.dtype.hasobject else _magnitude(values)


def holding(values: Values, largest: int) -> Values:
    """The values, in a type that also holds numbers as large as `largest`."""
    return values.astype(np.int64 if largest < _LIMIT else object, copy=False)


def add(left: Values, right: Values | int) -> Values:
    largest = magnitude(left) + (abs(right) if isinstance(right, int) else magnitude(right))
    return holding(left, largest) + (right if isinstance(right, int) else holding(right, largest))


def shifted(values: Values, places: int) -> Values:
    """The values times 10^places, rounded up."""
    if not places:
        return values
    factor: int = 10 ** abs(places)
    if places > 0:
        return holding(values, max(magnitude(values), 1) * factor) * factor
    rounded: Values = -(-holding(values, max(magnitude(values), factor)) // factor)
    return holding(rounded, magnitude(rounded))


def dot(left: Values, right: Values) -> int:
    if not (left.dtype.hasobject or right.dtype.hasobject):
        fits, high, low = _dot(left, right)
        if fits:
            return (high << 32) + low
    return int(left.astype(object).dot(right.astype(object)))


def total(values: Values) -> int:
    return sum(values.tolist()) if values.dtype.hasobject else dot(values, NO_VALUES)


@kernel
def _dot(left: Values, right: Values) -> tuple[bool, int, int]:
    """Whether each product fits, and if so the sums of their upper and lower 32 bits. No `right` means all ones."""
    fits, high, low = True, 0, 0
    if not len(right):  # a loop of its own compiles to vector instructions
        for index in range(len(left)):
            high, low = high + (left[index] >> 32), low + (left[index] & 0xFFFFFFFF)
    for index in range(len(left) if len(right) else 0):
        factor = right[index]
        if factor != 1 and abs(np.float64(left[index]) * factor) >= 2.0**62:
            fits = False
        product = left[index] * factor
        high, low = high + (product >> 32), low + (product & 0xFFFFFFFF)
    return fits, high, low


@kernel
def _magnitude(values: Values) -> int:
    largest = 0
    for index in range(len(values)):
        largest = max(largest, abs(values[index]))
    return largest
