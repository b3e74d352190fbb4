"""The set of pairs that each rule counts, with workers and tasks listed in the same way as groups."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Bytes, Indices
from solvers.compiling import kernel
from solvers.problem import Problem
from solvers.stopping import Stop, stopped


class Sets(NamedTuple):
    """Set s holds `item[first[s]:first[s + 1]]`, in ascending order."""

    first: Indices
    item: Indices


def pairs_of_rules(problem: Problem, stop: Stop) -> Sets:
    pairs = problem.pairs
    of_task = indices_by_key(problem.task, problem.tasks, stop)
    first = np.concatenate((problem.first[:-1], of_task.first[:-1] + pairs, problem.groups.first + 2 * pairs))
    return Sets(first, np.concatenate((np.arange(pairs, dtype=np.int32), of_task.item, problem.groups.pair)))


def indices_by_key(key: Indices, keys: int, stop: Stop) -> Sets:
    """For each of the `keys`, the indices that have it."""
    return transposed(Sets(np.arange(len(key) + 1, dtype=np.int32), key), keys, stop)


def transposed(sets: Sets, items: int, stop: Stop) -> Sets:
    """For each of the `items`, the sets that hold it."""
    holders = Sets(np.zeros(items + 2, np.int32), np.empty(len(sets.item), np.int32))
    _sort_by_item(sets, holders, stop.flag)
    stop.check()
    return Sets(holders.first[:-1], holders.item)


@kernel
def _sort_by_item(sets: Sets, holders: Sets, flag: Bytes) -> None:
    """A counting sort. `holders.first[item + 1]` moves from the start of the item's list to its end."""
    for item in sets.item:
        if stopped(flag):
            return
        holders.first[item + 2] += 1
    for at in range(2, len(holders.first)):
        holders.first[at] += holders.first[at - 1]
    for holder in range(len(sets.first) - 1):
        if stopped(flag):
            return
        for at in range(sets.first[holder], sets.first[holder + 1]):
            cursor = sets.item[at] + 1
            holders.item[holders.first[cursor]] = holder
            holders.first[cursor] += 1
