import numpy as np
import pytest

from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.problem import COST_BUDGET
from solvers.reductions import lower_bounds
from solvers.solving import solve_checked
from tests.solvers.flow.instances import proved, random_pairs
from tests.solvers.support import assert_proved, make_costs, make_problem, objective_of


def one_to_one(seed):
    """With minimums on both sides, and at times pins and members that take nothing."""
    rng = np.random.default_rng(seed)
    workers, tasks = rng.integers(3, 12, 2).tolist()
    pairs = random_pairs(rng, workers, tasks, 0.4)
    high = rng.random(workers + tasks) >= rng.choice([0, 0.1])
    low = high & (rng.random(workers + tasks) < 0.25)
    pinned = rng.choice(len(pairs), min(len(pairs), rng.choice([0, 0, 1])))
    size = ["most", "any", min(workers, tasks) - 1][seed % 3]
    problem = make_problem(workers, tasks, pairs, low=low, high=high, pinned=pinned, size=size)
    largest = rng.choice([1, 100, COST_BUDGET // problem.members // 4, COST_BUDGET // problem.members])
    return problem, make_costs(rng.integers(-largest // 2, largest + 1, len(pairs)))


def chain_with_a_costly_minimum(length, cost):
    """Every task but the last has a minimum, so every worker must give up a free pair."""
    pairs = [(at, at + on) for at in range(length) for on in (0, 1)]
    low = [0] * length + [1] * length + [0]
    return make_problem(length, length + 1, pairs, low=low), make_costs([cost, 0] * length)


def test_the_short_cut_agrees_with_the_flow():
    instances = [one_to_one(seed) for seed in range(400)]
    by_flow = [proved(*instance) for instance in instances]
    taken = 0
    for (problem, costs), (_, expected) in zip(instances, by_flow, strict=True):
        if solution := lower_bounds.solve(problem, costs, Stop()):
            taken += 1
            assert expected.infeasible_bound is None
            assert assert_proved(problem, costs, solution).cost == expected.cost
    assert taken > 150


def test_a_minimum_that_costs_a_whole_path_gets_the_larger_m():
    problem, costs = chain_with_a_costly_minimum(3000, 7)
    assert assert_proved(problem, costs, lower_bounds.solve(problem, costs, Stop())).cost == 7 * 3000


def test_the_flow_takes_over_when_no_m_is_affordable():
    cost = COST_BUDGET // 6001 // 2
    problem, costs = chain_with_a_costly_minimum(3000, cost)
    assert lower_bounds.solve(problem, costs, Stop()) is None
    assert proved(problem, costs)[1].cost == cost * 3000


def test_a_set_stop_raises():
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        lower_bounds.solve(*chain_with_a_costly_minimum(3000, 7), stop)


@pytest.mark.parametrize(("asked", "ran"), [("auto", "hungarian"), ("flow", "flow")])
def test_the_answer_names_the_algorithm_that_ran(asked, ran):
    pairs = [(worker, task) for worker in range(71) for task in range(71)]
    problem = make_problem(71, 71, pairs, low=[1] + [0] * 141)
    outcome = solve_checked(problem, objective_of(make_costs([w * t for w, t in pairs])), Stop(), algorithm=asked)
    assert (outcome.algorithm, outcome.verdict.cost) == (ran, sum(k * (70 - k) for k in range(71)))
