"""Moving between a pair's number and its two ends, and from a problem to a part of it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.kernels.arrays import NO_VALUES, NONE, Bytes, Flags, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import unsigned
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import ABSENT, Groups, Problem

BLOCK = 1 << 17
"""Passes over all pairs take about so many at a time: few enough to stay in cache and to stop promptly."""

_STRETCH = 32
"""So many flags are tested in one vector instruction, which skips most of a matrix when few of its cells are kept."""


def task_offset(problem: Problem) -> int:
    """Added to an entry of `problem.task`, it gives that end's rule."""
    return 0 if problem.pool else problem.workers


def ends(problem: Problem, pairs: Indices) -> tuple[Indices, Indices]:
    """The rule numbers of both ends of each pair."""
    left, right = np.empty(len(pairs), np.int32), np.empty(len(pairs), np.int32)
    _find_ends(problem.first, problem.task, task_offset(problem), pairs, left, right)
    return left, right


def workers_of(problem: Problem) -> Indices:
    """By pair, for all of them."""
    return np.arange(problem.workers, dtype=np.int32).repeat(np.diff(problem.first))


def find(problem: Problem, workers: Indices, tasks: Indices) -> Indices:
    """The number of each pair, or NONE where it is not allowed or an end is NONE."""
    if problem.pool:
        workers, tasks = np.minimum(workers, tasks), np.maximum(workers, tasks)
    found = np.empty(len(workers), np.int32)
    _find_pairs(
        problem.first, problem.task, NO_VALUES if problem.cells is None else problem.cells, workers, tasks, found
    )
    return found


def blocks(problem: Problem, size: int = 0) -> Iterator[tuple[int, int]]:
    """Ranges of workers, each with about so many pairs or else BLOCK, that together cover all."""
    start, size = 0, size or BLOCK
    while problem.pairs - problem.first[start] > size:
        end = int(problem.first.searchsorted(problem.first[start] + np.int32(size)))
        yield start, end
        start = end
    yield start, problem.workers


def touching(problem: Problem, members: Flags) -> Flags:
    """For each pair: is one of its ends among the members?"""
    left = np.repeat(members[: problem.workers], np.diff(problem.first))
    others = members[task_offset(problem) :]
    right = others[problem.task] if problem.cells is None else np.tile(others[: problem.tasks], problem.workers)
    return left | right


def allowed(problem: Problem) -> Flags:
    return np.ones(problem.pairs, np.bool_) if problem.cells is None else problem.cells != ABSENT


def restricted(problem: Problem, keep: Flags, stop: Stop) -> tuple[Problem, Indices]:
    """The problem in list form, with only some of its allowed pairs; and each one's old number.

    A pin on a pair that is not kept is dropped with it.
    """
    count = int(np.count_nonzero(keep))
    first, task, old = np.empty_like(problem.first), np.empty(count, np.int32), np.empty(count, np.int32)
    _keep_pairs(problem.first, problem.task, keep, first, task, old, stop.flag)
    stop.check()
    groups = problem.groups
    if len(groups.pair):
        stays = keep[groups.pair]
        before = np.concatenate(([0], np.cumsum(stays)), dtype=np.int32)
        groups = Groups(before[groups.first], (np.cumsum(keep, dtype=np.int32) - np.int32(1))[groups.pair[stays]])
    pinned = None if problem.pinned is None else old.searchsorted(problem.pinned[keep[problem.pinned]])
    return replace(
        problem,
        first=first,
        task=task,
        cells=None,
        most=None if problem.most is None else problem.most[old],
        pinned=pinned.astype(np.int32) if pinned is not None and len(pinned) else None,
        groups=groups,
        side=None if problem.side is None else problem.side.restricted(keep),
    ), old


@kernel
def _find_ends(first: Indices, task: Indices, offset: int, pairs: Indices, left: Indices, right: Indices) -> None:
    worker = 0
    for index in range(len(pairs)):
        pair = pairs[index]
        if pair < first[worker]:
            worker = 0
        stride = 1  # galloping from the last worker makes an ascending list cost one step a pair
        while first[worker + 1] <= pair:
            if worker + stride < len(first) and first[worker + stride] <= pair:
                worker += stride
                stride *= 2
            else:
                stride = max(1, stride // 2)
        left[index] = worker
        right[index] = offset + (task[pair] if len(task) else pair - first[worker])


@kernel
def _find_pairs(first: Indices, task: Indices, cells: Values, workers: Indices, tasks: Indices, found: Indices) -> None:
    for index in range(len(workers)):
        found[index] = NONE
        if workers[index] == NONE or tasks[index] == NONE:
            continue
        start, end = first[workers[index]], first[workers[index] + 1]
        if len(cells):
            if cells[start + tasks[index]] != ABSENT:
                found[index] = start + tasks[index]
            continue
        while start < end:
            middle = (start + end) // 2
            if task[middle] == tasks[index]:
                found[index] = middle
            if task[middle] < tasks[index]:
                start = middle + 1
            else:
                end = middle


@kernel
def _keep_pairs(
    first: Indices, task: Indices, keep: Flags, new_first: Indices, new_task: Indices, old: Indices, flag: Bytes
) -> None:
    count = 0
    new_first[0] = 0
    for worker in range(len(first) - 1):
        if stopped(flag):
            return
        end = first[worker + 1]
        for start in range(first[worker], end, _STRETCH):
            if start + _STRETCH <= end and not _has_any(keep[start:]):
                continue
            for pair in range(start, min(start + _STRETCH, end)):
                if keep[unsigned(pair)]:
                    new_task[count] = task[pair] if len(task) else pair - first[worker]
                    old[count] = pair
                    count += 1
        new_first[worker + 1] = count


@inlined
def _has_any(keep: Flags) -> bool:
    found = False
    for at in range(_STRETCH):
        found |= keep[at]
    return found
