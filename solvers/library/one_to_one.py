"""One-to-one problems from arrays, through the checked solve."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.kernels.sorting import pair_order
from solvers.kernels.stopping import Stop
from solvers.library.inputs import MOST_CELLS, decimals_of
from solvers.model.decimals import Decimals, Number, negated
from solvers.model.doubles import as_doubles
from solvers.model.listing import FloatCells, Whole
from solvers.model.objective import Objective
from solvers.model.pairs import ends, task_offset
from solvers.model.problem import Problem, Size
from solvers.model.solution import Prices
from solvers.solving import Outcome, solve_checked
from solvers.whole_matrices import solve_whole


class Result(NamedTuple):
    """`workers[k]` is matched with `tasks[k]`. Prices are by worker and then by task, in the direction asked for."""

    workers: Indices
    tasks: Indices
    objective: Number
    proved: bool  # the checker has confirmed that no matching is better
    algorithm: str
    size_prices: Prices | None
    objective_prices: Prices | None


class Options(NamedTuple):
    maximize: bool = False
    size: Size = "most"
    algorithm: str = "auto"


def of_matrix(matrix: NDArray[Any], options: Options, stop: Stop) -> Result:
    if matrix.size > MOST_CELLS:
        raise ValueError(f"a matrix can have at most {MOST_CELLS:,} cells")
    workers, tasks = matrix.shape
    if matrix.dtype.kind == "f":
        matrix, frame = (
            as_doubles(matrix),
            _problem(workers, tasks, np.zeros(workers + 1, np.int32), NO_INDICES, options.size),
        )
        whole = Whole(frame, FloatCells(matrix), options.maximize)
        if (solved := solve_whole(whole, stop, algorithm=options.algorithm)) is not None:
            return _result(solved.listing.problem, solved.outcome, True, options.maximize)
    costs, first = decimals_of(matrix, stop), np.arange(workers + 1, dtype=np.int32) * np.int32(tasks)
    problem = _problem(workers, tasks, first, NO_INDICES, options.size, cells=costs.digits if matrix.size else None)
    return _solved(problem, costs, options, stop)


def of_pairs(
    left: Indices, right: Indices, costs: Decimals | None, counts: tuple[int, ...], options: Options, stop: Stop
) -> Result:
    """`counts` are those of the workers and the tasks. A pool has just one, and each pair's lower node on the left."""
    pool = len(counts) == 1
    first, order = pair_order(left, right, (counts[0], counts[-1]), stop)
    left, right = left[order], right[order]
    if ((left[1:] == left[:-1]) & (right[1:] == right[:-1])).any() or (pool and (left == right).any()):
        raise ValueError("a pair is listed twice, or joins a node to itself")
    size = "most" if options.size == "any" and costs is None else options.size
    problem = _problem(counts[0], 0 if pool else counts[1], first, right, size, pool=pool)
    return _solved(problem, None if costs is None else costs.take(order), options, stop)


def _problem(workers: int, tasks: int, first: Indices, task: Indices, size: Size, **form: Any) -> Problem:
    low, high = np.zeros(workers + tasks, np.int64), np.ones(workers + tasks, np.int64)
    return Problem(workers, tasks, first, task, low, high, size, **form)


def _solved(problem: Problem, costs: Decimals | None, options: Options, stop: Stop) -> Result:
    if costs is not None and options.maximize:
        costs.negate()
    objective = None if costs is None else Objective(costs)
    outcome = solve_checked(problem, objective, stop, algorithm=options.algorithm)
    return _result(problem, outcome, costs is not None, options.maximize)


def _result(problem: Problem, outcome: Outcome, has_costs: bool, maximize: bool) -> Result:
    if outcome.status == "infeasible":
        raise ValueError(f"no matching has {problem.size} pairs")
    solution, verdict = outcome.solution, outcome.verdict
    total, prices = verdict.cost if has_costs else verdict.size, solution.objective_proof
    if prices is not None and maximize:
        total, prices = negated(total), prices.negated()
    left, right = ends(problem, solution.plan.used)
    tasks, proved = right - np.int32(task_offset(problem)), outcome.status == "optimal"
    return Result(left, tasks, total, proved, outcome.algorithm, solution.size_proof, prices)
