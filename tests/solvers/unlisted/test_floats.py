"""The quick way for floats gives the total that exact decimals give, with prices that hold for every cell."""

from decimal import Decimal

import numpy as np
import pytest

from solvers.checker.unlisted.cells import cells_that_count
from solvers.kernels.arrays import NO_INDICES
from solvers.kernels.stopping import Stop
from solvers.library import assign
from solvers.model.decimals import scaled
from solvers.model.listing import FloatCells, Whole
from solvers.model.problem import Problem
from solvers.model.solution import EMPTY_PLAN, Prices, Solution
from solvers.whole_matrices import solve_whole

FAMILIES = {
    "uniform": lambda rng, shape: rng.random(shape),
    "signed": lambda rng, shape: rng.normal(size=shape) * 1e40,
    "tiny": lambda rng, shape: rng.random(shape) * 1e-310,
    "wide": lambda rng, shape: np.exp(rng.normal(0, 20, shape)),
    "line": lambda rng, shape: abs(rng.random((shape[0], 1)) - rng.random(shape[1])),
    "last digits": lambda rng, shape: 1 / 3 + rng.integers(0, 9, shape) * 2.0**-54 + (rng.random(shape) < 0.9),
    "stand-ins": lambda rng, shape: np.where(rng.random(shape) < 0.95, 1e9, rng.random(shape)),
    "outlier": lambda rng, shape: rng.random(shape) - 1e12 * (rng.random(shape) < 0.001),
    "holes": lambda rng, shape: np.where(rng.random(shape) < 0.95, np.nan, rng.random(shape)),
}


def whole_of(matrix):
    members = np.ones(sum(matrix.shape), np.int64)
    frame = Problem(*matrix.shape, np.zeros(len(matrix) + 1, np.int32), NO_INDICES, 0 * members, members)
    return Whole(frame, FloatCells(matrix))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_total_is_that_of_the_decimals(family):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        matrix = FAMILIES[family](rng, [(36, 36), (30, 45), (45, 30)][seed % 3])
        exact = np.array([[Decimal(repr(cell)) for cell in row] for row in matrix.tolist()])
        options = {"maximize": seed % 2 == 1, "size": ["most", "most", "most", "most", "any", 9][seed]}
        result = assign(matrix, **options)
        assert result.proved and result.objective == assign(exact, **options).objective
        rule, per_pair, _, exponent = result.objective_prices
        sign, rule = -1 if options["maximize"] else 1, rule.tolist()
        for (row, column), cost in np.ndenumerate(exact):
            charge = Decimal(f"{rule[row] + rule[len(matrix) + column] + per_pair}e{exponent}")
            assert cost.is_nan() or (cost >= charge if sign == 1 else cost <= charge)


def test_only_a_few_cells_become_decimals():
    solved = solve_whole(whole_of(np.random.default_rng(0).random((100, 100))), Stop())
    assert solved.outcome.status == "optimal" and solved.listing.problem.pairs < 300


def test_the_checker_finds_a_cell_that_is_overcharged_in_a_far_digit():
    matrix = np.array([[0.1, 0.2, np.nan, -np.inf]])
    charge = scaled(Decimal("0.1"), -40) + 1
    prices = Prices(np.array([charge - 10**45, 10**45, 0, 10**46, 10**46], object), exponent=-40)
    assert cells_that_count(whole_of(matrix), Solution(EMPTY_PLAN, None, prices), Stop()).cells.tolist() == [0]


def test_prices_that_overcharge_everything_are_turned_away():
    prices = Prices(np.zeros(2200, np.int64), per_pair=1)
    assert not cells_that_count(
        whole_of(np.zeros((1100, 1100))), Solution(EMPTY_PLAN, None, prices), Stop()
    ).is_complete
