"""Clears a market: brings it to the three conditions under which its matching is the best."""

from solvers.assignment.auction import Terms
from solvers.assignment.market import OUT, Market, column_reserve
from solvers.assignment.scaling import approach_prices
from solvers.assignment.side import Side
from solvers.assignment.ties import match_tight_pairs

# The effort for each row that shortest paths get on their own, before an auction is held.
_READS, _SCANS = 4, 0.5
_MORE_READS = 24

_THIN = 2.25  # entries in a row, on average


def clear(side: Side, market: Market, reserve: int) -> None:
    """The market is empty, or was cleared with a higher reserve for its rows. The columns' reserve is 0."""
    side.release(market, Terms(reserve, 0))
    waiting = market.waiting_rows(reserve)
    if len(waiting):
        _satisfy_rows(side, market, reserve, side.usual_gap(market, waiting))
        _satisfy_columns(side, market, reserve)


def _satisfy_rows(side: Side, market: Market, reserve: int, gap: int) -> None:
    """Paths go first where an auction does badly.

    It would upset prices that are nearly right, turn ties into bidding wars, and creep along a thin table's chains.
    """
    warm, thin = market.size() > 0, len(side.table.cost) <= _THIN * side.table.rows
    if gap == 0 and not warm:
        match_tight_pairs(side.lists, market, side.stop)
    effort = side.effort(market, _MORE_READS if warm or thin else _READS, _SCANS)
    if (warm or thin or gap == 0) and side.augment(market, reserve, effort):
        return
    approach_prices(side, market, Terms(reserve, max(gap, 1)), may_restart=not warm)
    side.release(market, Terms(reserve, 0))
    side.augment(market, reserve)


def _satisfy_columns(side: Side, market: Market, row_reserve: int) -> None:
    """Searches from the free columns that an auction left above their reserve. The rows stay satisfied."""
    reserve = column_reserve(market, row_reserve)
    if len(market.flipped().waiting_rows(reserve)):
        side.opposite.augment(market.flipped(), reserve)
    market.col_price[market.col_price < OUT] -= reserve
    market.row_price[market.row_price < OUT] += reserve
