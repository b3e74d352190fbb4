"""Judges a search's solution: its plan against all the rules, and each tree that its problem calls for."""

from solvers.checker.plans import cost_of, counts_of, is_well_formed, violations_of
from solvers.checker.search.plans import account_of, balance_of
from solvers.checker.search.trees import fault_in
from solvers.checker.verdict import Verdict
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Number, negated
from solvers.model.goals import Goal
from solvers.model.programme import Question, programme_of
from solvers.model.solution import Plan, Solution
from solvers.model.trees import Tree, Trees

_NO_PLAN = 1
"""Where every plan costs nothing, to show that none costs less than this is to show that there is none."""


def check_search(goal: Goal, solution: Solution, stop: Stop) -> Verdict:
    """The problem is in list form, and is no pool. A bound is given only if its tree holds."""
    judge = _Judge(goal, solution.trees or Trees(), stop)
    if solution.is_infeasible:
        holds = judge.holds("infeasible", judge.trees.infeasible, goal.any_plan(), _NO_PLAN)
        return Verdict([], infeasible_bound=-1 if holds else None, faults=judge.faults)
    return judge.of_plan(solution.plan) if is_well_formed(goal.problem, solution.plan) else Verdict([])


class _Judge:
    def __init__(self, goal: Goal, trees: Trees, stop: Stop) -> None:
        self._goal, self.trees, self._stop = goal, trees, stop
        self.faults: dict[str, str] = {}

    def of_plan(self, plan: Plan) -> Verdict:
        problem, objective = self._goal.problem, self._goal.objective
        size, counts, side = big_integers.total(plan.uses), counts_of(problem, plan), account_of(problem, plan)
        violations = violations_of(problem, plan, counts, size) + side.violations
        size_bound = self._size_bound() if problem.size == "most" else None
        worst = balance_of(self._goal, plan, counts)
        worst_bound = None if worst is None else self._balance_bound(size)
        cost = 0 if objective is None else EXACT.add(cost_of(problem, objective, plan, counts)[0], side.cost)
        cost_bound = None if objective is None else self._cost_bound(size, worst)
        return Verdict(
            violations,
            size,
            counts,
            size_bound,
            size_proved=problem.size != "most" or size_bound == size,
            cost=cost,
            cost_bound=cost_bound,
            cost_proved=objective is None or cost_bound == cost,
            worst=worst,
            worst_bound=worst_bound,
            worst_proved=worst_bound == worst,
            side_totals=side.totals,
            paid=side.paid,
            faults=self.faults,
        )

    def holds(self, kind: str, tree: Tree | None, question: Question, target: Number) -> bool:
        if tree is None:
            return False
        if fault := fault_in(programme_of(self._goal.problem, question), tree, target, self._stop):
            self.faults[kind] = fault
        return not fault

    def _size_bound(self) -> Number | None:
        tree = self.trees.size
        return negated(tree.bound) if tree and self.holds("size", tree, self._goal.largest(), tree.bound) else None

    def _balance_bound(self, size: int) -> Number | None:
        goal, tree = self._goal, self.trees.balance
        if tree is None:
            return None
        if goal.even is not None:
            return tree.bound if self.holds("balance", tree, goal.most_even(size), tree.bound) else None
        return tree.bound if self.holds("balance", tree, goal.better_than(size, tree.bound), _NO_PLAN) else None

    def _cost_bound(self, size: int, balance: Number | None) -> Number | None:
        goal, tree = self._goal, self.trees.objective
        if tree is None:
            return None
        if tree.per_square < 0 or (tree.per_square and goal.even is None):
            self.faults["objective"] = "its per_square is negative, or the instance does not ask for even"
            return None
        target = EXACT.fma(tree.per_square, balance or 0, tree.bound)
        return (
            tree.bound if self.holds("objective", tree, goal.cheapest(size, balance, tree.per_square), target) else None
        )
