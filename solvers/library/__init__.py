"""The solvers as a library: arrays in, a checked one-to-one matching and its prices out. `matchproof` exports these."""

from collections.abc import Callable
from functools import partial
from typing import Any, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.kernels.stopping import Stop
from solvers.library.inputs import Entries, array_of, decimals_of, indices_of, size_of, sparse_entries
from solvers.library.interrupts import interruptibly
from solvers.library.one_to_one import Options, Result, of_matrix, of_pairs
from solvers.model.problem import ABSENT, Size

__all__ = ["Result", "assign", "linear_sum_assignment", "match"]

_Found = TypeVar("_Found")

_BRIEF_PAIRS = 1 << 17
"""So few pairs are solved before anybody could press Ctrl-C, and a thread would only add to their time."""


def assign(
    costs: ArrayLike, *, maximize: bool = False, size: Size | SupportsIndex = "most", algorithm: str = "auto"
) -> Result:
    """The best assignment of a matrix's rows to its columns, with the prices that prove it.

    None, NaN, an infinity or a mask forbids a pair, as does an entry that a sparse matrix does not store. `size` is
    "most" (as many pairs as possible, and then the best), "any" (just the best) or a count.

    >>> best = assign([[4, None, 7], [3, 5, 6]])
    >>> best.workers.tolist(), best.tasks.tolist(), best.objective, best.proved
    ([0, 1], [0, 1], 9, True)
    """
    options = Options(bool(maximize), size_of(size), algorithm)
    if (entries := sparse_entries(costs)) is not None:
        return _run(len(entries.values), partial(_of_entries, entries, options))
    matrix = array_of(costs)
    if matrix.ndim != 2:
        raise ValueError("costs must have two dimensions")
    return _run(matrix.size, partial(of_matrix, matrix, options))


def match(
    workers: ArrayLike,
    tasks: ArrayLike,
    costs: ArrayLike | None = None,
    *,
    pool: bool = False,
    maximize: bool = False,
    size: Size | SupportsIndex = "most",
    algorithm: str = "auto",
) -> Result:
    """The best matching among the pairs `(workers[k], tasks[k])`. With `pool`, both ends number the same nodes.

    >>> best = match([0, 1, 2], [1, 2, 0], [3, 1, 2], pool=True)
    >>> best.workers.tolist(), best.tasks.tolist(), best.objective
    ([1], [2], 1)
    """
    options = Options(bool(maximize), size_of(size), algorithm)
    left, right = indices_of(workers), indices_of(tasks)
    given = None if costs is None else array_of(costs)
    if left.shape != right.shape or (given is not None and given.shape != left.shape):
        raise ValueError("workers, tasks and costs must be equally long")
    if pool:
        left, right = np.minimum(left, right), np.maximum(left, right)
    counts = tuple(int(end.max(initial=-1)) + 1 for end in ((right,) if pool else (left, right)))

    def solve(stop: Stop) -> Result:
        exact = None if given is None else decimals_of(given, stop)
        if exact is not None and (exact.digits == ABSENT).any():
            raise ValueError("the costs must be finite: leave out a pair that is not allowed")
        return of_pairs(left, right, exact, counts, options, stop)

    return _run(len(left), solve)


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """`scipy.optimize.linear_sum_assignment`, with its arguments, results and errors. The result has been proved.

    It gives the rows, ascending, and the column of each. An infinity of the worse sign forbids a pair. NaN, the other
    infinity, and a matrix whose shorter side cannot be assigned in full are each a ValueError.

    >>> rows, columns = linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    >>> rows.tolist(), columns.tolist()
    ([0, 1, 2], [1, 0, 2])
    """
    matrix = _as_scipy_reads(cost_matrix)
    if matrix.dtype.kind == "f" and matrix.size:
        best = matrix.max() if maximize else -matrix.min()
        if not best < np.inf:
            raise ValueError("matrix contains invalid numeric entries")
    result = _run(matrix.size, partial(of_matrix, matrix, Options(bool(maximize))))
    if len(result.workers) < min(matrix.shape):
        raise ValueError("cost matrix is infeasible")
    return result.workers.astype(np.intp), result.tasks.astype(np.intp)


def _as_scipy_reads(given: ArrayLike) -> NDArray[Any]:
    """SciPy makes doubles of everything. Here an array of integers stays exact."""
    if sparse_entries(given) is not None:
        raise ValueError("expected a matrix (2-D array), got a sparse one: `assign` takes those")
    matrix = np.asarray(given) if hasattr(given, "__array__") else np.array(given, np.float64)
    if matrix.dtype.kind not in "biu":
        matrix = matrix.astype(np.float64, casting="safe" if isinstance(given, np.ndarray) else "unsafe", copy=False)
    if matrix.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {matrix.ndim} array")
    return matrix


def _of_entries(entries: Entries, options: Options, stop: Stop) -> Result:
    costs = decimals_of(entries.values, stop)
    kept = np.flatnonzero(costs.digits != ABSENT).astype(np.int32)
    rows, columns = indices_of(entries.rows[kept]), indices_of(entries.columns[kept])
    return of_pairs(rows, columns, costs.take(kept), entries.shape, options, stop)


def _run(pairs: int, solve: Callable[[Stop], _Found]) -> _Found:
    stop = Stop()
    return solve(stop) if pairs <= _BRIEF_PAIRS else interruptibly(partial(solve, stop), stop)
