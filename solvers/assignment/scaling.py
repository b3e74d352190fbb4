"""Epsilon scaling: auctions with ever smaller steps, each from the prices of the one before.

It may give up at any point. That costs time and nothing else, since shortest paths finish from any prices.

Where all rows want the same few columns, shortlists go stale at every bid until epsilon is small. But while epsilon is
large, a sample of each row has an offer that is as good as its best. So those phases run on thinned tables.
"""

import numpy as np

from solvers.assignment.auction import AT_CEILING, BidTerms
from solvers.assignment.cost_table import CostTable
from solvers.assignment.forms import thinned
from solvers.assignment.primal_dual import MUST_MATCH, PrimalDual, column_reserve
from solvers.assignment.side import Side
from solvers.cardinality.push_relabel import largest_matching
from solvers.kernels.arrays import NONE
from solvers.kernels.stopping import Stop

_SHRINK = 6
"""Divides epsilon between phases. Less means more phases, and more means longer ones."""

_WIDEN = 4
"""Multiplies a first epsilon that leaves rows waiting. Overshooting by this much costs less than one phase."""

_FIRST_TURNS = 9
"""Turns in the first phase, over which epsilon can widen 4^9 times: from the gap between offers to their range."""

_LATER_TURNS = 4
"""Turns in a later phase. Each has twice the effort of the last, and beyond that shortest paths are quicker."""

_BIDS_PER_TURN, _SCANS_PER_TURN = 30, 3.0
"""For each row. A phase whose epsilon suits the prices takes fewer, so running out is a sign that it does not."""

_SHORT_TURNS_PER_TURN = 5
"""A short turn only probes an epsilon, so it gets a fraction of the effort."""

_WAITING_AFTER_SHORT_TURN = 0.004
"""The share of rows that may wait after a short turn. Even a good epsilon leaves a few on long chains of bids."""

_TAIL_SHARE = 0.01
"""With no more than this share of rows waiting, overpriced free columns are what holds a phase up."""

_TRIAL_SCANS = 0.5
"""For each row, before a table is thinned. Rows that want different columns hardly need to be scanned again."""

_CROWD_SHARE = 0.05
"""If the trial leaves more than this share of rows waiting, they want the same columns, and thinning pays."""

_FREED_SHARE = 0.2
"""A thinned table has more to tell for as long as a smaller epsilon frees at least this share of the rows."""

_THINNING = 8
"""Each thinned table has this many times fewer entries than the next, so together they add a seventh to its size."""

_THINNEST = 12
"""Entries in a row. A sample with fewer than about ln n often cannot match every row."""

_GAIN_PER_EPSILON = 3
"""A fuller table starts at this fraction of what its rows gain, which keeps most of what the prices already know."""


def approach_prices(side: Side, state: PrimalDual, terms: BidTerms, *, may_restart: bool) -> None:
    """`terms` has the epsilon to try first. The state has been released for it."""
    sizes = _sample_sizes(side.table) if may_restart else []
    if not sizes:
        _scale_down(side, state, _coarse_enough(side, state, terms), until=0.0)
        return
    waiting = side.bid(state, terms, side.effort(state, _BIDS_PER_TURN, _TRIAL_SCANS))
    if waiting > _CROWD_SHARE * state.active_rows():
        _restart_from_samples(side, state, terms.reserve, sizes)
    else:
        _scale_down(side, state, _coarser(terms, side.table) if waiting else terms, until=0.0)


def _coarse_enough(side: Side, state: PrimalDual, terms: BidTerms) -> BidTerms:
    """Widens epsilon until a short turn leaves hardly a row waiting: prices may have far more than a gap to go."""
    effort = side.effort(state, _BIDS_PER_TURN, _SCANS_PER_TURN) // _SHORT_TURNS_PER_TURN
    for _ in range(_FIRST_TURNS):
        if side.bid(state, terms, effort) <= _WAITING_AFTER_SHORT_TURN * state.active_rows():
            break
        terms = _coarser(terms, side.table)
    return terms


def _coarser(terms: BidTerms, table: CostTable) -> BidTerms:
    return BidTerms(terms.reserve, min(terms.epsilon * _WIDEN, 2 * table.largest + 1))


def _sample_sizes(table: CostTable) -> list[int]:
    sizes: list[int] = []
    per_row = len(table.cost) // table.rows
    while (per_row := per_row // _THINNING) >= _THINNEST:
        sizes.insert(0, per_row)
    return sizes


def _restart_from_samples(side: Side, state: PrimalDual, reserve: int, sizes: list[int]) -> None:
    state.reset()
    for per_row in sizes:
        table = thinned(side.table, per_row, state, side.stop)
        if reserve != MUST_MATCH or _can_match_all(table, state, side.stop):
            _carry_on(Side(table, side.stop), state, reserve, until=_FREED_SHARE)
    _carry_on(side, state, reserve, until=0.0)


def _can_match_all(table: CostTable, state: PrimalDual, stop: Stop) -> bool:
    return int(np.count_nonzero(largest_matching(table.graph(), stop).col_of_row != NONE)) == state.active_rows()


def _carry_on(side: Side, state: PrimalDual, reserve: int, until: float) -> None:
    """Scales down on a new table. How much the rows gain from its pairs tells how far off the prices are."""
    old_price, cold = state.row_price.copy(), state.size() == 0
    side.release(state, BidTerms(reserve, 0))
    waiting = state.waiting_rows(reserve)
    if len(waiting):
        gain = int((state.row_price - old_price)[waiting].mean())
        epsilon = _WIDEN * side.usual_gap(state, waiting) if cold else gain // _GAIN_PER_EPSILON
        _scale_down(side, state, BidTerms(reserve, max(epsilon, 1)), until)


def _scale_down(side: Side, state: PrimalDual, terms: BidTerms, until: float) -> None:
    """Ends at epsilon 1, or when a smaller epsilon frees no more than the share `until` of the rows."""
    epsilon = _run_phase(side, state, terms, first=True)
    while epsilon > 1:
        terms = BidTerms(terms.reserve, max(epsilon // _SHRINK, 1))
        worst = side.release(state, terms)
        freed = len(state.waiting_rows(terms.reserve))
        if freed < until * state.active_rows():
            return
        epsilon = _run_phase(side, state, terms, first=False) if freed else worst


def _run_phase(side: Side, state: PrimalDual, terms: BidTerms, *, first: bool) -> int:
    """Bids in turns until no row waits. Returns the epsilon that it took, or 0 to give up.

    The first phase's epsilon is a guess, which is widened until it works. Later ones get more time instead, for as
    long as fewer rows wait after each turn.

    A column that is left free at too high a price would make all other prices creep up to it. Its own bids lower it.
    """
    effort, waiting = side.effort(state, _BIDS_PER_TURN, _SCANS_PER_TURN), side.table.rows + 1
    for _ in range(_FIRST_TURNS if first else _LATER_TURNS):
        waited, waiting = waiting, side.bid(state, terms, effort)
        if waiting == AT_CEILING or (waiting >= waited and not first):
            return 0
        if waiting <= _TAIL_SHARE * state.active_rows():
            _bid_in_reverse(side, state, terms, effort // 4 if waiting else effort)
        if not waiting:
            return terms.epsilon
        if first:
            terms = _coarser(terms, side.table)
        else:
            effort *= 2
    return 0


def _bid_in_reverse(side: Side, state: PrimalDual, terms: BidTerms, effort: int) -> None:
    reserve = column_reserve(state, terms.reserve)
    if len(state.flipped().waiting_rows(reserve)):
        side.opposite.bid(state.flipped(), BidTerms(reserve, terms.epsilon), effort)
