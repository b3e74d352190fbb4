"""What a request says of each pair, where the objective does not show it."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Indices, Values
from solvers.model.decimals import Decimals
from solvers.model.pairs import ends, find, task_offset
from solvers.model.problem import Problem


class WrittenPairs(NamedTuple):
    """It keeps the problem whose numbering it uses, so that it also serves one that has lost some pairs."""

    problem: Problem
    costs: Decimals | None  # before any cost_factor, and negated if maximising
    ranks: Values | None  # 0 where the worker does not list the task
    costs_are_ranks: bool
    unranked: int = 0  # the rank of what a worker can do but does not prefer

    def numbers_of(self, problem: Problem, pairs: Indices) -> Indices:
        """For some pairs of another problem with the same members."""
        if problem.first is self.problem.first:
            return pairs
        workers, tasks = ends(problem, pairs)
        return find(self.problem, workers, tasks - np.int32(task_offset(problem)))
