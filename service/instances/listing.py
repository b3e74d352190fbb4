"""A problem while it has only its pairs and its members' ranges, and how pairs are taken out of it."""

from typing import NamedTuple

import numpy as np

from service.runtime.budget import Budget
from solvers.kernels.arrays import Indices, Values
from solvers.model import pairs
from solvers.model.decimals import Decimals
from solvers.model.problem import ABSENT, Problem

BYTES_PER_LISTED_CELL = 30


class Listing(NamedTuple):
    """The columns are by pair, as in `Allowed`."""

    problem: Problem
    costs: Decimals | None
    ranks: Values | None
    hours: Decimals | None

    def without(self, excluded: list[Indices], budget: Budget) -> "Listing":
        """A matrix stays one, with holes, unless its pairs have limits of their own."""
        problem = self.problem
        if problem.cells is not None:
            for some in filter(len, excluded):
                problem.cells[some] = ABSENT
            if problem.most is None:
                return self
            budget.reserve(problem.pairs * BYTES_PER_LISTED_CELL)
        elif problem.most is None and not any(map(len, excluded)):
            return self
        keep = pairs.allowed(problem)
        keep[np.concatenate(excluded)] = False
        if problem.most is not None:
            keep &= problem.most > 0
        problem, old = pairs.restricted(problem, keep, budget.stop)
        costs, hours = (None if column is None else column.take(old) for column in (self.costs, self.hours))
        return Listing(problem, costs, None if self.ranks is None else self.ranks[old], hours)
