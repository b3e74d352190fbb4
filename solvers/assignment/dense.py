"""Shortest augmenting paths on a small matrix, by Dijkstra's algorithm with vectorised scans of whole rows.

The matrix fits in the cache, so a scan costs less than keeping shortlists would. Conditions 1 and 2 of the market hold
throughout, and the cost is O(n^2 m) (Kuhn, 1955; in this form Tomizawa, 1971). A search starts from one row when each
row can be settled alone, and from all free rows when they compete for a limited number of pairs.
"""

from typing import NamedTuple

import numpy as np

from solvers.arrays import NONE, Bytes, Indices, Values
from solvers.assignment.market import FAR, MUST_MATCH, OUT, Market, Optimum, empty_market, flip_path, widened
from solvers.compiling import inlined, kernel, step
from solvers.problem import Size
from solvers.stopping import Stop, stopped

_FREE, _MATCHED, _SETTLED = 0, 1, 3 * OUT

_WORTH_REDUCING = 32
"""From this size on, a square starts from prices that make each column's cheapest pair equally good."""

_DONE, _NO_END, _TOO_HARD = range(3)


class _Search(NamedTuple):
    distance: Values  # column -> the shortest distance so far, or OUT
    row_before: Values  # column -> the row that this distance comes through
    handicap: Values  # column -> what is added to twice its distance, to choose the next: free columns win ties


def best_by_scans(cells: Values, largest: int, size: Size, scans: int, stop: Stop) -> Optimum | None:
    """None if it takes more than about so many scans. The matrix has no more rows than columns."""
    rows, cols = cells.shape
    market, room = empty_market(rows, cols), np.empty((3, cols), np.int64)
    if size == "most" and rows == cols >= _WORTH_REDUCING:
        cheapest = cells.min(axis=0, initial=largest)
        market.col_price[:] = cheapest.max() - cheapest
    if size == "any" or size == "most":
        outcome = _settle_each_row(cells, *market, room, 0 if size == "any" else MUST_MATCH, scans, stop.flag)
        stop.check()
        if outcome == _TOO_HARD:
            return None
        if outcome == _DONE and size == "any":
            return Optimum(market, 0)
        if outcome == _DONE:
            cover = np.ones(rows, np.bool_), np.zeros(cols, np.bool_)
            return Optimum(market, -int(market.row_price.min(initial=0)), cover)
        market, size = empty_market(rows, cols), rows
    market.row_price[:] = largest
    outcome = _grow(cells, *market, room, min(size, rows + 1), scans, stop.flag)
    stop.check()
    if outcome == _TOO_HARD:
        return None
    reward = -int(market.row_price.min(initial=largest))
    if outcome == _DONE:
        return Optimum(market, reward)
    col_covered = room[0] < OUT
    row_covered = market.col_of_row != NONE
    row_covered[market.row_of_col[col_covered]] = False
    return Optimum(market, reward, (row_covered, col_covered))


@kernel
def _settle_each_row(
    cells: Values,
    row_price: Values,
    col_price: Values,
    col_of_row: Indices,
    row_of_col: Indices,
    room: Values,
    reserve: int,
    scans: int,
    flag: Bytes,
) -> int:
    market, search = Market(row_price, col_price, col_of_row, row_of_col), _Search(room[0], room[1], room[2])
    for root in range(len(cells)):
        if scans < 0 or stopped(flag):
            return _TOO_HARD
        found, spent = _augment(cells, market, search, root, root + 1, reserve)
        if not found:
            return _NO_END
        scans -= spent
    return _DONE


@kernel
def _grow(
    cells: Values,
    row_price: Values,
    col_price: Values,
    col_of_row: Indices,
    row_of_col: Indices,
    room: Values,
    size: int,
    scans: int,
    flag: Bytes,
) -> int:
    """All free rows share one price, the lowest. If no pair can be added, `room[0]` has the last search's distances."""
    market, search = Market(row_price, col_price, col_of_row, row_of_col), _Search(room[0], room[1], room[2])
    for _ in range(size):
        if scans < 0 or stopped(flag):
            return _TOO_HARD
        found, spent = _augment(cells, market, search, widened(0), len(cells), widened(MUST_MATCH))
        if not found:
            return _NO_END
        scans -= spent
    return _DONE


@step
def _augment(cells: Values, market: Market, search: _Search, start: int, end: int, reserve: int) -> tuple[bool, int]:
    """One search from the free rows among `start` to `end - 1`. Returns whether it found an end, and its scans."""
    for col in range(len(search.distance)):
        search.distance[col] = OUT
        search.handicap[col] = _FREE if market.row_of_col[col] == NONE else _MATCHED
    scans, lowest = 0, 2 * OUT
    nearest, leaver = OUT, NONE  # the row that is nearest to staying free, and how near
    for row in range(start, end):
        if market.col_of_row[row] == NONE:
            lowest = _scan(cells[row], row, market.row_price[row], market.col_price, search)
            scans += 1
            if market.row_price[row] - reserve < nearest:
                nearest, leaver = market.row_price[row] - reserve, row
    col = NONE
    while lowest >> 1 < nearest:
        col, level = _column_with(search, lowest), lowest >> 1
        row = widened(market.row_of_col[col])
        if row == NONE:
            nearest, leaver = level, NONE
            break
        search.handicap[col] = _SETTLED
        lowest = _scan(cells[row], row, level + market.row_price[row], market.col_price, search)
        scans += 1
        if level + market.row_price[row] - reserve < nearest:
            nearest, leaver = level + market.row_price[row] - reserve, row
    if nearest == OUT:
        return False, scans
    _reprice(market, search, start, end, nearest)
    flip_path(market, search.row_before, col, leaver)
    return True, scans


@inlined
def _scan(cost: Values, row: int, base: int, col_price: Values, search: _Search) -> int:
    """Follows the row's pairs. Returns the lowest rank of any column: twice its distance plus its handicap."""
    distance, row_before, handicap = search
    lowest = 2 * OUT
    for col in range(len(cost)):
        known, through_row = distance[col], base + min(cost[col], FAR) + col_price[col]
        row_before[col] = row if through_row < known else row_before[col]
        distance[col] = known = min(known, through_row)
        lowest = min(lowest, 2 * known + handicap[col])
    return lowest


@inlined
def _column_with(search: _Search, rank: int) -> int:
    """A minimum in place of an early exit, so that this loop is vectorised too."""
    cols = found = len(search.distance)
    for col in range(cols):
        found = min(found, col if 2 * search.distance[col] + search.handicap[col] == rank else cols)
    return found


@inlined
def _reprice(market: Market, search: _Search, start: int, end: int, nearest: int) -> None:
    for row in range(start, end):
        if market.col_of_row[row] == NONE:
            market.row_price[row] -= nearest
    for col in range(len(search.distance)):
        if search.handicap[col] == _SETTLED:
            market.col_price[col] += nearest - search.distance[col]
            market.row_price[market.row_of_col[col]] -= nearest - search.distance[col]
