"""The best worst value, for `fair` and `bottleneck`: a search over thresholds, each of which asks for any plan.

Thresholds near the best are the hard ones. So each question has a budget, and the budgets grow once the others have
been answered.
"""

import numpy as np

from solvers.kernels.arrays import Values
from solvers.model import big_integers
from solvers.model.decimals import Number, join
from solvers.model.goals import Goal
from solvers.model.programme import programme_of
from solvers.model.rows import limits_of
from solvers.model.trees import Tree
from solvers.search.arrays import sums_by_row
from solvers.search.grafting import Graft, grafted
from solvers.search.limits import Effort
from solvers.search.minimising import Aim, Result, minimise
from solvers.search.model import Model

_FIRST_BUDGET, _BUDGET_GROWTH = 0.05, 4


def best_worst(goal: Goal, size: int, uses: Values, effort: Effort) -> tuple[Values, Number | None, Tree | None]:
    """From any plan of that size: a better one, its worst value, and the proof of a bound on that."""
    worst = _worst(goal, uses)
    if worst is None:
        return uses, None, None
    search, budget = _Thresholds(goal, size, uses, worst, effort), _FIRST_BUDGET
    search.ask(search.proved + 1, budget)
    while search.proved < search.worst and effort.seconds_left > 0:
        search.close_in(budget)
        budget *= _BUDGET_GROWTH
    return search.uses, join(search.worst, goal.balance_exponent), search.tree


class _Thresholds:
    """All are in steps of the balance."""

    def __init__(self, goal: Goal, size: int, uses: Values, worst: int, effort: Effort) -> None:
        self._goal, self._size, self._effort = goal, size, effort
        self.uses, self.worst, self._reserve = uses, worst, effort.reserve
        self.proved = _least_possible(goal) - 1  # no plan is better than this
        self.tree: Tree | None = None

    def close_in(self, budget: float) -> None:
        """Bisects above the highest open question, and below the lowest. After a no, the plan itself is tried."""
        open_ones: list[int] = []
        was_refuted = False
        while self.proved < self.worst and self._effort.seconds_left > 0:
            open_ones = [each for each in open_ones if self.proved < each <= self.worst]
            above, below = max(open_ones, default=self.proved), min(open_ones, default=self.proved)
            is_fine = len(open_ones) > 4
            if above < self.worst:
                threshold = self.worst if was_refuted or is_fine else (above + self.worst + 1) // 2
            elif self.proved + 1 < below and not is_fine:
                threshold = (self.proved + below) // 2
            else:
                return
            was_refuted = (answer := self.ask(threshold, budget)) is False
            open_ones += [threshold] * (answer is None)

    def ask(self, threshold: int, budget: float) -> bool | None:
        """Whether some plan is better than the threshold. None if the budget does not tell."""
        problem, bound = self._goal.problem, join(threshold, self._goal.balance_exponent)
        model = Model(problem, programme_of(problem, self._goal.better_than(self._size, bound)))
        aim = Aim(hint=self.uses, work=budget)
        result = (
            minimise(model, self._effort, aim)
            if self._goal.bottleneck is not None
            else _fairly(model, self._effort, aim)
        )
        if result.plan is not None:
            self.uses = result.plan.values[: problem.pairs].astype(np.int64)
            self.worst = _worst(self._goal, self.uses) or 0
            return True
        if result.is_finished and result.tree is not None:
            self.proved, self.tree = threshold, result.tree._replace(bound=bound)
            self._effort.reserve = self._reserve + result.seconds_to_check
            return False
        return None


def _fairly(model: Model, effort: Effort, aim: Aim) -> Result:
    """Any plan, with the fair sums together as a guide. They cannot add up to more than their limits do.

    A tree for those costs holds for costs of 0 too, once the price of each fair sum that is not kept is 1 lower.
    """
    rules = np.arange(model.numbers.fair, model.numbers.size, dtype=np.int32)
    sums = model.rows.take(rules)
    cost = np.zeros(len(model.lower), sums.weight.dtype)
    np.add.at(cost, sums.variable, sums.weight)
    ceiling = big_integers.total(np.minimum(sums.high, model.most[rules]))
    result = minimise(model.with_costs(cost, 1), effort, aim._replace(ceiling=ceiling))
    if result.plan is not None or result.tree is None or not result.is_finished:
        return result
    kept = {rule for schedule in result.tree.schedules for rule in schedule.rules.tolist()}
    added = {rule: -1 for rule in rules[model.binds[rules]].tolist() if rule not in kept}
    return result._replace(tree=grafted(model.programme, result.tree.schedules, [], [Graft(result.tree, 0, added)]))


def _worst(goal: Goal, uses: Values) -> int | None:
    values = _pair_values(goal)[uses > 0] if goal.bottleneck is not None else _fair_totals(goal, uses, uses)
    return int(values.max()) if len(values) else None


def _least_possible(goal: Goal) -> int:
    if goal.bottleneck is not None:
        return int(_pair_values(goal).min())
    limits = limits_of(goal.problem)
    return int(_fair_totals(goal, np.zeros_like(limits), limits).max())


def _pair_values(goal: Goal) -> Values:
    assert goal.bottleneck is not None
    return goal.bottleneck.values(goal.problem, np.arange(goal.problem.pairs, dtype=np.int32), goal.balance_exponent)


def _fair_totals(goal: Goal, if_positive: Values, if_negative: Values) -> Values:
    assert goal.problem.side is not None and goal.problem.side.fair is not None
    sums = goal.problem.side.fair
    uses = np.where(sums.weight > 0, if_positive[sums.variable], if_negative[sums.variable])
    return sums_by_row(sums.first, sums.weight.astype(object) * uses)
