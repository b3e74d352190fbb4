"""Prices by auction (Bertsekas, 1988): a quick way to come near the prices that shortest paths then make exact.

A waiting row takes its best offer, and lifts that column's price until the next best is as good, but by at least
`epsilon`. Matched pairs have no slack, and no slack is below -epsilon. A bid that is not rounded up to `epsilon` leaves
its row exactly satisfied, and later bids keep it so.
"""

from typing import NamedTuple

from solvers.assignment.market import CEILING, MUST_MATCH, OUT, Market
from solvers.assignment.shortlists import Scratch, Shortlists, best_two, refresh, scan_effort
from solvers.assignment.table import Table
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import prefetch, unsigned, widened
from solvers.kernels.stopping import stopped

_AHEAD = 8


AT_CEILING = -1
"""Returned in place of the number of waiting rows when a bid would lift a price above `CEILING`."""


class Terms(NamedTuple):
    reserve: int  # of the rows
    epsilon: int


@kernel
def release(
    table: Table, lists: Shortlists, market: Market, scratch: Scratch, terms: Terms, start: int, end: int, flag: Bytes
) -> int:
    """Among the rows `start` to `end - 1`, frees those with a slack below -epsilon, and reprices all that are free.

    Returns how far below zero the slacks that remain go.
    """
    worst = 0
    for row in range(start, end):
        if stopped(flag):
            break
        if market.row_price[row] >= OUT:
            continue
        _, best, _, _ = _best_offers(table, lists, market, scratch, row, min(row + 1, end - 1))
        col = market.col_of_row[row]
        if col != NONE:
            slack = market.row_price[row] + best
            if slack >= -terms.epsilon:
                worst = max(worst, -slack)
                continue
            market.col_of_row[row] = market.row_of_col[col] = NONE
        market.row_price[row] = max(-best, terms.reserve)
    return worst


@kernel
def bid(
    table: Table,
    lists: Shortlists,
    market: Market,
    scratch: Scratch,
    terms: Terms,
    waiting: Indices,
    effort: int,
    flag: Bytes,
) -> int:
    """Runs rounds of bids until no row waits or the effort is spent, and returns how many rows still wait.

    Effort is counted in shortlists read.
    """
    count = len(waiting)
    while count > 0:
        bidders, count = count, 0
        for turn in range(bidders):
            if effort < 0 or stopped(flag):
                return count + bidders - turn
            _prefetch_rows(lists, waiting, turn, bidders)
            row, following = widened(waiting[turn]), widened(waiting[min(turn + 1, bidders - 1)])
            place, best, second, spent = _best_offers(table, lists, market, scratch, row, following)
            effort -= spent
            if best >= -terms.reserve:
                market.row_price[row] = terms.reserve
                continue
            col = widened(lists.col[unsigned(place)])
            lift = min(max(min(second - best, 2 * table.largest), terms.epsilon), -terms.reserve - best)
            if market.col_price[unsigned(col)] + lift > CEILING:
                return AT_CEILING
            outbid = _take(market, row, col, best, lift)
            if outbid != NONE:
                waiting[count] = outbid
                count += terms.reserve == MUST_MATCH or market.row_price[unsigned(outbid)] > terms.reserve
    return count


@kernel
def measure_gaps(lists: Shortlists, market: Market, rows: Indices, gaps: Values) -> None:
    """How much worse each row's second listed offer is than its best: OUT if it has no second."""
    for index, row in enumerate(rows):
        _, best, second = best_two(lists, widened(row), market.col_price)
        gaps[index] = second - best if second < OUT else OUT


@inlined
def _best_offers(
    table: Table, lists: Shortlists, market: Market, scratch: Scratch, row: int, following: int
) -> tuple[int, int, int, int]:
    """The place of the row's best offer, that offer, a lower bound on the next best, and the effort spent."""
    place, best, second = best_two(lists, row, market.col_price)
    effort = 1
    if best > lists.floor[unsigned(row)]:
        stale = best_two(lists, following, market.col_price)[1] > lists.floor[following]
        refresh(table, lists, row, following if stale else row, market.col_price, scratch)
        place, best, second = best_two(lists, row, market.col_price)
        effort = scan_effort(table, row)
    return place, best, min(second, lists.floor[unsigned(row)]), effort


@inlined
def _take(market: Market, row: int, col: int, offer: int, lift: int) -> int:
    """Matches the pair at a higher price. Returns the row that had the column, or NONE."""
    market.col_price[unsigned(col)] += lift
    market.row_price[unsigned(row)] = -offer - lift
    outbid = market.row_of_col[unsigned(col)]
    market.row_of_col[unsigned(col)], market.col_of_row[unsigned(row)] = row, col
    if outbid != NONE:
        market.col_of_row[unsigned(outbid)] = NONE
    return int(outbid)


@inlined
def _prefetch_rows(lists: Shortlists, waiting: Indices, turn: int, bidders: int) -> None:
    if turn + 2 * _AHEAD < bidders:
        prefetch(lists.first, waiting[turn + 2 * _AHEAD])
    if turn + _AHEAD < bidders:
        row = waiting[turn + _AHEAD]
        place = lists.first[unsigned(row)]
        prefetch(lists.floor, row)
        prefetch(lists.col, place)
        prefetch(lists.col, place + 9)
        prefetch(lists.cost, place)
        prefetch(lists.cost, place + 8)
