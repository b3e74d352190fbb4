"""Clears a market."""

import os
import time
import numpy as np

from solvers.arrays import NONE
from solvers.assignment.market import MUST_MATCH, OUT, Market
from solvers.assignment.side import Side

P = dict(shrink=6, leave=0, patience=30, start=4, enough=0.02)
LOG = []


def clear(side: Side, market: Market, reserve: int, largest: int) -> None:
    side.forget_floors()
    side.release(market, reserve, 0)
    rows = int(np.count_nonzero(market.row_price < OUT))
    if rows == 0:
        return
    square = reserve == MUST_MATCH and rows == np.count_nonzero(market.col_price < OUT)
    _auction(side, market, reserve, largest, rows, square)
    side.release(market, reserve, 0)
    w = market.waiting_rows(reserve)
    t = time.thread_time()
    _, left = side.augment(market, w, reserve)
    LOG.append(("finish", len(w), 2**62 - left, time.thread_time() - t))
    level = _level(market, reserve)
    stranded = market.flipped().waiting_rows(level)
    if len(stranded):
        side.opposite.forget_floors()
        side.opposite.augment(market.flipped(), stranded, level)
    market.col_price[market.col_price < OUT] -= level
    market.row_price[market.row_price < OUT] += level


def _level(market, reserve):
    if reserve != MUST_MATCH:
        return 0
    level = int(market.col_price[market.row_of_col != NONE].min())
    np.maximum(market.col_price, level, out=market.col_price)
    return level


def _auction(side, market, reserve, largest, rows, square):
    widest = 2 * largest + 1
    epsilon = max(1, widest // 64)
    while True:
        t = time.thread_time()
        w = market.waiting_rows(reserve)
        _, left = side.bid(market, w, reserve, epsilon, widest, 0, 1000 * rows)
        LOG.append((epsilon, len(w), 1000 * rows - left, time.thread_time() - t))
        if left <= 0:
            return
        if not square and market.size():
            level = _level(market, reserve)
            stranded = market.flipped().waiting_rows(level)
            if len(stranded):
                side.opposite.forget_floors()
                side.opposite.bid(market.flipped(), stranded, level, epsilon, widest, 0, 1000 * rows)
                side.forget_floors()
        if epsilon == 1:
            return
        epsilon = max(1, epsilon // P["shrink"])
        side.release(market, reserve, epsilon)
