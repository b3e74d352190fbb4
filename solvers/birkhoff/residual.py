"""Checks a decomposition against the exact matrix, independently of how it was found."""

import numpy as np

from solvers.birkhoff.decompose import Terms
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import Decimals, Number, join
from solvers.model.pairs import BLOCK


def residual_of(cells: Decimals, terms: Terms, exponent: int, stop: Stop) -> Number | None:
    """The largest entry of the matrix minus the terms, whose weights are in units of 10^exponent.

    None if a term is no permutation, has no positive weight, or takes more than an entry holds.
    """
    n = terms.permutations.shape[1]
    rows, taken = np.arange(n), np.zeros(n * n, np.int64)
    for start in range(0, len(terms.weights), at_once := 1 + BLOCK // n):
        stop.check()
        weights, permutations = terms.weights[start : start + at_once], terms.permutations[start : start + at_once]
        if (weights <= 0).any() or (np.sort(permutations) != rows).any():
            return None
        np.add.at(taken, (rows * n + permutations).ravel(), np.repeat(weights, n))
    largest = 0
    for start in range(0, n * n, BLOCK):
        stop.check()
        index = np.arange(start, min(n * n, start + BLOCK), dtype=np.int32)
        rest = big_integers.add(
            cells.exact(index, cells.finest), -big_integers.shifted(taken[index], exponent - cells.finest)
        )
        if rest.min() < 0:
            return None
        largest = max(largest, big_integers.magnitude(rest))
    return join(largest, cells.finest)
