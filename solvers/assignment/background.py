"""A full matrix in which nearly all cells hold the largest cost is a sparse problem of any size.

That is how tracking writes "no overlap", a survey "not ranked", and many people "forbidden". Each cheaper cell saves
something against that background. The plan that saves most is completed with background cells in any way at all.
"""

import numpy as np

from solvers.assignment.cost_table import CostTable, sample_of
from solvers.assignment.primal_dual import Optimum, PrimalDual
from solvers.assignment.simd import SIMD_WIDTH, lowest_bit, mask_below
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import prefetch, unsigned
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import ABSENT

_SPARSITY = 16
"""With fewer than one cell in so many listed, the list is quicker to read than the matrix is to scan."""

_AHEAD = 4 * SIMD_WIDTH


def foreground(table: CostTable, stop: Stop) -> tuple[CostTable, int] | None:
    """The list of the cheaper cells, and the background's cost. None if the matrix is not of this kind."""
    sample = sample_of(table)
    background = int(sample.max())
    if background == ABSENT or np.count_nonzero(sample < background) * _SPARSITY > len(sample):
        return None
    capacity = 2 * len(table.cost) // _SPARSITY + table.cols  # what is not filled is never touched
    first, col, cost = np.zeros(table.rows + 1, np.int32), np.empty(capacity, np.int32), np.empty(capacity, np.int64)
    is_listed = _list_below(table.cells(), background, first, col, cost, stop.flag)
    stop.check()
    listed = CostTable(table.rows, table.cols, cost[: first[-1]], table.largest, first, col[: first[-1]])
    return (listed, background) if is_listed else None


def completed(state: PrimalDual, background: int) -> Optimum:
    """From a state that is optimal when a pair earns the background. Any free row and free column are tight."""
    rows = np.flatnonzero(state.col_of_row == NONE)
    cols = np.flatnonzero(state.row_of_col == NONE)[: len(rows)]
    state.col_of_row[rows], state.row_of_col[cols] = cols, rows
    return Optimum(
        state, background, (np.ones(len(state.row_price), np.bool_), np.zeros(len(state.col_price), np.bool_))
    )


@kernel
def _list_below(cells: Values, limit: int, first: Indices, cols: Indices, costs: Values, flag: Bytes) -> bool:
    """False if a cell is above the limit, or if too many are below it."""
    count, width = 0, cells.shape[1]
    for row in range(len(cells)):
        if count + width > len(cols) or stopped(flag):
            return False
        cost = cells[row]
        for start in range(0, width, SIMD_WIDTH):
            for line in range(0, SIMD_WIDTH, 8):
                prefetch(cost, start + _AHEAD + line)
            if start + SIMD_WIDTH <= width:
                mask = mask_below(cost, start, limit) | ~mask_below(cost, start, limit + 1)
            else:
                mask = (1 << width - start) - 1
            while mask:
                col = unsigned(start + lowest_bit(mask))
                mask &= mask - 1
                if cost[col] > limit:
                    return False
                cols[unsigned(count)], costs[unsigned(count)] = col, cost[col]
                count += cost[col] < limit
        first[row + 1] = count
    return True
