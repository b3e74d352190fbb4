"""Brings a primal-dual state to the three optimality conditions."""

from solvers.assignment.auction import BidTerms
from solvers.assignment.primal_dual import OUT, PrimalDual, column_reserve
from solvers.assignment.scaling import approach_prices
from solvers.assignment.side import Side
from solvers.assignment.ties import match_tight_pairs

# The effort for each row that shortest paths get on their own, before an auction is held.
_READS, _SCANS = 4, 0.5
_MORE_READS = 24

_THIN = 2.25  # entries in a row, on average


def make_optimal(side: Side, state: PrimalDual, reserve: int) -> None:
    """The state is empty, or is optimal for a higher reserve for its rows. The columns' reserve is 0."""
    side.release(state, BidTerms(reserve, 0))
    waiting = state.waiting_rows(reserve)
    if len(waiting):
        _satisfy_rows(side, state, reserve, side.usual_gap(state, waiting))
        _satisfy_columns(side, state, reserve)


def _satisfy_rows(side: Side, state: PrimalDual, reserve: int, gap: int) -> None:
    """Paths go first where an auction does badly.

    It would upset prices that are nearly right, turn ties into bidding wars, and creep along a thin table's chains.
    """
    warm, thin = state.size() > 0, len(side.table.cost) <= _THIN * side.table.rows
    if gap == 0 and not warm:
        match_tight_pairs(side.lists, state, side.stop)
    effort = side.effort(state, _MORE_READS if warm or thin else _READS, _SCANS)
    if (warm or thin or gap == 0) and side.augment(state, reserve, effort):
        return
    approach_prices(side, state, BidTerms(reserve, max(gap, 1)), may_restart=not warm)
    side.release(state, BidTerms(reserve, 0))
    side.augment(state, reserve)


def _satisfy_columns(side: Side, state: PrimalDual, row_reserve: int) -> None:
    """Searches from the free columns that an auction left above their reserve. The rows stay satisfied."""
    reserve = column_reserve(state, row_reserve)
    if len(state.flipped().waiting_rows(reserve)):
        side.opposite.augment(state.flipped(), reserve)
    state.col_price[state.col_price < OUT] -= reserve
    state.row_price[state.row_price < OUT] += reserve
