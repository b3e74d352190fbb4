"""The cheapest of the largest matchings. The size is settled first, by a König cover.

Every largest matching matches each covered member with an uncovered one (Dulmage and Mendelsohn, 1958). So the problem
falls into two parts: the covered rows, which must all match, with the uncovered columns; and the covered columns,
which must all match, with the uncovered rows. A reward per pair that is high enough joins their proofs into one.
"""

import numpy as np

from solvers.assignment.additive import start_from_shares
from solvers.assignment.auction import BidTerms
from solvers.assignment.cost_table import CostTable
from solvers.assignment.forms import thinned_graph
from solvers.assignment.kinds import is_crowded
from solvers.assignment.monge import start_from_diagonal
from solvers.assignment.optimality import make_optimal
from solvers.assignment.primal_dual import FAR, MUST_MATCH, Optimum, PrimalDual, empty_state
from solvers.assignment.reduction import reduce_columns
from solvers.assignment.seats import start_from_kinds
from solvers.assignment.side import Side
from solvers.cardinality.matching import konig_cover
from solvers.cardinality.push_relabel import largest_matching
from solvers.kernels.arrays import NONE, Flags
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop

_SAMPLES = (1, 24, 192)


def smallest_cover(table: CostTable, stop: Stop) -> tuple[Flags, Flags]:
    """A few cells from each row of a matrix nearly always suffice to match all rows, which are then the cover."""
    for per_row in () if table.listed else _SAMPLES:
        if NONE not in largest_matching(thinned_graph(table, per_row, stop), stop).col_of_row:
            return np.ones(table.rows, np.bool_), np.zeros(table.cols, np.bool_)
    graph = table.graph() if table.listed else thinned_graph(table, table.cols, stop)
    return konig_cover(graph, largest_matching(graph, stop), stop)


def best_of_most(table: CostTable, cover: tuple[Flags, Flags], stop: Stop) -> Optimum:
    row_covered, col_covered = cover
    flipped = table.flipped(stop) if col_covered.any() else None
    if flipped is None:
        state = _solve_part(Side(table, stop), row_covered, col_covered)
        reward = -int(state.row_price[row_covered].min(initial=0))
        state.row_price[~row_covered] = -reward
        return Optimum(state, reward, cover)

    parts = [(Side(table, stop, flipped), *cover), (Side(flipped, stop, table), *cover[::-1])]
    state, other = CORES.map(lambda part: _solve_part(*parts[part]), 2)
    return Optimum(state, _join(state, other.flipped(), cover, table.largest), cover)


def _solve_part(side: Side, row_covered: Flags, col_covered: Flags) -> PrimalDual:
    table = side.table
    state = empty_state(table.rows, table.cols)
    if row_covered.all():
        _start(side, state)
    state.row_price[~row_covered] = state.col_price[col_covered] = FAR
    make_optimal(side, state, MUST_MATCH)
    return state


def _start(side: Side, state: PrimalDual) -> None:
    """Gives an empty state the best start that the table's structure allows, if any. All rows must match."""
    table, stop, is_square = side.table, side.stop, side.table.rows == side.table.cols
    if table.listed:
        if is_square and start_from_shares(table, state.col_price, stop):
            side.bid(state, BidTerms(MUST_MATCH, 0), side.effort(state, 1, 1))  # so that the start counts as warm
        return
    cells, is_laid_out_square = table.cells(), is_square and table.col_stride == 1
    if (is_laid_out_square and start_from_diagonal(cells, state)) or start_from_kinds(
        cells, table.largest, state, stop
    ):
        return
    if is_laid_out_square and is_crowded(cells):
        reduce_columns(cells, table.largest, state.col_price, stop.flag)


def _join(state: PrimalDual, other: PrimalDual, cover: tuple[Flags, Flags], largest: int) -> int:
    """Fills in `state` from `other`, and returns the reward.

    Moving the reward from the other part's rows to its columns changes no reduced cost within it. It adds to that of
    pairs with both ends covered, which belong to neither part, and is chosen to leave none of them negative.
    """
    row_covered, col_covered = cover
    row_need = -int(state.row_price[row_covered].min(initial=0))
    col_need = -int(other.col_price[col_covered].min(initial=0))
    reward = row_need + col_need + largest
    state.row_price[~row_covered] = other.row_price[~row_covered] - reward
    state.col_price[col_covered] = other.col_price[col_covered] + reward
    np.maximum(state.col_of_row, other.col_of_row, out=state.col_of_row)
    np.maximum(state.row_of_col, other.row_of_col, out=state.row_of_col)
    return reward
