"""Integer arithmetic on arrays that never overflows: 64 bits where the result must fit, Python integers elsewhere."""

from collections.abc import Sequence

import numpy as np

from solvers.arrays import Values
from solvers.compiling import kernel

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
    left_largest, right_largest = magnitude(left), magnitude(right)
    if left_largest * right_largest == 0:
        return 0
    largest = left_largest * right_largest * len(left)
    return int(holding(left, largest).dot(holding(right, largest)))


def total(values: Values) -> int:
    return int(holding(values, magnitude(values) * len(values)).sum())


@kernel
def _magnitude(values: Values) -> int:
    largest = 0
    for index in range(len(values)):
        largest = max(largest, abs(values[index]))
    return largest
