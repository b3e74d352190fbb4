from decimal import Decimal

import numpy as np
import pytest

from solvers.kernels.stopping import Stop
from solvers.rounds import thin
from solvers.solving import solve_checked
from tests.solvers.rounds.test_matrix_threshold import instance

MATRICES = {
    "uniform": (lambda random: random.random((20, 330)), True),
    "negative and tiny": (lambda random: random.normal(size=(20, 330)) * 1e-90, True),
    "falling": (lambda random: abs(np.linspace(0, 1, 20)[:, None] - np.linspace(1, 0, 330)), True),
    "mostly forbidden": (lambda random: np.where(random.random((20, 330)) < 0.02, random.random(330), np.nan), True),
    "the same favourites": (lambda random: random.random((20, 330)) / 1000 + random.random(330), False),
    "a row with no cell": (lambda random: np.vstack([random.random((19, 330)), np.full(330, np.nan)]), False),
}


@pytest.mark.parametrize("is_tall", [False, True])
@pytest.mark.parametrize("kind", MATRICES)
def test_a_thin_matrix_is_exact_whether_or_not_its_cheapest_cells_suffice(monkeypatch, kind, is_tall):
    generate, suffice = MATRICES[kind]
    matrix = generate(np.random.default_rng(0))
    matrix = matrix.T if is_tall else matrix
    numbers = [None if np.isnan(cell) else Decimal(repr(cell)) for cell in matrix.ravel().tolist()]
    problem, objective = instance(numbers, matrix.shape)
    expected = solve_checked(problem, objective, Stop()).verdict

    found, solve_cut_down = [], thin.solve_cut_down
    monkeypatch.setattr(thin, "_LEAST_CELLS", 0)
    monkeypatch.setattr(thin, "solve_cut_down", lambda *given: found.append(solve_cut_down(*given)) or found[0])
    verdict = solve_checked(problem, objective, Stop()).verdict
    assert (verdict.exact, verdict.cost, found[0] is not None) == (True, expected.cost, suffice)
