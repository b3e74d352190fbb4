"""What comes between the size and the objective, and the questions that a search's proofs answer."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Flags
from solvers.model.decimals import Number, negated, scaled
from solvers.model.objective import Objective
from solvers.model.problem import Problem
from solvers.model.programme import Question, Side


class Goal(NamedTuple):
    """A problem has at most one *balance*: `even`, `bottleneck`, or the fair sums among its side rules."""

    problem: Problem
    objective: Objective | None
    even: Side | None = None
    bottleneck: Objective | None = None  # the values whose worst is minimised

    @property
    def has_balance(self) -> bool:
        is_fair = self.problem.side is not None and self.problem.side.fair is not None
        return is_fair or self.even is not None or self.bottleneck is not None

    def any_plan(self) -> Question:
        return Question(self.problem.size if isinstance(self.problem.size, int) else None)

    def largest(self) -> Question:
        return Question(per_pair=-1)

    def most_even(self, size: int) -> Question:
        return Question(size, even=self.even, per_square=1)

    def better_than(self, size: int, worst: Number) -> Question:
        """For `fair` and `bottleneck`."""
        return self._within(Question(size), -scaled(negated(worst), self.balance_exponent) - 1)

    def cheapest(self, size: int, balance: Number | None, per_square: Number = 0) -> Question:
        question = Question(None if self.problem.size == "any" else size, objective=self.objective)
        if self.even is not None:
            return question._replace(even=self.even, per_square=per_square)
        return question if balance is None else self._within(question, scaled(balance, self.balance_exponent))

    @property
    def balance_exponent(self) -> int:
        fair = self.problem.side and self.problem.side.fair
        if self.bottleneck is not None:
            return self.bottleneck.finest
        return int(fair.exponent[0]) if fair and len(fair.exponent) else 0

    def _within(self, question: Question, limit: int) -> Question:
        if self.bottleneck is None:
            return question._replace(fair_limit=limit)
        pairs = np.arange(self.problem.pairs, dtype=np.int32)
        banned: Flags = self.bottleneck.values(self.problem, pairs, self.bottleneck.finest) > limit
        return question._replace(banned=banned)
