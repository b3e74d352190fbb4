"""Tables made from other tables: in the form that suits their density, laid out by rows, or thinned to a sample."""

import numpy as np

from solvers.assignment.cost_table import (
    CHUNK,
    CostTable,
    col_of_entry,
    cost_of_entry,
    entries_of,
    matrix_table,
    sample_of,
)
from solvers.assignment.primal_dual import OUT, PrimalDual
from solvers.cardinality.matching import Graph
from solvers.kernels.arrays import NO_VALUES, Bytes, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import unsigned
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import ABSENT

_MULTIPLIER = 1_664_525  # of a linear congruential generator modulo 2^32


def in_best_form(table: CostTable, stop: Stop) -> CostTable:
    """A list of most pairs becomes a matrix, and a matrix of few pairs a list. Neither grows much by that."""
    if table.listed:
        return as_matrix(table, stop) if 2 * len(table.cost) >= table.rows * table.cols else table
    sample = sample_of(table)
    if np.count_nonzero(sample != ABSENT) > len(sample) // 8:
        return table
    return thinned(table, table.cols, None, stop)


def as_matrix(table: CostTable, stop: Stop) -> CostTable:
    cells = table.cost
    if len(cells) < table.rows * table.cols:
        cells = np.empty(table.rows * table.cols, np.int64)
        _spread(table.first, table.col, table.cost, cells.reshape(table.rows, table.cols), stop.flag)
        stop.check()
    return matrix_table(table.rows, table.cols, cells, table.largest)


@kernel
def _spread(first: Indices, col: Indices, cost: Values, cells: Values, flag: Bytes) -> None:
    for row in range(len(cells)):
        if stopped(flag):
            return
        line = cells[row]
        for entry in range(len(line)):
            line[entry] = ABSENT
        for pair in range(first[row], first[row + 1]):
            line[unsigned(col[unsigned(pair)])] = cost[unsigned(pair)]


def laid_out_by_rows(table: CostTable, stop: Stop) -> CostTable:
    """Copies a flipped matrix, whose rows are several times slower to scan."""
    if table.listed or table.col_stride == 1:
        return table
    cells, width = np.empty((table.rows, table.cols), np.int64), min(CHUNK // table.rows + 1, 128)
    for start in range(0, table.cols, width):
        stop.check()
        cells[:, start : start + width] = table.cells()[:, start : start + width]
    return matrix_table(table.rows, table.cols, cells.ravel(), table.largest)


def thinned(table: CostTable, per_row: int, state: PrimalDual | None, stop: Stop) -> CostTable:
    """A list of the pairs among `per_row` entries of each row, without the members that take no part in `state`."""
    cost = np.empty(table.rows * per_row + 1, np.int64)
    graph = _sample(table, per_row, state, cost, stop)
    return CostTable(table.rows, table.cols, cost[: len(graph.col)], table.largest, graph.first, graph.col)


def thinned_graph(table: CostTable, per_row: int, stop: Stop) -> Graph:
    return _sample(table, per_row, None, NO_VALUES, stop)


def _sample(table: CostTable, per_row: int, state: PrimalDual | None, cost: Values, stop: Stop) -> Graph:
    """Space that is not filled is never touched, so it costs no memory."""
    first, col = np.zeros(table.rows + 1, np.int32), np.empty(table.rows * per_row + 1, np.int32)
    row_price, col_price = state[:2] if state else (np.zeros(table.rows, np.int64), np.zeros(table.cols, np.int64))
    _list_sample(table, per_row, row_price, col_price, first, col, cost, stop.flag)
    stop.check()
    return Graph(first, col[: first[-1]], table.cols)


@kernel
def _list_sample(
    table: CostTable,
    per_row: int,
    row_price: Values,
    col_price: Values,
    first: Indices,
    cols: Indices,
    costs: Values,
    flag: Bytes,
) -> None:
    """Cuts each row into `per_row` stretches, and takes a scattered entry from each. `costs` may be empty.

    The first stretch gives the diagonal, so that a sample of a full matrix can match every row.
    """
    count = noise = 0
    for row in range(table.rows):
        if stopped(flag):
            return
        entries = entries_of(table, row) if row_price[row] < OUT else 0
        stretches = min(per_row, entries)
        width = (entries << 16) // max(stretches, 1)  # with 16 binary places
        origin = row % max(entries, 1)
        for stretch in range(stretches):
            start, end = stretch * width >> 16, (stretch + 1) * width >> 16
            noise = (noise * _MULTIPLIER + 1) & 0xFFFFFFFF
            entry = origin + start + ((end - start) * noise >> 32 if stretch else 0)
            entry -= entries if entry >= entries else 0
            col, cost = col_of_entry(table, row, entry), cost_of_entry(table, row, entry)
            cols[unsigned(count)] = col
            if len(costs):
                costs[unsigned(count)] = cost
            count += (cost != ABSENT) & (col_price[unsigned(col)] < OUT)
        first[row + 1] = count
