"""The solvers as a library: NumPy arrays in, a checked one-to-one matching and its prices out.

For loads, pins and groups, build a `Problem` and call `solvers.solving.solve`.
"""

from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.checker.verdict import check
from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.kernels.sorting import pair_order
from solvers.kernels.stopping import Stop
from solvers.model.decimals import DIGITS, Decimals, Number, negated
from solvers.model.objective import Objective
from solvers.model.pairs import ends, task_offset
from solvers.model.problem import Problem, Size
from solvers.model.solution import Prices
from solvers.routing import choose
from solvers.solving import solve

_MOST_MEMBERS = 2**29


class Result(NamedTuple):
    """`workers[k]` is matched with `tasks[k]`. Prices are by worker and then by task, in the direction asked for."""

    workers: Indices
    tasks: Indices
    objective: Number
    proved: bool  # False only for floats whose gap could not be closed
    algorithm: str
    size_prices: Prices | None
    objective_prices: Prices | None


def assign(costs: ArrayLike, *, maximize: bool = False, size: Size = "most", algorithm: str = "auto") -> Result:
    """The best assignment of a matrix's rows to its columns. A NaN or an infinity forbids the pair."""
    matrix = np.asarray(costs)
    if matrix.ndim != 2:
        raise ValueError("costs must have two dimensions")
    workers, tasks = matrix.shape
    cells, first = _exact(matrix.ravel()), np.arange(workers + 1, dtype=np.int32) * np.int32(tasks)
    problem = _one_to_one(workers, tasks, first, NO_INDICES, size, cells=cells.digits if matrix.size else None)
    return _solved(problem, cells, maximize, algorithm)


def match(
    workers: ArrayLike,
    tasks: ArrayLike,
    costs: ArrayLike | None = None,
    *,
    pool: bool = False,
    maximize: bool = False,
    size: Size = "most",
    algorithm: str = "auto",
) -> Result:
    """The best matching among the pairs `(workers[k], tasks[k])`. With `pool`, both ends number the same nodes."""
    left, right = _indices(workers), _indices(tasks)
    given = None if costs is None else np.asarray(costs)
    if left.shape != right.shape or (given is not None and (given.shape != left.shape or not np.isfinite(given).all())):
        raise ValueError("workers, tasks and costs must be equally long, and the costs finite")
    if pool:
        left, right = np.minimum(left, right), np.maximum(left, right)
    counts = int((right if pool else left).max(initial=-1)) + 1, int(right.max(initial=-1)) + 1
    first, order = pair_order(left, right, counts, Stop())
    left, right = left[order], right[order]
    if ((left[1:] == left[:-1]) & (right[1:] == right[:-1])).any() or (pool and (left == right).any()):
        raise ValueError("a pair is listed twice, or joins a node to itself")
    size = "most" if size == "any" and given is None else size
    problem = _one_to_one(counts[0], 0 if pool else counts[1], first, right, size, pool=pool)
    return _solved(problem, None if given is None else _exact(given[order]), maximize, algorithm)


def _indices(given: ArrayLike) -> Indices:
    array = np.asarray(given)
    if array.ndim != 1 or (
        len(array) and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= _MOST_MEMBERS)
    ):
        raise ValueError(f"the ends of the pairs must be a list of integers from 0 to {_MOST_MEMBERS - 1}")
    return array.astype(np.int32)


def _exact(values: NDArray[Any]) -> Decimals:
    """A float means the decimal that Python prints for it. That conversion takes a few microseconds a number."""
    if values.dtype.kind in "iu" and max(-int(values.min(initial=0)), int(values.max(initial=0))) < 10**DIGITS:
        return Decimals(values.astype(np.int64))
    if values.dtype.kind not in "iuf":
        raise TypeError("costs must be integers or floats")
    numbers = map(Decimal, map(repr, values.tolist()))
    return Decimals.of([number if number.is_finite() else None for number in numbers], Stop())


def _one_to_one(workers: int, tasks: int, first: Indices, task: Indices, size: Size, **form: Any) -> Problem:
    if size not in ("most", "any") and not (isinstance(size, int) and 0 <= size <= _MOST_MEMBERS):
        raise ValueError('size must be "most", "any" or a count')
    low, high = np.zeros(workers + tasks, np.int64), np.ones(workers + tasks, np.int64)
    return Problem(workers, tasks, first, task, low, high, size, **form)


def _solved(problem: Problem, costs: Decimals | None, maximize: bool, algorithm: str) -> Result:
    if costs is not None and maximize:
        costs.negate()
    objective, stop = None if costs is None else Objective(costs), Stop()
    ran, solution = solve(problem, objective, choose(problem, objective, algorithm), stop)
    if solution.infeasible_proof is not None:
        raise ValueError(f"no matching has {problem.size} pairs")
    verdict, prices = check(problem, objective, solution, stop), solution.objective_proof
    total = verdict.size if objective is None else verdict.cost
    if prices is not None and maximize:
        total, prices = negated(total), prices.negated()
    left, right = ends(problem, solution.plan.used)
    return Result(left, right - np.int32(task_offset(problem)), total, verdict.proved, ran, solution.size_proof, prices)
