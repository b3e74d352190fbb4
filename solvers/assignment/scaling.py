"""Epsilon scaling: auctions with ever smaller steps, each from the prices of the one before.

It may give up at any point. That costs time and nothing else, since shortest paths finish from any prices.

Where all rows want the same few columns, shortlists go stale at every bid until epsilon is small. But while epsilon is
large, a sample of each row has an offer that is as good as its best. So those phases run on thinned tables.
"""

import numpy as np

from solvers.assignment.auction import AT_CEILING, Terms
from solvers.assignment.forms import thinned
from solvers.assignment.market import MUST_MATCH, Market, column_reserve
from solvers.assignment.side import Side
from solvers.assignment.table import Table
from solvers.cardinality.push_relabel import largest_matching
from solvers.kernels.arrays import NONE
from solvers.kernels.stopping import Stop

_SHRINK = 6  # of epsilon, from one phase to the next
_WIDEN = 4  # of epsilon, after a turn of the first phase that leaves rows waiting
_FIRST_TURNS, _TURNS = 9, 4  # in the first phase, and in a later one
_BIDS, _SCANS = 30, 3.0  # for each row, in a turn
_TRIAL_SCANS = 0.5  # for each row, before a table is thinned
_FEW = 0.01  # the share of waiting rows that makes a phase's tail
_SHORT = 5  # short turns to a turn
_HARDLY_ANY = 0.004  # the share that may wait after a short turn
_CROWD = 0.05  # the share that, left waiting by the trial, calls for thinning
_MANY = 0.2  # the share of rows that a smaller epsilon frees, for as long as a thinned table has more to tell
_THINNING = 8  # of the entries, from one table to the next
_THINNEST = 12  # entries in a row


def approach_prices(side: Side, market: Market, terms: Terms, *, may_restart: bool) -> None:
    """`terms` has the epsilon to try first. The market has been released for it."""
    sizes = _sample_sizes(side.table) if may_restart else []
    if not sizes:
        _scale_down(side, market, _coarse_enough(side, market, terms), until=0.0)
        return
    waiting = side.bid(market, terms, side.effort(market, _BIDS, _TRIAL_SCANS))
    if waiting > _CROWD * market.active_rows():
        _restart_from_samples(side, market, terms.reserve, sizes)
    else:
        _scale_down(side, market, _coarser(terms, side.table) if waiting else terms, until=0.0)


def _coarse_enough(side: Side, market: Market, terms: Terms) -> Terms:
    """Widens epsilon until a short turn leaves hardly a row waiting: prices may have far more than a gap to go."""
    for _ in range(_FIRST_TURNS):
        if side.bid(market, terms, side.effort(market, _BIDS, _SCANS) // _SHORT) <= _HARDLY_ANY * market.active_rows():
            break
        terms = _coarser(terms, side.table)
    return terms


def _coarser(terms: Terms, table: Table) -> Terms:
    return Terms(terms.reserve, min(terms.epsilon * _WIDEN, 2 * table.largest + 1))


def _sample_sizes(table: Table) -> list[int]:
    sizes: list[int] = []
    per_row = len(table.cost) // table.rows
    while (per_row := per_row // _THINNING) >= _THINNEST:
        sizes.insert(0, per_row)
    return sizes


def _restart_from_samples(side: Side, market: Market, reserve: int, sizes: list[int]) -> None:
    market.reset()
    for per_row in sizes:
        table = thinned(side.table, per_row, market, side.stop)
        if reserve != MUST_MATCH or _can_match_all(table, market, side.stop):
            _carry_on(Side(table, side.stop), market, reserve, until=_MANY)
    _carry_on(side, market, reserve, until=0.0)


def _can_match_all(table: Table, market: Market, stop: Stop) -> bool:
    return int(np.count_nonzero(largest_matching(table.graph(), stop).col_of_row != NONE)) == market.active_rows()


def _carry_on(side: Side, market: Market, reserve: int, until: float) -> None:
    """Scales down on a new table. How much the rows gain from its pairs tells how far off the prices are."""
    old_price, cold = market.row_price.copy(), market.size() == 0
    side.release(market, Terms(reserve, 0))
    waiting = market.waiting_rows(reserve)
    if len(waiting):
        gain = int((market.row_price - old_price)[waiting].mean())
        epsilon = _WIDEN * side.usual_gap(market, waiting) if cold else gain // 3
        _scale_down(side, market, Terms(reserve, max(epsilon, 1)), until)


def _scale_down(side: Side, market: Market, terms: Terms, until: float) -> None:
    """Ends at epsilon 1, or when a smaller epsilon frees no more than the share `until` of the rows."""
    epsilon = _run_phase(side, market, terms, first=True)
    while epsilon > 1:
        terms = Terms(terms.reserve, max(epsilon // _SHRINK, 1))
        worst = side.release(market, terms)
        freed = len(market.waiting_rows(terms.reserve))
        if freed < until * market.active_rows():
            return
        epsilon = _run_phase(side, market, terms, first=False) if freed else worst


def _run_phase(side: Side, market: Market, terms: Terms, *, first: bool) -> int:
    """Bids in turns until no row waits. Returns the epsilon that it took, or 0 to give up.

    The first phase's epsilon is a guess, which is widened until it works. Later ones get more time instead, for as
    long as fewer rows wait after each turn.

    A column that is left free at too high a price would make all other prices creep up to it. Its own bids lower it.
    """
    effort, waiting = side.effort(market, _BIDS, _SCANS), side.table.rows + 1
    for _ in range(_FIRST_TURNS if first else _TURNS):
        waited, waiting = waiting, side.bid(market, terms, effort)
        if waiting == AT_CEILING or (waiting >= waited and not first):
            return 0
        if waiting <= _FEW * market.active_rows():
            _bid_in_reverse(side, market, terms, effort // 4 if waiting else effort)
        if not waiting:
            return terms.epsilon
        if first:
            terms = _coarser(terms, side.table)
        else:
            effort *= 2
    return 0


def _bid_in_reverse(side: Side, market: Market, terms: Terms, effort: int) -> None:
    reserve = column_reserve(market, terms.reserve)
    if len(market.flipped().waiting_rows(reserve)):
        side.opposite.bid(market.flipped(), Terms(reserve, terms.epsilon), effort)
