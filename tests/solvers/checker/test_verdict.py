"""A sound solution, broken in one way for each condition that the checker has."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from solvers.checker.thresholds import check_bottleneck
from solvers.checker.verdict import check
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT, UNLIMITED
from solvers.model.solution import EMPTY_PLAN, OddSets, Plan, Prices, Solution
from tests.solvers.support import make_costs, make_matrix, make_problem, objective_of

PAIRS = [(0, 0), (0, 2), (1, 0), (1, 1), (1, 2)]
OBJECTIVE = objective_of(make_costs([4, 7, 3, 5, 6]))


def plan(*used, uses=None):
    return Plan(np.array(used, np.int32), np.array(uses or [1] * len(used), np.int64))


def prices(*rule, **others):
    return Prices(np.array(rule, np.int64), **others)


def workshop(**changes):
    return make_problem(2, 3, PAIRS, **{"high": [1, 2, 1, 1, 1]} | changes)


SOUND = Solution(plan(0, 3, 4), prices(0, 0, 1, 1, 1), prices(0, -1, -3, -1, 0, per_pair=7))


def judged(problem=None, objective=OBJECTIVE, **changes):
    return check(problem or workshop(), objective, SOUND._replace(**changes), Stop())


def test_the_sound_solution_is_proved():
    verdict = judged()
    assert verdict.proved
    assert (verdict.size, verdict.size_bound, verdict.cost, verdict.cost_bound, verdict.gap) == (3, 3, 15, 15, 0)


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"high": [1, 1, 1, 1, 1]}, ("rule", 1, 2, 0, 1)),
        ({"low": [2, 0, 0, 0, 0], "high": [2, 2, 1, 1, 1]}, ("rule", 0, 1, 2, 2)),
        ({"high": [1, 2, 1, 0, 1]}, ("rule", 3, 1, 0, 0)),
        ({"groups": [[3, 4]], "high": [1, 2, 1, 1, 1, 1]}, ("rule", 5, 2, 0, 1)),
        ({"pinned": [1]}, ("pair", 1, 0, 1, 1)),
        ({"size": 2}, ("size", 0, 3, 2, 2)),
    ],
)
def test_a_broken_rule_is_named(changes, broken):
    verdict = judged(workshop(**changes))
    assert verdict.violations == [broken] and not verdict.proved


def test_a_pair_cannot_be_used_more_often_than_its_most():
    verdict = judged(workshop(high=[9] * 5), plan=plan(0, uses=[2]))
    assert verdict.violations == [("pair", 0, 2, 0, 1)]


@pytest.mark.parametrize("broken", [plan(0, 3, 5), plan(-1, 3, 4), plan(3, 3, 4), plan(4, 3, 0), plan(0, uses=[0])])
def test_a_malformed_plan_is_not_proved(broken):
    assert not judged(plan=broken).proved


def test_a_hole_in_a_matrix_is_no_pair():
    problem, _ = make_matrix([[ABSENT, 1]], size=1)
    assert check(problem, None, Solution(plan(1)), Stop()).proved
    assert not check(problem, None, Solution(plan(0)), Stop()).proved


@pytest.mark.parametrize(
    "changes",
    [
        {"plan": plan(3, 4)},
        {"plan": plan(1, 2, 3), "objective_proof": prices(0, 0, 0, 0, 0)},
        {"size_proof": None},
        {"size_proof": prices(0, 0, 1, 1, 0)},
        {"size_proof": prices(0, 0, 0, 0, 0, per_pair=1)},
        {"size_proof": prices(1, 1, 1)},
        {"objective_proof": None},
        {"objective_proof": prices(0, -1, -3, -1, 0, per_pair=8)},
        {"objective_proof": prices(0, -1, -3, -1, 1, per_pair=7, exponent=1)},
        {"objective_proof": prices(0, -(2**62), -3, -1, 0, per_pair=7)},
    ],
)
def test_a_worse_plan_or_a_weaker_proof_is_not_proved(changes):
    verdict = judged(**changes)
    assert not verdict.violations and not verdict.proved


def test_a_price_on_an_unlimited_side_bounds_nothing():
    assert judged(workshop(high=[1, UNLIMITED, 1, 1, 1])).cost_bound is None


def test_there_is_no_size_rule_when_any_size_will_do():
    assert judged(workshop(size="any")).cost_bound is None


def test_the_smallest_error_in_a_price_counts_when_the_numbers_are_exact():
    scale = 10**30
    rule = np.array([0, -scale, -3 * scale, -scale, 0], object)
    assert judged(objective_proof=Prices(rule, 7 * scale, exponent=-30)).proved
    verdict = judged(objective_proof=Prices(rule, 7 * scale + 1, exponent=-30))
    assert verdict.gap == Decimal("2e-30") and not verdict.proved


def test_a_pair_that_gains_less_than_a_double_can_show_is_noticed():
    costs = Decimals.of([1, Decimal("0.99999999999999999999999999")], Stop())
    solution = Solution(plan(0), prices(1, 0, 0), prices(0, 0, 0, per_pair=1))
    assert check(make_problem(1, 2, [(0, 0), (0, 1)]), Objective(costs), solution, Stop()).gap == Decimal("1e-26")


def test_load_costs_count_in_the_cost_and_in_the_bound():
    verdict = judged(objective=objective_of(make_costs([4, 7, 3, 5, 6], loads=[[], [0, 2]])))
    assert (verdict.cost, verdict.cost_bound, verdict.proved) == (17, 16, False)


def test_an_infeasibility_proof_needs_a_negative_bound():
    claim = Solution(EMPTY_PLAN, infeasible_proof=prices(1, 1, -1, -1, -1))
    assert check(workshop(low=[0, 0, 1, 1, 1], high=[1] * 5), None, claim, Stop()).proved
    assert not check(workshop(low=[0, 0, 1, 1, 1]), None, claim, Stop()).proved


def test_a_size_bound_counts_every_pair_that_the_prices_leave_uncovered():
    rng = np.random.default_rng(0)
    for rule in rng.integers(0, 3, (200, 5)).tolist():
        uncovered = sum(max(0, 1 - rule[worker] - rule[2 + task]) for worker, task in PAIRS)
        assert judged(size_proof=prices(*rule)).size_bound == sum(rule) + rule[1] + uncovered


def triangle_proof(set_of_node, parent, price):
    sets = OddSets(np.array(set_of_node, np.int32), np.array(parent, np.int32), np.array(price, np.int64))
    triangle = make_problem(3, 0, [(0, 1), (0, 2), (1, 2)], pool=True)
    return check(triangle, None, Solution(plan(0), prices(0, 0, 0, odd_sets=sets)), Stop())


def test_an_odd_set_counts_the_pairs_inside_it_and_inside_its_subsets():
    assert triangle_proof([0, 0, 0], [-1], [1]).proved
    assert triangle_proof([0, 0, 1], [1, -1], [0, 1]).proved
    assert not triangle_proof([0, 0, -1], [-1], [1]).proved
    assert not triangle_proof([0, 0, 0], [-1], [-1]).proved


@pytest.mark.parametrize(("set_of_node", "parent"), [([0, 0, 0], [0]), ([0, 0, 1], [-1]), ([0, 0], [-1])])
def test_odd_sets_that_do_not_nest_bound_nothing(set_of_node, parent):
    assert triangle_proof(set_of_node, parent, [1]).size_bound is None


def test_a_bottleneck_needs_its_own_proof():
    def bottleneck(solution, problem=None):
        return check_bottleneck(problem or workshop(), OBJECTIVE, solution, Stop())

    proof = prices(0, 0, 1, 1, 0, per_pair=-1)
    assert bottleneck(SOUND._replace(bottleneck_proof=proof)).proved
    assert not bottleneck(SOUND).proved
    assert not bottleneck(SOUND._replace(plan=plan(1, 2, 3), bottleneck_proof=proof)).worst_proved
    assert bottleneck(SOUND, replace(workshop(), pinned=np.array([4], np.int32))).worst_proved
