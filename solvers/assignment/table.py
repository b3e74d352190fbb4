"""The costs as one side sees them, and the scan that prices a whole row."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import NO_INDICES, Indices, Values
from solvers.assignment.market import FAR, unsigned
from solvers.cardinality.matching import Graph, transposed
from solvers.compiling import inlined, step
from solvers.problem import Costs, Problem
from solvers.stopping import Stop


class Table(NamedTuple):
    """In list form, row r has the entries `first[r]` to `first[r + 1] - 1` of `col` and `cost`.

    In matrix form those two arrays are empty, and a cell's cost is `cost[row * row_stride + col * col_stride]`.
    """

    rows: int
    cols: int
    cost: Values
    first: Indices = NO_INDICES
    col: Indices = NO_INDICES
    row_stride: int = 0
    col_stride: int = 0

    @property
    def listed(self) -> bool:
        return len(self.first) > 0

    def graph(self) -> Graph:
        """List form only."""
        return Graph(self.first, self.col, self.cols)

    def flipped(self, stop: Stop) -> "Table":
        if not self.listed:
            return Table(self.cols, self.rows, self.cost, row_stride=self.col_stride, col_stride=self.row_stride)
        by_col, pair_of_entry = transposed(self.graph(), stop)
        return Table(self.cols, self.rows, self.cost.take(pair_of_entry), by_col.first, by_col.col)


def table_of(problem: Problem, costs: Costs) -> Table:
    """Workers are rows. A list of all possible pairs is a matrix already."""
    rows, cols = int(problem.workers), int(problem.tasks)
    if problem.cells is not None or problem.pairs == rows * cols:
        return Table(rows, cols, costs.pair, row_stride=cols, col_stride=1)
    return Table(rows, cols, costs.pair, problem.first, problem.task)


@step
def scan_row(table: Table, row: int, col_price: Values, offers: Values) -> int:
    """Fills `offers` with cost plus column price for each entry of the row, and returns how many entries there are."""
    if len(table.first):
        cost, col = table.cost[table.first[row] : table.first[row + 1]], table.col[table.first[row] :]
        for entry in range(len(cost)):
            offers[entry] = cost[entry] + col_price[unsigned(col[entry])]
        return len(cost)
    cost = table.cost[row * table.row_stride :]
    if table.col_stride == 1:
        for entry in range(table.cols):
            offers[entry] = min(cost[entry], FAR) + col_price[entry]
    else:
        for entry in range(table.cols):
            offers[entry] = min(cost[np.uint64(entry * table.col_stride)], FAR) + col_price[entry]
    return table.cols


@inlined
def col_of_entry(table: Table, row: int, entry: int) -> int:
    return int(table.col[table.first[row] + entry]) if len(table.first) else entry
