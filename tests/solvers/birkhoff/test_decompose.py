import itertools

import numpy as np
import pytest

from solvers.birkhoff.decompose import TooManyTermsError, decompose, warm_up
from solvers.kernels.stopping import Stop, StoppedError


def mixture(n, permutations, heaviest, rng):
    matrix = np.zeros((n, n), np.int64)
    for _ in range(permutations):
        matrix[np.arange(n), rng.permutation(n)] += rng.integers(1, heaviest + 1)
    return matrix


def checked(matrix):
    n, rest = len(matrix), matrix.copy()
    terms = decompose(matrix, 10**9, Stop())
    assert len(terms.weights) <= n * n - 2 * n + 2
    assert (terms.weights > 0).all()
    assert (np.sort(terms.permutations) == np.arange(n)).all()
    for weight, permutation in zip(terms.weights, terms.permutations, strict=True):
        rest[np.arange(n), permutation] -= weight
    assert rest.min() >= 0
    assert terms.residual == rest.max() <= n * int(np.ptp([matrix.sum(0), matrix.sum(1)]))
    return terms


def test_each_term_is_the_heaviest_that_fits():
    rng = np.random.default_rng(0)
    for n in [1, 2, 3, 4, 5] * 20:
        rest = mixture(n, rng.integers(1, 12), rng.choice([1, 5, 1000]), rng)
        terms, every = checked(rest), list(itertools.permutations(range(n)))
        for weight, permutation in zip(terms.weights, terms.permutations, strict=True):
            assert weight == rest[np.arange(n), every].min(axis=1).max()
            rest[np.arange(n), permutation] -= weight
        assert not rest.any()


@pytest.mark.parametrize(("n", "permutations", "heaviest"), [(60, 600, 1000), (300, 4, 9), (12, 64, 2**56 - 1)])
def test_equal_sums_leave_nothing(n, permutations, heaviest):
    assert checked(mixture(n, permutations, heaviest, np.random.default_rng(n))).residual == 0


def test_a_uniform_matrix_takes_the_fewest_terms():
    assert checked(np.full((50, 50), 2)).weights.tolist() == [2] * 50


def test_a_rounded_printout_leaves_a_few_units():
    rng = np.random.default_rng(1)
    for n in range(2, 30):
        exact = mixture(n, 3 * n, 10**6, rng)
        assert checked(np.round(exact / exact[0].sum() * 10**5).astype(np.int64)).residual <= 5


def test_an_entry_that_no_permutation_can_use_is_left():
    terms = checked(np.array([[10_000, 3], [0, 10_000]]))
    assert (terms.weights.tolist(), terms.residual) == ([10_000], 3)


def test_a_matrix_with_no_permutation_has_no_terms():
    assert not len(checked(np.array([[1, 1], [0, 0]])).weights)


def test_refuses_one_term_past_the_limit():
    matrix = mixture(8, 30, 100, np.random.default_rng(2))
    needed = len(checked(matrix).weights)
    assert len(decompose(matrix, needed, Stop()).weights) == needed
    for limit in (0, needed - 1):
        with pytest.raises(TooManyTermsError):
            decompose(matrix, limit, Stop())


def test_stops():
    warm_up()
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        decompose(np.ones((3, 3), np.int64), 10, stop)
