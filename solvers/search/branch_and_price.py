"""Solves a problem with any rules, one goal after another: the size, the balance, and then the objective.

Each is an integer programme, which is solved by branch and bound over a Dantzig-Wolfe decomposition (Barnhart et al.,
1998). The plan of one goal is where the next starts. A goal that is not settled leaves time for those after it.
"""

import time

import numpy as np

from solvers.checker.search.verdict import check_search
from solvers.kernels.arrays import Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import Number, join, scaled
from solvers.model.goals import Goal
from solvers.model.pairs import workers_of
from solvers.model.problem import Problem
from solvers.model.programme import Question, members_of, programme_of
from solvers.model.rows import limits_of
from solvers.model.solution import EMPTY_PLAN, Plan, Solution
from solvers.model.trees import Priced, Tree, Trees
from solvers.search import pool
from solvers.search.arrays import where
from solvers.search.decomposition import ARC_BUDGET
from solvers.search.infeasible_subset import smallest_proof
from solvers.search.limits import Effort, Limits, NoPlanYetError
from solvers.search.minimising import Aim, Result
from solvers.search.model import Model
from solvers.search.samples import sample_goal, sample_root
from solvers.search.thresholds import best_worst
from solvers.search.tiers import minimise_by_tiers

_SHARE_OF_A_GOAL = 0.5
"""Once it has a plan, a goal that is not the last may take this share of the time that is left."""

_SPARE_SECONDS, _SPARE_SHARE = 0.03, 0.03
"""Kept back for writing the answer."""

_SQUARE_PRICE_GROWTH = 4
_BYTES_PER_ENTRY, _BYTES_PER_ARC, _ARCS_PER_ENTRY, _LEAST_BYTES = 300, 90, 400, 8 << 20


class _NoPlanError(Exception):
    """The rules cannot all hold."""


def solve(goal: Goal, limits: Limits, stop: Stop) -> Solution:
    """The problem is in list form. Raises `NoPlanYetError`."""
    effort = Effort(stop, time.monotonic() + limits.seconds * (1 - _SPARE_SHARE) - _SPARE_SECONDS)
    stages = _Stages(goal, effort, limits.max_gap)
    try:
        trees = stages.run()
    except _NoPlanError:
        return Solution(EMPTY_PLAN, trees=Trees(infeasible=smallest_proof(goal, effort)))
    assert stages.uses is not None
    used = where(stages.uses > 0)
    return Solution(Plan(used, stages.uses[used].astype(np.int64)), trees=trees)


def memory_for(problem: Problem) -> int:
    entries = 3 * problem.pairs + len(problem.groups.pair) + problem.rules
    if problem.side is not None:
        entries += len(problem.side.sums.variable) + 4 * len(problem.side.indicators.pair)
    return _LEAST_BYTES + entries * _BYTES_PER_ENTRY + min(ARC_BUDGET, entries * _ARCS_PER_ENTRY) * _BYTES_PER_ARC


def warm_up() -> None:
    goal = sample_goal()
    check_search(goal, solve(goal, Limits(), Stop()), Stop())
    pool.warm_up(sample_root(goal))


class _Stages:
    def __init__(self, goal: Goal, effort: Effort, max_gap: float) -> None:
        self._goal, self._problem, self._effort, self._max_gap = goal, goal.problem, effort, max_gap
        self.uses: Values | None = None  # of the best plan so far

    def run(self) -> Trees:
        goal, size = self._goal, self._problem.size
        size_tree = balance_tree = objective_tree = balance = None
        if size == "most":
            size, size_tree = _implied_size(self._problem) or self._largest()
        count = size if isinstance(size, int) else 0
        if goal.even is not None:
            result = self._minimise(goal.most_even(count), is_last=goal.objective is None)
            balance_tree = result.tree
        elif goal.has_balance:
            if self.uses is None:
                self._minimise(Question(count), is_last=True)
            assert self.uses is not None
            with self._effort.share(1.0 if goal.objective is None else _SHARE_OF_A_GOAL):
                self.uses, balance, balance_tree = best_worst(goal, count, self.uses, self._effort)
        if goal.objective is not None and goal.even is not None:
            objective_tree = self._cheapest_of_the_even(count)
        elif goal.objective is not None:
            objective_tree = self._minimise(goal.cheapest(count, balance), True, self._max_gap).tree
        elif self.uses is None:
            self._minimise(Question(None if size == "any" else count), is_last=True)
        return Trees(size_tree, balance_tree, objective_tree)

    def _largest(self) -> tuple[int, Tree | None]:
        is_last = self._goal.objective is None and not self._goal.has_balance
        result = self._minimise(self._goal.largest(), is_last, self._max_gap if is_last else 0.0)
        assert self.uses is not None
        return big_integers.total(self.uses), result.tree

    def _minimise(self, question: Question, is_last: bool, max_gap: float = 0.0, offset: Number = 0) -> Result:
        model = Model(self._problem, programme_of(self._problem, question))
        share = 1.0 if is_last else _SHARE_OF_A_GOAL
        result = minimise_by_tiers(
            model, self._effort, Aim(self.uses, max_gap, scaled(offset, model.programme.exponent), share=share)
        )
        self._effort.reserve += result.seconds_to_check
        if result.plan is None:
            raise _NoPlanError if result.is_finished else NoPlanYetError
        self.uses = result.plan.values[: self._problem.pairs].astype(np.int64)
        return result

    def _cheapest_of_the_even(self, size: int) -> Tree | None:
        """The price of a square rises until the cheapest plan at that price is as even as the best."""
        even, squares = self.uses, self._squares()
        plain = programme_of(self._problem, self._goal.cheapest(size, None))
        price = big_integers.magnitude(plain.cost) or plain.unit
        while True:
            per_square = join(price, plain.exponent)
            question = self._goal.cheapest(size, None, per_square)
            result = self._minimise(question, True, self._max_gap, join(price * squares, plain.exponent))
            is_even = self._squares() <= squares
            self.uses = self.uses if is_even else even
            if is_even or self._effort.seconds_left < 0:
                break
            price *= _SQUARE_PRICE_GROWTH
        if result.tree is None:
            return None
        bound = join(scaled(result.tree.bound, plain.exponent) - price * self._squares(), plain.exponent)
        return result.tree._replace(bound=bound, per_square=per_square)

    def _squares(self) -> int:
        assert self.uses is not None and self._goal.even is not None
        counts = _by_member(self._problem, self.uses)[members_of(self._problem, self._goal.even)]
        return big_integers.dot(counts, counts)


def _by_member(problem: Problem, by_pair: Values) -> Values:
    totals = np.zeros(problem.members, np.int64)
    np.add.at(totals, workers_of(problem), by_pair)
    np.add.at(totals, problem.task + problem.workers, by_pair)
    return totals


def _implied_size(problem: Problem) -> tuple[int, Tree] | None:
    """Where each member of a side must have all that it can, every plan has the same size."""
    most = np.minimum(problem.high[: problem.members], reach := _by_member(problem, limits_of(problem)))
    for side in (members_of(problem, "tasks"), members_of(problem, "workers")):
        if (problem.low[side] >= most[side]).all():
            rules = np.array(side, np.int32)[most[side] < reach[side]]
            size, ones = big_integers.total(most[side]), np.ones(len(rules), np.int64)
            return size, Tree([], rules, ones - 1, [], [Priced("bound", -ones)], -size)
    return None
