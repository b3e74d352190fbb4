"""Shortest augmenting paths on a matrix, by Dijkstra's algorithm with vectorised scans of whole rows.

A scan costs less than keeping shortlists would if the matrix fits in the cache, or if more offers tie than a shortlist
holds. Conditions 1 and 2 of the market hold throughout, and the cost is O(n^2 m) (Kuhn, 1955; in this form Tomizawa,
1971). A search starts from one row when each row can be settled alone, and from all free rows when they compete for a
limited number of pairs.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.lanes import LANES, aligned, first_lane, lanes_below, relax_lanes
from solvers.assignment.market import MUST_MATCH, OUT, Market, Optimum, empty_market, flip_path
from solvers.assignment.reduction import reduce_columns
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.indexing import widened
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Size

_SETTLED = 3 * OUT

_WORTH_REDUCING = 32
"""From this size on, a square starts from reduced columns."""

_SCANS, _SCANNED_SHARE = 100, 6
"""An auction takes about as long as 100 scans for each row, or, if it meets many ties, one for every sixth row."""

_PRIME = 2_654_435_761  # larger than any matrix, so that its multiples fall on different rows

_DONE, _NO_END, _TOO_HARD = range(3)


class _Search(NamedTuple):
    """A column's *rank* is twice its reach plus its handicap, and the lowest is settled next: free columns win ties.

    The arrays run on to a whole number of blocks of lanes, with columns that are never reached.
    """

    reach: Values  # column -> the shortest distance so far less the column's price, or OUT
    row_before: Values  # column -> the row that this distance comes through
    handicap: Values  # column -> twice its price, plus 1 if it is matched; or _SETTLED


def best_by_scans(cells: Values, largest: int, size: Size, stop: Stop) -> Optimum | None:
    """None if an auction is likely to be quicker. The matrix has no more rows than columns."""
    rows, cols = cells.shape
    width = -(-cols // LANES) * LANES
    market, room = empty_market(rows, cols), aligned(3 * width).reshape(3, width)
    scans = rows * max(_SCANS, rows // _SCANNED_SHARE)
    if size == "most" and rows == cols >= _WORTH_REDUCING:
        reduce_columns(cells, largest, market.col_price, stop.flag)
    if size == "any" or size == "most":
        outcome = _settle_each_row(cells, *market, room, 0 if size == "any" else MUST_MATCH, scans, stop.flag)
        stop.check()
        if outcome == _TOO_HARD:
            return None
        if outcome == _DONE and size == "any":
            return Optimum(market, 0)
        if outcome == _DONE:
            cover = market.col_of_row != NONE, np.zeros(cols, np.bool_)
            return Optimum(market, -min([0, *market.row_price.tolist()]), cover)
        market, size = empty_market(rows, cols), rows
    size = min(size, rows + 1)
    if size * (rows - size // 2) > scans:  # every search scans all free rows
        return None
    market.row_price[:] = largest
    outcome = _grow(cells, *market, room, size, scans, stop.flag)
    stop.check()
    if outcome == _TOO_HARD:
        return None
    reward = -int(market.row_price.min(initial=largest))
    if outcome == _DONE:
        return Optimum(market, reward)
    col_covered = room[0, :cols] < OUT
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
    """Gives up if it is on course for more than `scans`, but not in the second half, when too much would be lost.

    The scans grow about as the square of the rows settled. Rows are taken out of order, so that the first are typical.
    """
    market, search = Market(row_price, col_price, col_of_row, row_of_col), _search_in(room)
    rows, scanned = len(cells), 0
    for done in range(rows):
        if (2 * done < rows and scanned > rows + scans * (done / rows) ** 2) or stopped(flag):
            return _TOO_HARD
        root = done * _PRIME % rows
        found, spent = _augment(cells, market, search, root, root + 1, reserve)
        if not found:
            return _NO_END
        scanned += spent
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
    """All free rows share one price, the lowest. If no pair can be added, `room[0]` has the last search's reach."""
    market, search = Market(row_price, col_price, col_of_row, row_of_col), _search_in(room)
    for _ in range(size):
        if scans < 0 or stopped(flag):
            return _TOO_HARD
        found, spent = _augment(cells, market, search, widened(0), len(cells), widened(MUST_MATCH))
        if not found:
            return _NO_END
        scans -= spent
    return _DONE


@inlined
def _search_in(room: Values) -> _Search:
    search = _Search(room[0], room[1], room[2])
    for col in range(len(search.reach)):
        search.reach[col], search.handicap[col] = OUT, 0
    return search


@step
def _augment(cells: Values, market: Market, search: _Search, start: int, end: int, reserve: int) -> tuple[bool, int]:
    """One search from the free rows among `start` to `end - 1`. Returns whether it found an end, and its scans."""
    for col in range(len(market.col_price)):
        search.reach[col] = OUT
        search.handicap[col] = 2 * market.col_price[col] + (market.row_of_col[col] != NONE)
    scans, lowest, block = 0, 2 * OUT, 0
    nearest, leaver = OUT, NONE  # the row that is nearest to staying free, and how near
    for row in range(start, end):
        if market.col_of_row[row] == NONE:
            lowest, block = _scan(cells[row], row, market.row_price[row], search)
            scans += 1
            if market.row_price[row] - reserve < nearest:
                nearest, leaver = market.row_price[row] - reserve, row
    col = NONE
    while lowest >> 1 < nearest:
        col, level = _column_with(search, block, lowest), lowest >> 1
        row = widened(market.row_of_col[col])
        if row == NONE:
            nearest, leaver = level, NONE
            break
        search.handicap[col] = _SETTLED
        lowest, block = _scan(cells[row], row, level + market.row_price[row], search)
        scans += 1
        if level + market.row_price[row] - reserve < nearest:
            nearest, leaver = level + market.row_price[row] - reserve, row
    if nearest == OUT:
        return False, scans
    _reprice(market, search, start, end, nearest)
    flip_path(market, search.row_before, col, leaver)
    return True, scans


@inlined
def _scan(cost: Values, row: int, base: int, search: _Search) -> tuple[int, int]:
    """Follows the row's pairs. Returns the lowest rank, and the start of the first block of columns that has it."""
    lowest, block = 2 * OUT, 0
    for start in range(0, len(cost), LANES):
        rank = relax_lanes(cost, start, base, row, search.reach, search.row_before, search.handicap)
        block = start if rank < lowest else block
        lowest = min(lowest, rank)
    return lowest, block


@inlined
def _column_with(search: _Search, block: int, rank: int) -> int:
    """A minimum in place of an early exit, so that this loop is vectorised too."""
    reach, handicap, found = search.reach[block:], search.handicap[block:], LANES
    for lane in range(LANES):
        found = min(found, lane if 2 * reach[lane] + handicap[lane] == rank else LANES)
    return block + found


@inlined
def _reprice(market: Market, search: _Search, start: int, end: int, nearest: int) -> None:
    for row in range(start, end):
        if market.col_of_row[row] == NONE:
            market.row_price[row] -= nearest
    for block in range(0, len(market.col_price), LANES):
        settled = ~lanes_below(search.handicap, block, _SETTLED)
        while settled:
            col = block + first_lane(settled)
            settled &= settled - 1
            lift = nearest - search.reach[col] - market.col_price[col]
            market.col_price[col] += lift
            market.row_price[market.row_of_col[col]] -= lift
