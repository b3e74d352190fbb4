"""Sorts pairs by both ends in linear time."""

import numpy as np

from solvers.arrays import Bytes, Indices
from solvers.compiling import kernel
from solvers.stopping import Stop, stopped


def grouped(keys: Indices, groups: int, order: Indices, stop: Stop) -> tuple[Indices, Indices]:
    """Sorts `order` stably by `keys[order]`. Returns where each key's run starts, and the new order."""
    first, result = np.zeros(groups + 2, np.int32), np.empty_like(order)
    _counting_sort(keys, order, first, result, stop.flag)
    stop.check()
    return first[:-1], result


def pair_order(workers: Indices, tasks: Indices, counts: tuple[int, int], stop: Stop) -> tuple[Indices, Indices]:
    """The order that sorts by worker, then by task, then by position; and where each worker's run starts."""
    by_task = grouped(tasks, counts[1], np.arange(len(tasks), dtype=np.int32), stop)[1]
    return grouped(workers, counts[0], by_task, stop)


@kernel
def _counting_sort(keys: Indices, order: Indices, first: Indices, result: Indices, flag: Bytes) -> None:
    """`order` is a permutation of all positions. `first` is counted two places on, so that it ends up in place."""
    for at in range(len(keys)):
        if stopped(flag):
            return
        first[keys[at] + 2] += 1
    for key in range(2, len(first)):
        first[key] += first[key - 1]
    for at in range(len(order)):
        if stopped(flag):
            return
        key = keys[order[at]] + 1
        result[first[key]] = order[at]
        first[key] += 1
