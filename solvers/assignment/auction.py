"""Prices by auction (Bertsekas, 1988): a quick way to come near the prices that shortest paths then make exact.

A waiting row takes its best offer, and lifts that column's price until the next best is as good, but by at least
`epsilon`. Matched pairs have no slack, and no slack is below -epsilon. A bid that is not rounded up to `epsilon` leaves
its row exactly satisfied, and later bids keep it so.
"""

import numpy as np

from solvers.arrays import NONE, Bytes, Indices
from solvers.assignment.market import CEILING, MUST_MATCH, OUT, Market, unsigned
from solvers.assignment.shortlists import Scratch, Shortlists, best_two, refresh
from solvers.assignment.table import Table
from solvers.cardinality.prefetch import prefetch
from solvers.compiling import inlined, kernel
from solvers.stopping import stopped

_AHEAD = 8


@kernel
def release(
    table: Table,
    lists: Shortlists,
    market: Market,
    scratch: Scratch,
    start: int,
    end: int,
    reserve: int,
    epsilon: int,
    flag: Bytes,
) -> None:
    """Among the rows `start` to `end - 1`, frees those with a slack below -epsilon, and reprices all that are free."""
    for row in range(start, end):
        if stopped(flag):
            return
        if market.row_price[row] >= OUT:
            continue
        _, best, _ = best_two(lists, row, market.col_price)
        if best > lists.floor[row]:
            refresh(table, lists, row, market.col_price, scratch)
            _, best, _ = best_two(lists, row, market.col_price)
        col = market.col_of_row[row]
        if col != NONE:
            if market.row_price[row] + best >= -epsilon:
                continue
            market.col_of_row[row] = market.row_of_col[col] = NONE
        market.row_price[row] = max(-min(best, OUT), reserve)


@kernel
def bid(
    table: Table,
    lists: Shortlists,
    market: Market,
    scratch: Scratch,
    waiting: Indices,
    reserve: int,
    epsilon: int,
    widest: int,
    leave: int,
    bids: int,
    flag: Bytes,
) -> tuple[int, int]:
    """Runs rounds of bids until only `leave` rows wait or `bids` are spent. No bid lifts a price by over `widest`.

    Returns how many rows still wait, at the front of `waiting`, and the bids that are left: negative at the ceiling.
    """
    count = len(waiting)
    while count > leave and bids > 0:
        bidders, count = count, 0
        bids = max(bids - bidders, 0)
        for turn in range(bidders):
            if stopped(flag):
                return 0, -1
            _prefetch_rows(lists, waiting, turn, bidders)
            row = np.int64(waiting[turn])
            place, best, second = best_two(lists, row, market.col_price)
            if best > lists.floor[unsigned(row)]:
                refresh(table, lists, row, market.col_price, scratch)
                place, best, second = best_two(lists, row, market.col_price)
            if best >= -reserve:
                market.row_price[row] = reserve
                continue
            col = unsigned(lists.col[unsigned(place)])
            gap = min(second, lists.floor[unsigned(row)]) - best
            lift = min(max(gap, epsilon), widest, -reserve - best)
            if market.col_price[col] + lift > CEILING:
                return 0, -1
            market.col_price[col] += lift
            market.row_price[unsigned(row)] = -best - lift
            outbid = market.row_of_col[col]
            market.row_of_col[col], market.col_of_row[unsigned(row)] = row, col
            if outbid != NONE:
                market.col_of_row[unsigned(outbid)] = NONE
                waiting[count] = outbid
                count += reserve == MUST_MATCH or market.row_price[unsigned(outbid)] > reserve
    return count, bids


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
