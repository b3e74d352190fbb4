import pytest

from solvers.checker.search.verdict import check_search
from solvers.kernels.stopping import Stop
from solvers.search import branch_and_price
from solvers.search.limits import Limits
from tests.solvers.search.problems import NUMBERS, best_by_enumeration, random_goal


def assert_best_and_proved(seed, numbers):
    goal, written = random_goal(seed, numbers)
    solution = branch_and_price.solve(goal, Limits(), Stop())
    verdict = check_search(goal, solution, Stop())
    assert verdict.exact, (seed, dict(verdict.faults))
    found = verdict.size * (goal.problem.size != "any"), verdict.worst or 0, verdict.cost
    assert (None if solution.is_infeasible else found) == best_by_enumeration(goal, written), seed


@pytest.mark.parametrize("numbers", NUMBERS)
def test_the_search_proves_the_best_plan_or_that_there_is_none(numbers):
    for seed in range(60):
        assert_best_and_proved(seed, numbers)


def test_a_soft_rule_may_be_broken_by_more_units_than_64_bits_hold():
    assert_best_and_proved(297, "wide")
