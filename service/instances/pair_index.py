"""Finds the pairs of members, and those between sets of members, for many sets at once."""

from typing import NamedTuple

import numpy as np

from service.instances.arrays import entries_of, keys_of, parts_of, positions, rows_of, starts_of
from service.runtime.budget import Budget
from solvers.kernels.arrays import NONE, Flags, Indices, Values
from solvers.kernels.lazy import lazy
from solvers.kernels.sorting import grouped
from solvers.model.pairs import find
from solvers.model.problem import Problem

_LOOKUP_COST = 2
"""To look a pair up by its ends takes about as long as to list and test so many."""


class Selection(NamedTuple):
    """Some sets of workers, or of tasks."""

    is_all: Flags  # by set. Such a set has no keys.
    keys: Values  # of set and member, ascending

    def first(self) -> Indices:
        return starts_of(np.bincount(self.keys >> 32, minlength=len(self.is_all)))

    def holds(self, sets: Indices, members: Indices) -> Flags:
        is_held: Flags = self.is_all[sets]
        if not is_held.all():
            is_held |= positions(self.keys, keys_of(sets, members))[1]
        return is_held


class PairIndex:
    """Of a problem in list form."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self._budget = problem, budget
        self.worker = rows_of(problem.first)

    @lazy
    def by_task(self) -> tuple[Indices, Indices]:
        everything = np.arange(self.problem.pairs, dtype=np.int32)
        return grouped(self.problem.task, self.problem.tasks, everything, self._budget.stop)

    def of_workers(self, workers: Indices) -> tuple[Indices, Indices]:
        """For each pair of these: its worker's place among them, and its number."""
        return entries_of(self.problem.first, workers, self._budget)

    def of_tasks(self, tasks: Indices) -> tuple[Indices, Indices]:
        row, at = entries_of(self.by_task[0], tasks, self._budget)
        return row, self.by_task[1][at]

    def of_members(self, members: Indices) -> tuple[Indices, Indices]:
        """As `of_workers`, for ascending rule numbers."""
        split = int(members.searchsorted(self.problem.workers))
        rows, pairs = self.of_workers(members[:split])
        task_rows, task_pairs = self.of_tasks(members[split:] - np.int32(self.problem.workers))
        return np.append(rows, task_rows + np.int32(split)), np.append(pairs, task_pairs)

    def between(self, workers: Selection, tasks: Selection) -> tuple[Indices, Indices]:
        """Each set's number and the pairs between its two sides, in no order. No set is all on both sides.

        A set goes whichever way is shortest: through its workers' pairs, its tasks' pairs, or all their combinations.
        """
        problem, count, task_first = self.problem, len(workers.is_all), tasks.first()
        (worker_set, worker), (task_set, task) = parts_of(workers.keys), parts_of(tasks.keys)
        lengths = (
            np.bincount(worker_set, np.diff(problem.first)[worker], count),
            np.bincount(task_set, np.diff(self.by_task[0])[task], count),
            np.diff(workers.first()) * float(_LOOKUP_COST) * np.diff(task_first),
        )
        way = np.where((workers.is_all, tasks.is_all, workers.is_all | tasks.is_all), np.inf, lengths).argmin(axis=0)

        row, pair = self.of_workers(worker[chosen := way[worker_set] == 0])
        sets = worker_set[chosen][row]
        found = [(sets, pair, tasks.holds(sets, problem.task[pair]))]
        row, pair = self.of_tasks(task[chosen := way[task_set] == 1])
        sets = task_set[chosen][row]
        found.append((sets, pair, workers.holds(sets, self.worker[pair])))
        row, at = entries_of(task_first, worker_set[chosen := way[worker_set] == 2], self._budget)
        pair = find(problem, worker[chosen][row], task[at])
        found.append((task_set[at], pair, pair != NONE))
        return np.concatenate([s[keep] for s, _, keep in found]), np.concatenate([p[keep] for _, p, keep in found])
