"""The search's array types, and sums over the rows of a sparse matrix."""

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.arrays import Indices, Values

Reals = NDArray[np.float64]
Links = NDArray[np.uint32]
"""Indices that are never negative, which spares a hot loop a test for each."""


def starts_of(owner: Indices, owners: int) -> Indices:
    """Where each owner's entries begin once they are sorted by owner, and where the last one's end."""
    return np.concatenate(([0], np.bincount(owner, minlength=owners).cumsum()), dtype=np.int32)


def sums_by_row(first: Indices, terms: Values) -> Values:
    return np.diff(np.concatenate((np.zeros(1, np.int64), terms.cumsum()))[first])


def greatest_by_row(first: Indices, terms: Values, empty: int) -> Values:
    greatest, has_terms = np.full(len(first) - 1, empty, terms.dtype), first[1:] > first[:-1]
    greatest[has_terms] = np.maximum.reduceat(terms, first[:-1][has_terms])
    return greatest


def where(flags: NDArray[np.bool_]) -> Indices:
    return flags.nonzero()[0].astype(np.int32)
