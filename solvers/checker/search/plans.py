"""What a plan does to the side rules, and what its balance is. This reads the problem itself, not its programme."""

from typing import NamedTuple

import numpy as np

from solvers.checker.plans import MOST_VIOLATIONS, Violation
from solvers.kernels.arrays import Values
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Number, join
from solvers.model.goals import Goal
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.programme import members_of
from solvers.model.rules import SideRules, Sums
from solvers.model.solution import Plan


class SideAccount(NamedTuple):
    totals: Values  # by side rule, in its steps
    violations: list[Violation]
    paid: dict[int, Number]  # soft side rule -> its penalty, where that is not 0
    cost: Number  # the penalties and the use costs


def account_of(problem: Problem, plan: Plan) -> SideAccount:
    side, values = problem.side or SideRules(), _values_of(problem, plan)
    totals = _totals_of(side.sums, values)
    violations: list[Violation] = []
    paid: dict[int, Number] = {}
    is_below, is_above = (totals < side.low) & (side.low != -UNLIMITED), (totals > side.high) & (side.high != UNLIMITED)
    for rule in (is_below | is_above).nonzero()[0].tolist():
        found, low, high = int(totals[rule]), int(side.low[rule]), int(side.high[rule])
        if rule in side.penalties:
            outside = join(low - found if is_below[rule] else found - high, int(side.sums.exponent[rule]))
            paid[rule] = EXACT.multiply(outside, side.penalties[rule])
        elif len(violations) < MOST_VIOLATIONS:
            violations.append(Violation("side", rule, found, low, high))
    cost: Number = 0
    for amount in (*paid.values(), *(own for at, own in side.use_costs.items() if values[problem.pairs + at])):
        cost = EXACT.add(cost, amount)
    return SideAccount(totals, violations, paid, cost)


def balance_of(goal: Goal, plan: Plan, counts: Values) -> Number | None:
    """The sum of squares, the greatest fair sum or the worst pair's value. None where there is no such thing."""
    problem = goal.problem
    if goal.even is not None:
        own = counts[members_of(problem, goal.even)]
        return big_integers.dot(own, own)
    if goal.bottleneck is not None and len(plan.used):
        return join(
            int(goal.bottleneck.values(problem, plan.used, goal.bottleneck.finest).max()), goal.balance_exponent
        )
    if problem.side is not None and problem.side.fair is not None and len(problem.side.fair.exponent):
        return join(int(_totals_of(problem.side.fair, _values_of(problem, plan)).max()), goal.balance_exponent)
    return None


def _values_of(problem: Problem, plan: Plan) -> Values:
    """Of the pairs, and then the indicators."""
    sets, uses = (problem.side or SideRules()).indicators, np.zeros(problem.pairs, np.int64)
    uses[plan.used] = plan.uses
    used_before = np.concatenate(([0], np.cumsum(uses[sets.pair] > 0)))
    return np.concatenate((uses, np.diff(used_before[sets.first]) > 0))


def _totals_of(sums: Sums, values: Values) -> Values:
    counted = values[sums.variable]
    weights = big_integers.holding(sums.weight, big_integers.dot(abs(sums.weight), counted + 1))
    return np.diff(np.concatenate((np.zeros(1, np.int64), np.cumsum(weights * counted)))[sums.first])
