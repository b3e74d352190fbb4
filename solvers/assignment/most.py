"""The cheapest of the largest matchings. The size is settled first, by a König cover.

Every largest matching matches each covered member with an uncovered one (Dulmage and Mendelsohn, 1958). So the problem
falls into two markets: the covered rows, which must all match, with the uncovered columns; and the covered columns,
which must all match, with the uncovered rows. A reward per pair that is high enough joins their proofs into one.
"""

import numpy as np

from solvers.assignment.clearing import clear
from solvers.assignment.forms import thinned_graph
from solvers.assignment.kinds import is_crowded
from solvers.assignment.market import FAR, MUST_MATCH, Market, Optimum, empty_market
from solvers.assignment.reduction import reduce_columns
from solvers.assignment.side import Side
from solvers.assignment.table import Table
from solvers.cardinality.matching import konig_cover
from solvers.cardinality.push_relabel import largest_matching
from solvers.kernels.arrays import NONE, Flags
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop

_SAMPLES = (1, 24, 192)


def smallest_cover(table: Table, stop: Stop) -> tuple[Flags, Flags]:
    """A few cells from each row of a matrix nearly always suffice to match all rows, which are then the cover."""
    for per_row in () if table.listed else _SAMPLES:
        if NONE not in largest_matching(thinned_graph(table, per_row, stop), stop).col_of_row:
            return np.ones(table.rows, np.bool_), np.zeros(table.cols, np.bool_)
    graph = table.graph() if table.listed else thinned_graph(table, table.cols, stop)
    return konig_cover(graph, largest_matching(graph, stop), stop)


def best_of_most(table: Table, cover: tuple[Flags, Flags], stop: Stop) -> Optimum:
    row_covered, col_covered = cover
    flipped = table.flipped(stop) if col_covered.any() else None
    if flipped is None:
        market = _clear_part(Side(table, stop), row_covered, col_covered)
        reward = -int(market.row_price[row_covered].min(initial=0))
        market.row_price[~row_covered] = -reward
        return Optimum(market, reward, cover)

    parts = [(Side(table, stop, flipped), *cover), (Side(flipped, stop, table), *cover[::-1])]
    market, other = CORES.map(lambda part: _clear_part(*parts[part]), 2)
    return Optimum(market, _join(market, other.flipped(), cover, table.largest), cover)


def _clear_part(side: Side, row_covered: Flags, col_covered: Flags) -> Market:
    table = side.table
    market = empty_market(table.rows, table.cols)
    if table.col_stride == 1 and table.rows == table.cols and row_covered.all() and is_crowded(table.cells()):
        reduce_columns(table.cells(), table.largest, market.col_price, side.stop.flag)
    market.row_price[~row_covered] = market.col_price[col_covered] = FAR
    clear(side, market, MUST_MATCH)
    return market


def _join(market: Market, other: Market, cover: tuple[Flags, Flags], largest: int) -> int:
    """Fills in `market` from `other`, and returns the reward.

    Moving the reward from the other market's rows to its columns changes no slack within it. It adds to the slack of
    pairs with both ends covered, which belong to neither market, and is chosen to leave none of them negative.
    """
    row_covered, col_covered = cover
    row_need = -int(market.row_price[row_covered].min(initial=0))
    col_need = -int(other.col_price[col_covered].min(initial=0))
    reward = row_need + col_need + largest
    market.row_price[~row_covered] = other.row_price[~row_covered] - reward
    market.col_price[col_covered] = other.col_price[col_covered] + reward
    np.maximum(market.col_of_row, other.col_of_row, out=market.col_of_row)
    np.maximum(market.row_of_col, other.row_of_col, out=market.row_of_col)
    return reward
