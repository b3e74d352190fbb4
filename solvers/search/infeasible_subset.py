"""A small set of rules that cannot all hold, by a deletion filter that tries many at once (Chinneck, 2008, ch. 6).

The set is irreducible unless the budget runs out first. The proof that is returned uses only its rules.
"""

import math

import numpy as np

from solvers.kernels.arrays import NO_INDICES, Flags, Indices
from solvers.model.goals import Goal
from solvers.model.programme import programme_of
from solvers.model.trees import Priced, RuleNumbers, Tree
from solvers.search.arrays import sums_by_row, where
from solvers.search.limits import Effort, NoPlanYetError
from solvers.search.minimising import Aim, minimise
from solvers.search.model import Model

_BUDGET = 1.5
_LEAST_PER_TRIAL, _TIMES_THE_FIRST = 0.03, 2


def smallest_proof(goal: Goal, effort: Effort) -> Tree:
    """For a problem that is known to have no plan."""
    before, search = effort.work, _Filter(goal, effort)
    if not search.holds_without(NO_INDICES, math.inf):
        raise NoPlanYetError
    search.run(max(_LEAST_PER_TRIAL, _TIMES_THE_FIRST * (effort.work - before)))
    assert search.tree is not None
    return search.tree._replace(bound=0)


class _Filter:
    def __init__(self, goal: Goal, effort: Effort) -> None:
        self._problem, self._effort = goal.problem, effort
        self._programme, numbers = programme_of(goal.problem, goal.any_plan()), RuleNumbers.of(goal.problem)
        self._is_definition = np.zeros(numbers.end, np.bool_)  # of an indicator: no rule of the user's
        self._is_definition[numbers.at_least_one : numbers.fair] = True
        self._enabled: Flags = ~self._is_definition
        self.tree: Tree | None = None

    def run(self, per_trial: float) -> None:
        """The priced rules go first. What they leave says which of the kept ones are likely to matter."""
        assert self.tree is not None
        end, priced = self._effort.work + _BUDGET, self.tree.priced[self.tree.priced < len(self._enabled)]
        weight = np.zeros(len(self.tree.priced))
        for step in self.tree.steps:
            if isinstance(step, Priced):
                weight[: len(step.prices)] += abs(step.prices).astype(np.float64)
        weight = weight[: len(priced)]
        self._filter(
            [priced[weight == 0], priced[weight > 0][weight[weight > 0].argsort(kind="stable")]], per_trial, end
        )

        rows, is_touched = self._programme.rows, np.zeros(len(self._programme.cost), np.bool_)
        is_touched[rows.take(priced[self._enabled[priced]]).variable] = True
        rest = self._enabled.copy()
        rest[priced] = False
        touches = sums_by_row(rows.first, is_touched[rows.variable].astype(np.int64))
        self._filter(
            [self._by_place(where(rest & (touches == least))) for least in (0, 1)]
            + [self._by_place(where(rest & (touches > 1)))],
            per_trial,
            end,
        )

    def holds_without(self, rules: Indices, budget: float) -> bool:
        """If there is still no plan, these rules are left out for good."""
        enabled = self._enabled.copy()
        enabled[rules] = False
        model = Model(self._problem, self._programme, enabled | self._is_definition)
        result = minimise(model, self._effort, Aim(work=budget))
        if result.plan is not None or not result.is_finished or result.tree is None:
            return False
        self.tree, is_used = result.tree, np.zeros(len(enabled) + len(result.tree.sums), np.bool_)
        is_used[np.concatenate([self.tree.priced, *(schedule.rules for schedule in self.tree.schedules)])] = True
        self._enabled = enabled & is_used[: len(enabled)]
        return True

    def _filter(self, chunks: list[Indices], per_trial: float, end: float) -> None:
        pending = chunks[::-1]
        while pending and self._effort.work < end and self._effort.seconds_left > 0:
            rules = pending.pop()
            rules = rules[self._enabled[rules]]
            if len(rules) and not self.holds_without(rules, per_trial) and len(rules) > 1:
                pending += np.array_split(rules, 2)[::-1]

    def _by_place(self, rules: Indices) -> Indices:
        """One worker's rules together."""
        rows = self._programme.rows
        first = np.append(rows.variable, 0)[rows.first[rules]]
        return rules[first.argsort(kind="stable")]
