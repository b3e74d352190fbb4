"""From a one-to-one problem to its graph, and from a largest matching to the problem's solution."""

import numpy as np

from solvers.cardinality.matching import Graph, Matching, konig_cover, pairs_of
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Problem, Size
from solvers.model.solution import EMPTY_PLAN, Plan, Prices, Solution


def graph_of(problem: Problem) -> Graph:
    """Workers are rows and tasks are columns. The problem is in list form."""
    return Graph(problem.first, problem.task, int(problem.tasks))


def solution_of(graph: Graph, largest: Matching, size: Size, stop: Stop) -> Solution:
    used = used_pairs(graph, largest.col_of_row, stop)
    if isinstance(size, str):
        return Solution(plan_of(used), size_proof=cover_prices(graph, largest, stop))
    if size > len(used):
        return Solution(EMPTY_PLAN, infeasible_proof=cover_prices(graph, largest, stop)._replace(per_pair=-1))
    return Solution(plan_of(used[:size]))


def cover_prices(graph: Graph, largest: Matching, stop: Stop) -> Prices:
    """The size proof: a price of 1 on each member of a König cover."""
    return Prices(np.concatenate(konig_cover(graph, largest, stop), dtype=np.int64))


def plan_of(used: Indices) -> Plan:
    return Plan(used, np.ones(len(used), np.int64))


def used_pairs(graph: Graph, col_of_row: Indices, stop: Stop) -> Indices:
    """The positions in `graph.col` of the matched pairs, ascending."""
    used = np.empty(graph.rows, np.int32)
    count = _find_pairs(graph, col_of_row, used, stop.flag)
    stop.check()
    return used[:count]


@kernel
def _find_pairs(graph: Graph, col_of_row: Indices, used: Indices, flag: Bytes) -> int:
    count = 0
    for row, col in enumerate(col_of_row):
        if stopped(flag):
            break
        found = NONE
        for pair in pairs_of(graph, row):
            found = pair if graph.col[pair] == col else found
        used[count] = found
        count += found != NONE
    return count


def sample_problem() -> Problem:
    """For warming up: three workers who can each do both of two tasks."""
    first, task = np.arange(0, 8, 2, dtype=np.int32), np.array([0, 1] * 3, np.int32)
    return Problem(3, 2, first, task, low=np.zeros(5, np.int64), high=np.ones(5, np.int64))
