"""Builders for small problems, and the check that every solver test ends with."""

import numpy as np

from solvers.checker.verdict import check
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT, COST_BUDGET, NO_GROUPS, Costs, Groups, Problem


def offsets(lists):
    return np.cumsum([0, *map(len, lists)], dtype=np.int32)


def make_problem(workers, tasks, pairs, *, low=None, high=None, most=None, pinned=(), groups=(), **options):
    """`pairs` are (worker, task), sorted and without repeats; `pinned` and `groups` hold positions in that list."""
    ends = np.array(pairs, np.int32).reshape(-1, 2)
    assert (np.diff(ends[:, 0].astype(np.int64) << 32 | ends[:, 1]) > 0).all(), "sort the pairs first"
    rules = workers + tasks + len(groups)
    counted = np.array([pair for group in groups for pair in sorted(group)], np.int32)
    return Problem(
        workers,
        tasks,
        first=ends[:, 0].searchsorted(np.arange(workers + 1)).astype(np.int32),
        task=ends[:, 1].copy(),
        low=np.zeros(rules, np.int64) if low is None else np.array(low, np.int64),
        high=np.ones(rules, np.int64) if high is None else np.array(high, np.int64),
        most=None if most is None else np.array(most, np.int64),
        pinned=np.array(sorted(pinned), np.int32) if len(pinned) else None,
        groups=Groups(offsets(groups), counted) if len(groups) else NO_GROUPS,
        **options,
    )


def make_costs(values, loads=()):
    """`values` by pair; `loads` is one list of load costs for each worker."""
    pair = np.array(values, np.int64).reshape(-1)
    load = np.array([cost for costs in loads for cost in costs], np.int64)
    largest = int(max(abs(pair[pair != ABSENT]).max(initial=0), abs(load).max(initial=0)))
    return Costs(pair, largest, offsets(loads), load) if len(load) else Costs(pair, largest)


def make_matrix(cells, size="most"):
    """A one-to-one problem in matrix form and its costs, from a two-dimensional array with ABSENT for holes."""
    workers, tasks = np.shape(cells)
    costs = make_costs(cells)
    first = np.arange(workers + 1, dtype=np.int32) * np.int32(tasks)
    low, high = np.zeros(workers + tasks, np.int64), np.ones(workers + tasks, np.int64)
    return Problem(workers, tasks, first, np.empty(0, np.int32), low, high, size, cells=costs.pair), costs


def objective_of(costs):
    loads = Decimals(costs.load) if len(costs.load) else None
    return Objective(Decimals(costs.pair), load_first=costs.load_first, loads=loads)


def assert_proved(problem, costs, solution):
    """Returns the verdict: `.size` and `.cost` describe the plan, and `.infeasible_bound` is None if there is one."""
    assert costs is None or costs.largest * problem.members <= COST_BUDGET
    verdict = check(problem, None if costs is None else objective_of(costs), solution, Stop())
    assert verdict.proved, verdict
    assert verdict.gap in (None, 0), verdict
    return verdict
