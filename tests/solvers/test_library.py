from decimal import Decimal

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from solvers.library import assign, match


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("shape", [(1, 1), (7, 30), (30, 7), (120, 120), (0, 3), (3, 0)])
def test_a_matrix_agrees_with_scipy(shape, maximize):
    rng = np.random.default_rng(shape)
    for costs in (rng.integers(-50, 50, shape), rng.random(shape), np.exp(rng.normal(0, 12, shape))):
        before, result = costs.copy(), assign(costs, maximize=maximize)
        assert result.proved and (costs == before).all()
        expected = costs[linear_sum_assignment(costs, maximize=maximize)].sum()
        assert float(result.objective) == pytest.approx(expected, rel=1e-9)
        assert costs[result.workers, result.tasks].sum() == pytest.approx(expected, rel=1e-9)


def test_nan_and_infinity_forbid_a_pair():
    result = assign([[np.nan, 0.1], [np.inf, 0.2]])
    assert (result.workers.tolist(), result.tasks.tolist(), result.objective) == ([0], [1], Decimal("0.1"))


def test_pairs_in_any_order_and_in_a_pool():
    assert match([1, 0, 0], [0, 1, 0]).objective == 2
    assert match([1, 0, 0], [0, 1, 0], [5, 1, 9], maximize=True, size="any").objective == 9
    result = match([0, 1, 2], [1, 2, 0], [3, 1, 2], pool=True)
    assert (result.workers.tolist(), result.tasks.tolist(), result.algorithm) == ([1], [2], "blossom")


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: assign([1, 2]),
        lambda: assign([[1]], size=2),
        lambda: assign([[1]], size=-1),
        lambda: assign([[1]], algorithm="hopcroft-karp"),
        lambda: match([0, 0], [1, 1]),
        lambda: match([-1], [0]),
        lambda: match([0], [0], pool=True),
        lambda: match([0], [0, 1]),
    ],
)
def test_bad_arrays_never_reach_a_kernel(misuse):
    with pytest.raises(ValueError):
        misuse()
