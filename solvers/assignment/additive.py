"""A start for a square list whose costs are all but a row's share plus a column's share.

The exact finish leaves such lists where very many plans tie until the last digits, as with distances along a line. An
auction would find the shares through many phases of near ties. A spanning forest gives them at once.
"""

import numpy as np

from solvers.assignment.cost_table import CostTable
from solvers.assignment.shortlists import LENGTH
from solvers.kernels.arrays import Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import unsigned, widened
from solvers.kernels.stopping import Stop, stopped

_EXPLAINED = 16
"""The shares fit two pairs of a row if they leave less than this fraction of the difference between their costs."""

_BAD_LUCK = 4096
"""The guess is dropped once misfits outnumber fits by so many. Other lists get there within their first rows."""


def start_from_shares(table: CostTable, col_price: Values, stop: Stop) -> bool:
    """Sets prices that cancel the columns' shares, if there are such. They are from 0 to 2 * COST_BUDGET."""
    if len(table.cost) < LENGTH * table.rows:  # short rows close too few cycles to tell
        return False
    leader, offset = np.arange(table.cols, dtype=np.int32), np.zeros(table.cols, np.int64)
    fits = _span(table, leader, offset, stop.flag)
    stop.check()
    if fits:
        col_price[:] = offset - offset.min()
    return fits


def warm_up() -> None:
    col, cost = np.zeros(LENGTH, np.int32), np.zeros(LENGTH, np.int64)
    start_from_shares(CostTable(1, 1, cost, 0, np.array([0, LENGTH], np.int32), col), cost[:1], Stop())


@kernel
def _span(table: CostTable, leader: Indices, offset: Values, flag: Bytes) -> bool:
    """Union-find over the columns, in which each keeps its price less its leader's. Each row joins its columns."""
    fits = 0
    for row in range(table.rows):
        if fits < -_BAD_LUCK or stopped(flag):
            return False
        start = table.first[row]
        root, own = _find(leader, offset, widened(table.col[start]))
        for place in range(start + 1, table.first[row + 1]):
            other, price = _find(leader, offset, widened(table.col[unsigned(place)]))
            rise = table.cost[unsigned(place)] - table.cost[unsigned(start)]
            if other == root:
                fits += 1 if abs(rise + price - own) < abs(rise) // _EXPLAINED else -1
            else:
                leader[other], offset[other] = root, own - rise - price
    for col in range(table.cols):
        leader[col], offset[col] = _find(leader, offset, col)
    return fits > 0


@inlined
def _find(leader: Indices, offset: Values, col: int) -> tuple[int, int]:
    """The column's root, and its price less the root's. It halves the path."""
    price, at = 0, unsigned(col)
    while leader[at] != at:
        above = unsigned(leader[at])
        offset[at] += offset[above]
        price += offset[at]
        leader[at] = leader[above]
        at = unsigned(leader[at])
    return widened(at), price
