"""`linear_sum_assignment` has SciPy's arguments, results, dtypes and errors."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import matchproof

INF = np.inf
INPUTS = [
    *(
        np.arange(12).reshape(3, 4).astype(dtype) ** 2
        for dtype in ["?", "i1", "u1", "i8", "u8", "f2", "f4", "f8", ">f8", "g", "c16", "O"]
    ),
    np.asfortranarray(np.arange(12.0).reshape(4, 3) ** 2),
    *(np.empty(shape) for shape in ((0, 0), (0, 3), (3, 0), (0,), (0, 1, 2))),
    pd.DataFrame([[1.5, 2], [3, 9]]),
    np.array([["1", "2"]]),
    [[1, INF], [INF, 2]],
    [[1, INF], [2, INF]],
    [[1, -INF], [-INF, 2]],
    [[1, np.nan]],
    [[1, None]],
    [[INF]],
    [[1, 2], [3]],
    [["a"]],
    [[True, False]],
    [[]],
    [],
    [1, 2],
    5,
]


def outcome(function, costs, maximize):
    try:
        rows, columns = function(cost_matrix=costs, maximize=maximize)
    except (TypeError, ValueError) as error:
        return type(error), str(error) if "matrix" in str(error) else ""
    assert (np.diff(rows) > 0).all() and len(set(columns)) == len(columns)
    return rows.dtype, columns.dtype, len(rows), np.asarray(costs, float)[rows, columns].sum()


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("costs", INPUTS, ids=range(len(INPUTS)))
def test_the_outcome_is_scipys(costs, maximize):
    expected = outcome(optimize.linear_sum_assignment, costs, maximize)
    assert outcome(matchproof.linear_sum_assignment, costs, maximize) == expected


def test_integers_are_not_rounded_to_doubles():
    costs = np.array([[2**53 + 1, 2**53], [0, 0]])
    assert matchproof.linear_sum_assignment(costs)[1].tolist() == [1, 0]
