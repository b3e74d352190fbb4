from decimal import Decimal

import numpy as np
import pytest

from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT
from solvers.rounds.matrix_threshold import threshold_of_matrix
from solvers.solving import solve_checked
from tests.solvers.support import make_matrix

NUMBERS = {
    "ties": lambda whole: whole % 4,
    "floats": lambda whole: Decimal(repr(whole / 7 - 50)),
    "beside a stand-in": lambda whole: Decimal(repr(whole / 7)) if whole < 900 else Decimal("1e30"),
    "far apart": lambda whole: Decimal(whole).scaleb(whole % 90 - 45),
}


def instance(numbers, shape, size="most"):
    problem, _ = make_matrix(np.reshape([ABSENT if number is None else 0 for number in numbers], shape), size)
    return problem, Objective(Decimals.of(numbers, Stop()))


@pytest.mark.parametrize("kind", NUMBERS)
@pytest.mark.parametrize("shape", [(1, 1), (6, 6), (70, 70), (30, 130), (130, 9)], ids=str)
def test_the_threshold_is_proved(kind, shape):
    for seed, holes in enumerate([0, 0.5, 0.95]):
        random = np.random.default_rng(seed)
        whole = random.integers(500, size=shape) + random.integers(500, size=shape[1])
        numbers = [None if random.random() < holes else NUMBERS[kind](each) for each in whole.ravel().tolist()]
        for size in "most", (min(shape) + 1) // 2:
            problem, values = instance(numbers, shape, size)
            outcome = solve_checked(problem, values, Stop(), bottleneck=True)
            assert outcome.status == "optimal" or holes
            if len(outcome.solution.plan.used):
                assert threshold_of_matrix(problem, values, Stop()) is not None


def test_values_that_differ_only_beyond_their_floors_are_left_to_the_general_search():
    problem, values = instance([10**30 + last for last in (1, 2, 3, 5)], (2, 2))
    assert threshold_of_matrix(problem, values, Stop()) is None
    assert solve_checked(problem, values, Stop(), bottleneck=True).verdict.worst == 10**30 + 3
