"""A small problem that runs every kernel of the search and of its checker."""

import numpy as np

from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.goals import Goal
from solvers.model.objective import Objective
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.programme import programme_of
from solvers.model.rules import SideRules, Sums
from solvers.search.decomposition import decompose
from solvers.search.limits import Effort
from solvers.search.model import Model
from solvers.search.nodes import Node, node_of
from solvers.search.relaxation import Relaxation

_WORKERS, _TASKS = 4, 12


def sample_goal() -> Goal:
    """Generalised assignment in which the cheap pairs take long, so that the root's bound falls short."""
    random, pairs = np.random.default_rng(3), np.arange(_WORKERS * _TASKS, dtype=np.int32)
    first, hours = np.arange(0, len(pairs) + 1, _TASKS, dtype=np.int32), random.integers(5, 25, len(pairs))
    costs = Decimals(40 - hours + random.integers(0, 5, len(pairs)))
    zeros = np.zeros(_WORKERS, np.int64)
    side = SideRules(Sums(first, pairs, hours, zeros), zeros, zeros + 40)
    low, high = np.repeat([[0, 1], [UNLIMITED, 1]], [_WORKERS, _TASKS], axis=1)
    return Goal(Problem(_WORKERS, _TASKS, first, pairs % _TASKS, low, high, side=side), Objective(costs))


def sample_root(goal: Goal) -> Node:
    model = Model(goal.problem, programme_of(goal.problem, goal.cheapest(goal.problem.tasks, None)))
    effort = Effort(Stop())
    parts = decompose(model, effort)
    relaxation = Relaxation(model, parts)
    root = node_of(relaxation, parts.diagram, relaxation.ranges, effort)
    assert root is not None
    return root
