"""Rough prices for columns that each take many rows, by an auction for similar objects (Bertsekas and Castañón, 1989).

A row bids for its best column the price at which its second best would be as good, plus epsilon. A column keeps its
holders in a heap by bid, and its price is the bid that a newcomer must beat. Prices only rise, so each holder stays
within epsilon of its best offer. A bid costs one pass over a row and O(log load).

A column's first `low` places are open from a price below zero, so that it draws its minimum. Its other places are open
from 0, for as long as its quota has room. After that they go to the highest bids among all the quota's columns.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.cost_table import CostTable, best_two_listed, prefetch_listed
from solvers.assignment.primal_dual import CEILING, FAR, OUT
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.heap import Heap, make_heaps, pop, push
from solvers.kernels.indexing import unsigned, widened
from solvers.kernels.sorting import grouped
from solvers.kernels.stopping import Stop, stopped

_GAP_SAMPLE = 255

_STEPS_IN_A_GAP = 64
"""The first epsilon is this fraction of the usual gap. Bids mostly exceed it by far, so it costs few more of them."""

_BIDS_PER_TURN = 3
"""For each row. Raising all prices by the usual gap takes about one."""

_WIDEN = 4
"""Multiplies epsilon after a turn that does not halve the number of waiting rows."""

_FINE_ENOUGH, _SHRINK = 12, 8
"""Until epsilon is the first fraction of the usual gap, the auction is held again with the second fraction of it."""

_GAPS_BELOW_ZERO = 2
"""Where the price of a minimum starts. That draws several times as many rows as a price of 0."""

_DEEPEN = 4
"""A column that is still short of its minimum starts again, this many times further down."""


class Capacities(NamedTuple):
    """A column takes `low` to `high` rows. Columns in no quota share the last one, which has room for all rows."""

    low: Values
    high: Values  # at least 1, and at most the number of rows
    quota: Indices  # column -> its quota
    spare: Values  # quota -> how many rows it takes beyond its columns' minimums; at least 1


class Estimate(NamedTuple):
    col_of_row: Indices
    col_price: Values  # includes that of the column's quota
    epsilon: int
    gap: int  # the usual lead of a row's best offer over its second


class _Market(NamedTuple):
    price: Values  # column -> the bid to beat
    holders: Heap  # a heap for each column
    first_place: Values  # column -> where its heap starts
    room: Values  # quota -> what is left of its spare places
    cheapest: Indices  # full quota -> the column with the lowest bid for a spare place
    first_member: Indices  # quota -> where its columns start in `member`
    member: Indices
    col_of_row: Indices


def estimate_prices(table: CostTable, limits: Capacities, stop: Stop) -> Estimate | None:
    """Gives every row a column, within the maximums. None if that, or a minimum, seems out of reach."""
    gap = _usual_gap(table, np.zeros(table.cols, np.int64))
    depth, epsilon = _GAPS_BELOW_ZERO * gap, gap // _STEPS_IN_A_GAP + 1
    opening = np.where(limits.low > 0, -depth, 0)
    best: Estimate | None = None
    while True:
        market = _open_market(table.rows, limits, opening, stop)
        epsilon = _sell_out(table, limits, market, epsilon, best.epsilon - 1 if best else table.largest + 1, stop)
        if not epsilon:
            return best
        gap = _usual_gap(table, market.price)
        if (is_short := market.holders.size < limits.low).any():
            if depth > _DEEPEN * table.largest:
                return best
            depth *= _DEEPEN
            opening = market.price - np.where(is_short, depth, gap)  # the others lose only a few rows to those
            continue
        best = Estimate(market.col_of_row, market.price, epsilon, gap)
        if epsilon <= gap // _FINE_ENOUGH + 1:
            return best
        has_room = (market.holders.size < limits.high) & (market.room[limits.quota] > 0)
        opening = market.price - epsilon - market.price[has_room].max(initial=0)  # a spare place should be free
        epsilon = epsilon // _SHRINK + 1


def _usual_gap(table: CostTable, price: Values) -> int:
    """The median of those that are not 0."""
    gaps = np.empty(min(_GAP_SAMPLE, table.rows), np.int64)
    _measure_gaps(table, price, gaps)
    gaps = np.sort(gaps[(gaps > 0) & (gaps <= 2 * table.largest)])
    return int(gaps[len(gaps) // 2]) if len(gaps) else 1


def _open_market(rows: int, limits: Capacities, opening: Values, stop: Stop) -> _Market:
    cols, quotas = len(opening), len(limits.spare)
    first_place = np.concatenate(([0], limits.high.cumsum()))
    return _Market(
        np.where(limits.low > 0, opening, np.maximum(opening, 0)),
        make_heaps(rows, int(first_place[-1]), cols),  # a place that is not filled is never touched
        first_place,
        limits.spare.copy(),
        np.full(quotas, NONE, np.int32),
        *grouped(limits.quota, quotas, np.arange(cols, dtype=np.int32), stop),
        np.empty(rows, np.int32),
    )


def _sell_out(table: CostTable, limits: Capacities, market: _Market, epsilon: int, widest: int, stop: Stop) -> int:
    """Bids in turns until no row waits. Returns the epsilon that it took, or 0 to give up."""
    waiting = np.arange(table.rows, dtype=np.int32)
    while epsilon <= widest:
        left = _bid(table, limits, market, waiting, epsilon, _BIDS_PER_TURN * table.rows, stop.flag)
        stop.check()
        if left <= 0:
            return 0 if left else epsilon
        epsilon *= _WIDEN if 2 * left > len(waiting) else 1
        waiting = waiting[:left]
    return 0


@kernel
def _measure_gaps(table: CostTable, price: Values, gaps: Values) -> None:
    for index in range(len(gaps)):
        _, best, second = best_two_cols(table, index * table.rows // len(gaps), price)
        gaps[index] = second - best


@kernel
def _bid(
    table: CostTable, limits: Capacities, market: _Market, waiting: Indices, epsilon: int, bids: int, flag: Bytes
) -> int:
    """Returns how many rows still wait, at the start of `waiting`; or NONE if a row has no column in reach."""
    count = len(waiting)
    while count and bids > 0:
        bidders, count = count, 0
        bids -= bidders
        for turn in range(bidders):
            if len(table.first):
                prefetch_listed(table, waiting, turn, bidders)
            row = widened(waiting[turn])
            col, best, second = best_two_cols(table, row, market.price)
            if best > CEILING or stopped(flag):
                return NONE
            bid = market.price[col] + min(second - best, 4 * table.largest) + epsilon
            outbid = waiting[count] = _admit(limits, market, row, col, bid)
            count += outbid != NONE
    return count


@inlined
def best_two_cols(table: CostTable, row: int, price: Values) -> tuple[int, int, int]:
    """The row's best column, that offer, and the next best. An offer that is not there is OUT."""
    if len(table.first):
        return best_two_listed(table, row, price)
    best_col, best, second = 0, OUT, OUT
    cost = table.cost[row * table.row_stride :]
    for col in range(table.cols):
        offer = cost[col] + price[col]
        if offer < second:
            best_col = col if offer < best else best_col
            best, second = min(best, offer), max(offer, best)
    return best_col, best, second


@inlined
def _admit(limits: Capacities, market: _Market, row: int, col: int, bid: int) -> int:
    """Gives the row a place in the column. Returns the row that loses its place for that, or NONE."""
    quota, load, loser = widened(limits.quota[col]), market.holders.size[col], NONE
    if load >= limits.low[col]:
        if load == limits.high[col] or (load and _lowest_bid(market, col) <= _spare_price(market, quota)):
            loser = col
        elif market.room[quota]:
            market.room[quota] -= 1
        else:
            loser = widened(market.cheapest[quota])
    outbid = NONE if loser == NONE else pop(_holders_of(market, loser))
    push(_holders_of(market, col), row, bid)
    market.col_of_row[row] = col
    if market.room[quota]:
        _reprice(limits, market, col, widened(0))
    else:
        _reprice_quota(limits, market, quota)
    return outbid


@inlined
def _holders_of(market: _Market, col: int) -> Heap:
    heaps, start = market.holders, market.first_place[col]
    return Heap(heaps.key[start:], heaps.item[start:], heaps.slot_of_item, heaps.size[col:])


@inlined
def _lowest_bid(market: _Market, col: int) -> int:
    return int(market.holders.key[np.uint64(market.first_place[unsigned(col)])])


@inlined
def _spare_price(market: _Market, quota: int) -> int:
    return 0 if market.room[quota] else _lowest_bid(market, widened(market.cheapest[quota]))


@inlined
def _reprice(limits: Capacities, market: _Market, col: int, spare_price: int) -> None:
    load = market.holders.size[unsigned(col)]
    if load >= limits.low[unsigned(col)]:
        lowest = _lowest_bid(market, col) if load else FAR
        price = lowest if load == limits.high[unsigned(col)] else min(lowest, spare_price)
        market.price[unsigned(col)] = max(market.price[unsigned(col)], price)


@step
def _reprice_quota(limits: Capacities, market: _Market, quota: int) -> None:
    members = market.member[market.first_member[quota] : market.first_member[quota + 1]]
    cheapest, least = 0, FAR
    for member in members:
        col = widened(unsigned(member))
        bid = _lowest_bid(market, col) if market.holders.size[col] > limits.low[col] else FAR
        cheapest, least = col if bid < least else cheapest, min(least, bid)
    market.cheapest[quota] = cheapest
    for member in members:
        _reprice(limits, market, widened(member), least)
