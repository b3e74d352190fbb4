from dataclasses import replace

import numpy as np
import pytest

from solvers.flow.flow import solve
from solvers.stopping import Stop
from tests.solvers.flow.instances import best_by_highs, random_costs, random_problem, with_pins
from tests.solvers.support import assert_proved


def proved(problem, costs=None):
    solution = solve(problem, costs, Stop())
    return solution, assert_proved(problem, costs, solution)


def mixed_instance(seed, largest, **shape):
    rng = np.random.default_rng(seed)
    problem = random_problem(rng, **shape)
    if rng.random() < 0.3:
        problem = replace(problem, pinned=with_pins(rng, problem))
    weighted = problem.size == "any" or rng.random() < 0.8
    return problem, random_costs(rng, problem, largest) if weighted else None


def test_mixed_rules_agree_with_highs():
    feasible = 0
    for seed in range(400):
        problem, costs = mixed_instance(seed, largest=20)
        solution, _ = proved(problem, costs)
        best = best_by_highs(problem, costs)
        assert (best is None) == (solution.infeasible_proof is not None), seed
        feasible += best is not None
    assert 100 < feasible < 300


@pytest.mark.parametrize("largest", [1, 1000, None], ids=["ties", "wide", "budget"])
@pytest.mark.parametrize("shape", [{}, {"side": 25}, {"scale": 10**9}], ids=["tiny", "small", "huge counts"])
def test_mixed_rules_are_proved(largest, shape):
    for seed in range(250):
        proved(*mixed_instance(seed, largest, **shape))
