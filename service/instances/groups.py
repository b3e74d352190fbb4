"""Quotas and slots, as the sets of pairs that they count."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from service.instances.members import Fields, Members
from service.instances.roster import Roster
from service.runtime.budget import Budget
from service.runtime.errors import invalid, too_large
from solvers.kernels.arrays import NO_INDICES, NONE, Indices, Values
from solvers.kernels.lazy import lazy
from solvers.kernels.sorting import grouped, pair_order
from solvers.model.problem import UNLIMITED, Groups, Problem

_BYTES_PER_COUNTED_PAIR = 48
_MOST_GROUPS_PER_PAIR = 4  # on average, at the limit on pairs


class Slots(NamedTuple):
    """One rule for each worker and slot that share a pair, ordered by worker and then by slot."""

    labels: Roster
    worker: Indices = NO_INDICES
    label: Indices = NO_INDICES


class GroupRules(NamedTuple):
    """The quotas, then the slots."""

    groups: Groups
    low: Values
    high: Values
    quotas: Roster
    slots: Slots


def groups_of(
    problem: Problem, quotas: Sequence[Fields], workers: Members, tasks: Members, budget: Budget
) -> GroupRules:
    """The problem is in list form."""
    names = Roster("quota", [quota["id"] for quota in quotas], budget.stop)
    names.refuse_repeats("quotas")
    index = _PairIndex(problem, budget)
    counted, low, high, total = [], [], [], 0
    for at, quota in enumerate(quotas):
        budget.stop.check()
        low.append(quota.get("min") or 0)
        high.append(UNLIMITED if quota.get("max") is None else quota["max"])
        if low[-1] > high[-1]:
            raise invalid(("quotas", at), f"The min of {low[-1]} is above the max of {high[-1]}.")
        counted.append(index.between(_chosen(quota, at, workers), _chosen(quota, at, tasks)))
        budget.reserve(len(counted[-1]) * _BYTES_PER_COUNTED_PAIR)
        total += len(counted[-1])
        if total > _MOST_GROUPS_PER_PAIR * budget.settings.max_pairs:
            what = f"The quotas count {total:,} pairs or more, which may be {_MOST_GROUPS_PER_PAIR} times the limit"
            raise too_large(what, "max_pairs", budget.settings.max_pairs)
    slots, slot_first, slot_pairs = _slots(problem, index.worker, tasks, budget)
    first = np.concatenate(
        (np.cumsum([0, *map(len, counted)]), total + slot_first[1:]), dtype=np.int32, casting="unsafe"
    )
    return GroupRules(
        Groups(first, np.concatenate([*counted, slot_pairs])),
        np.concatenate((np.array(low, np.int64), np.zeros(len(slots.worker), np.int64))),
        np.concatenate((np.array(high, np.int64), np.ones(len(slots.worker), np.int64))),
        names,
        slots,
    )


def _chosen(quota: Fields, at: int, members: Members) -> Indices | None:
    key = members.side.many
    if quota.get(key) is None:
        return None
    return np.unique(members.roster.resolve(quota[key], lambda index: ("quotas", at, key, index)))


class _PairIndex:
    """Finds the pairs between two sets, by way of whichever set has fewer pairs."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self.worker = np.repeat(np.arange(problem.workers, dtype=np.int32), np.diff(problem.first))

    @lazy
    def _by_task(self) -> tuple[Indices, Indices]:
        everything = np.arange(self._problem.pairs, dtype=np.int32)
        return grouped(self._problem.task, self._problem.tasks, everything, self._budget.stop)

    def between(self, workers: Indices | None, tasks: Indices | None) -> Indices:
        """None is everyone."""
        problem = self._problem
        if tasks is None:
            return np.arange(problem.pairs, dtype=np.int32) if workers is None else _runs(problem.first, workers)
        task_first, by_task = self._by_task
        if workers is not None and _lengths(problem.first, workers).sum() <= _lengths(task_first, tasks).sum():
            pairs = _runs(problem.first, workers)
            return pairs[np.isin(problem.task[pairs], tasks)]
        pairs = np.sort(by_task[_runs(task_first, tasks)])
        return pairs if workers is None else pairs[np.isin(self.worker[pairs], workers)]


def _lengths(first: Indices, chosen: Indices) -> Indices:
    return first[chosen + 1] - first[chosen]


def _runs(first: Indices, chosen: Indices) -> Indices:
    """The positions `first[k]` to `first[k + 1] - 1` for each chosen k, end to end."""
    lengths = _lengths(first, chosen)
    shifts = np.repeat(first[chosen + 1] - np.cumsum(lengths, dtype=np.int32), lengths)
    positions: Indices = np.add(shifts, np.arange(len(shifts), dtype=np.int32))
    return positions


def _slots(problem: Problem, worker_of: Indices, tasks: Members, budget: Budget) -> tuple[Slots, Values, Indices]:
    stated, labels = tasks.stating("slot"), Roster("slot", None, budget.stop)
    if not stated:
        return Slots(labels), np.zeros(1, np.int64), NO_INDICES
    label_of = np.full(problem.tasks, NONE, np.int32)
    label_of[list(stated)] = labels.adopt(list(stated.values()), lambda _: ())
    pairs = (label_of[problem.task] != NONE).nonzero()[0].astype(np.int32)
    budget.reserve(len(pairs) * _BYTES_PER_COUNTED_PAIR * 4)
    pairs = pairs[
        pair_order(worker_of[pairs], label_of[problem.task[pairs]], (problem.workers, len(labels)), budget.stop)[1]
    ]
    budget.stop.check()
    worker, label = worker_of[pairs], label_of[problem.task[pairs]]
    starts = ((np.diff(worker, prepend=NONE) != 0) | (np.diff(label, prepend=NONE) != 0)).nonzero()[0]
    return Slots(labels, worker[starts], label[starts]), np.append(starts, len(pairs)), pairs
