"""The set of pairs that each rule counts, with workers and tasks listed in the same way as groups."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Indices
from solvers.kernels.sorting import grouped
from solvers.kernels.stopping import Stop
from solvers.model.problem import Problem


class Sets(NamedTuple):
    """Set s holds `item[first[s]:first[s + 1]]`, in ascending order."""

    first: Indices
    item: Indices


def pairs_of_rules(problem: Problem, stop: Stop) -> Sets:
    pairs, by_worker = problem.pairs, np.arange(problem.pairs, dtype=np.int32)
    first_of_task, by_task = grouped(problem.task, problem.tasks, by_worker, stop)
    first = np.concatenate((problem.first[:-1], first_of_task[:-1] + pairs, problem.groups.first + 2 * pairs))
    return Sets(first, np.concatenate((by_worker, by_task, problem.groups.pair)))


def rules_of_pairs(sets: Sets, pairs: int, stop: Stop) -> Sets:
    first, places = grouped(sets.item, pairs, np.arange(len(sets.item), dtype=np.int32), stop)
    rule_at_place = np.arange(len(sets.first) - 1, dtype=np.int32).repeat(np.diff(sets.first))
    return Sets(first, rule_at_place.take(places))
