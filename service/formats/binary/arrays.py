"""NumPy arrays in the form that a scanner would have given them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.formats.json.matrix import Matrix
from service.runtime.budget import Budget
from service.runtime.errors import enforce
from solvers.library.inputs import decimals_of, too_long
from solvers.model.decimals import Decimals
from solvers.model.doubles import as_doubles
from solvers.model.listing import FloatCells

_BYTES_PER_NUMBER, _BYTES_PER_LONG_NUMBER = 12, 250


def matrix_of(array: NDArray[Any], budget: Budget) -> Matrix | FloatCells:
    """Floats stay as they are, since most of them may never be needed as decimals."""
    enforce(budget.settings, "max_pairs", array.size, "The matrix has {} cells")
    enforce(budget.settings, "max_members", max(array.shape), "The matrix has {} rows or columns")
    if array.dtype.kind != "f":
        return Matrix(array.shape[0], array.shape[1], exact_numbers(array, budget))
    if array.dtype != np.float64 or not array.flags.c_contiguous:
        budget.reserve(array.size * 8)
    return FloatCells(as_doubles(array))


def exact_numbers(values: NDArray[Any], budget: Budget) -> Decimals:
    budget.reserve(values.size * _BYTES_PER_NUMBER + len(too_long(values)) * _BYTES_PER_LONG_NUMBER)
    return decimals_of(values, budget.stop)
