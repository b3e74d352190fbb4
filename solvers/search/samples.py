"""Small problems that between them run every kernel of the search and of its checker."""

from collections.abc import Iterator

import numpy as np

from solvers.model.decimals import Decimals
from solvers.model.goals import Goal
from solvers.model.objective import Objective
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.rules import SideRules, Sums

_WORKERS, _TASKS = 4, 12


def sample_goals() -> Iterator[Goal]:
    """Generalised assignment in which the cheap pairs take long, so that the root's bound falls short."""
    random, pairs = np.random.default_rng(3), np.arange(_WORKERS * _TASKS, dtype=np.int32)
    first, hours = np.arange(0, len(pairs) + 1, _TASKS, dtype=np.int32), random.integers(5, 25, len(pairs))
    costs = Decimals(40 - hours + random.integers(0, 5, len(pairs)))
    zeros = np.zeros(_WORKERS, np.int64)
    side = SideRules(Sums(first, pairs, hours, zeros), zeros, zeros + 40)
    low, high = np.repeat([[0, 1], [UNLIMITED, 1]], [_WORKERS, _TASKS], axis=1)
    yield Goal(Problem(_WORKERS, _TASKS, first, pairs % _TASKS, low, high, side=side), Objective(costs))
