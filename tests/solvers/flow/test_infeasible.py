import numpy as np
import pytest

from solvers.model.problem import UNLIMITED
from tests.solvers.flow.instances import mixed_instance, proved
from tests.solvers.support import make_problem


def subset_of(problem):
    """The rules that demand, the rules that limit, and the price of the size."""
    proof = proved(problem)[0].infeasible_proof
    return np.flatnonzero(proof.rule == -1).tolist(), np.flatnonzero(proof.rule == 1).tolist(), proof.per_pair


def test_prices_are_signs_on_rules_that_can_demand_or_limit():
    for seed in range(500):
        problem, costs = mixed_instance(seed)
        if proof := proved(problem, costs)[0].infeasible_proof:
            assert set(proof.rule.tolist()) <= {-1, 0, 1}
            assert (problem.low[proof.rule < 0] > 0).all()
            assert (problem.high[proof.rule > 0] < 10**11).all()
            assert proof.per_pair == 0 or isinstance(problem.size, int)


@pytest.mark.parametrize("size", ["most", 0, 99])
def test_three_courses_need_more_than_their_two_professors_can_take(size):
    pairs = [(0, 0), (0, 1), (0, 3), (1, 1), (1, 2), (2, 3)]
    problem = make_problem(
        3, 4, pairs, low=[0, 0, 0, 1, 2, 1, 1], high=[2, 1, 5, 1, 2, 1, 1], most=[1, 2, 1, 2, 1, 1], size=size
    )
    assert subset_of(problem) == ([3, 4, 5], [0, 1], 0)


def test_a_small_set_is_found_inside_a_general_shortage():
    rng = np.random.default_rng(0)
    workers, tasks = 900, 1000
    pairs = {(int(worker), task) for task in range(1, tasks) for worker in rng.choice(workers, 8)} | {(5, 0), (7, 0)}
    need = [3] + [1] * (tasks - 1)
    problem = make_problem(workers, tasks, sorted(pairs), low=[0] * workers + need, high=[1] * workers + need)
    assert subset_of(problem) == ([workers], [5, 7], 0)


def test_a_worker_is_named_when_that_is_the_smaller_side():
    pairs = [(worker, task) for worker in range(20) for task in range(30)]
    low = [0] * 20 + [1] + [1] * 30
    assert subset_of(make_problem(21, 30, pairs, low=low)) == ([20], [], 0)


def test_rules_are_named_rather_than_pairs_when_both_are_true():
    assert subset_of(make_problem(2, 1, [(0, 0), (1, 0)], low=[0, 0, 5], high=[2, 2, 5])) == ([2], [0, 1], 0)


def test_pairs_are_named_when_the_rules_are_not_enough():
    assert subset_of(make_problem(2, 1, [(0, 0), (1, 0)], low=[0, 0, 3], high=[2, UNLIMITED, 3])) == ([2], [], 0)


def test_two_pins_in_one_slot():
    problem = make_problem(1, 2, [(0, 0), (0, 1)], high=[2, 1, 1, 1], pinned=[0, 1], groups=[[0, 1]])
    assert subset_of(problem) == ([], [3], 0)


def test_a_quota_below_the_minimums_inside_it():
    problem = make_problem(2, 2, [(0, 0), (1, 1)], low=[0, 0, 1, 1, 0], groups=[[0, 1]])
    assert subset_of(problem) == ([2, 3], [4], 0)


def test_an_empty_quota_with_a_minimum():
    assert subset_of(make_problem(1, 1, [(0, 0)], low=[0, 0, 1], groups=[[]])) == ([2], [], 0)


@pytest.mark.parametrize("size", [2, 10**30])
def test_a_size_above_the_largest(size):
    assert subset_of(make_problem(1, 2, [(0, 0), (0, 1)], size=size)) == ([], [0], -1)


def test_a_size_below_the_minimums():
    assert subset_of(make_problem(2, 2, [(0, 0), (1, 1)], low=[1, 1, 0, 0], size=1)) == ([0, 1], [], 1)
