"""Brings a primal-dual state to the three optimality conditions."""

import math

from solvers.assignment import two_way
from solvers.assignment.auction import BidTerms
from solvers.assignment.kinds import has_free_swaps
from solvers.assignment.primal_dual import MUST_MATCH, OUT, PrimalDual, column_reserve
from solvers.assignment.scaling import approach_prices
from solvers.assignment.side import Side
from solvers.assignment.ties import match_tight_pairs
from solvers.assignment.tight_bits import match_tight_cells
from solvers.model.problem import COST_BUDGET

_READS, _SCANS = 4, 0.5
"""The effort for each row in one turn of shortest paths: about half of what the first look at the table cost."""

_MORE_READS = 24
"""In place of `_READS` where an auction has little to offer: from good prices, or on a thin table."""

_THIN = 2.25
"""Entries in a row, on average. So few make chains rather than a web."""

_TURNS_OF_AN_AUCTION = 48
"""About what an auction costs on a matrix with heavy ties, where nearly every bid scans a row."""

_OPENING = 8
"""The first turn on a matrix is this many times shorter. It is enough wherever ties are few."""

_FEW_OUTBID = 0.2
"""If one round of bids leaves no more than this share of the rows waiting, their paths are short. Unrelated costs
leave 1/e of a square's."""

_NEARLY_DONE = 0.01
"""With this share of a list's rows left, paths go on while each turn halves them. Bids would only creep for them."""

_FIRST_STEPS, _STEPS_IN_A_GAP = 4, 512
"""An auction on small costs starts with bids of the first fraction of the usual gap, and ends with the second."""

_GOOD_YIELD = 0.25
"""A matching of tight pairs that serves this share of the waiting rows is tried again soon, and otherwise later."""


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
    tied = gap == 0 or (not side.table.listed and has_free_swaps(side.table.cells()))
    if tied and not warm:
        match_tight_pairs(side.lists, state, side.stop)
    reads = _MORE_READS if warm or thin else _READS
    if (warm or thin or tied or _few_compete(side, state, reserve)) and _follow_paths(
        side, state, reserve, reads, _TURNS_OF_AN_AUCTION
    ):
        return
    if not two_way.suits(side, state, reserve):
        approach_prices(side, state, BidTerms(reserve, max(gap, 1)), may_restart=not warm)
    elif (factor := _finer_unit(side, state, gap)) > 1:
        _satisfy_in_finer_unit(side, state, max(gap, 1), factor)
        return
    else:
        two_way.approach_prices_both_ways(side, state, max(gap, 1))
    side.release(state, BidTerms(reserve, 0))
    if side.table.listed:
        side.augment(state, reserve)
    else:
        _follow_paths(side, state, reserve, _READS, math.inf)


def _finer_unit(side: Side, state: PrimalDual, gap: int) -> int:
    """How many times finer it should be, within the bounds on costs and prices."""
    longest = (side.table.rows + side.table.cols) * side.table.largest
    dearest = int(abs(state.col_price[state.col_price < OUT]).max())
    return min(_STEPS_IN_A_GAP // max(gap, 1), COST_BUDGET // max(longest, dearest, 1))


def _satisfy_in_finer_unit(side: Side, state: PrimalDual, gap: int, factor: int) -> None:
    """For a square list of small costs, such as ranks. Bids of a whole unit would leave many long searches among ties.

    Exact prices for a multiple of the costs are exact for the costs too, once the columns' are rounded down.
    """
    fine, rows, cols = side.multiplied(factor), state.row_price < OUT, state.col_price < OUT
    state.row_price[rows] *= factor
    state.col_price[cols] *= factor
    two_way.approach_prices_both_ways(fine, state, gap * factor // _FIRST_STEPS + 1)
    fine.release(state, BidTerms(MUST_MATCH, 0))
    fine.augment(state, MUST_MATCH)
    state.col_price[cols] //= factor
    state.row_price[rows] = -(-state.row_price[rows] // factor)


def _few_compete(side: Side, state: PrimalDual, reserve: int) -> bool:
    """Lets each row bid once. Bids with an epsilon of 0 keep optimality conditions 1 and 2."""
    rows = state.active_rows()
    return side.bid(state, BidTerms(reserve, 0), rows - 1) <= _FEW_OUTBID * rows


def _follow_paths(side: Side, state: PrimalDual, reserve: int, reads: int, turns: float) -> bool:
    """Returns whether all rows were satisfied. It gives up once too many turns lie ahead.

    Between turns on a matrix, a largest matching of the tight pairs takes all the paths of length 0 at once. One by
    one, each of them would search the same tied rows again.
    """
    effort, length = side.effort(state, reads, _SCANS), 1
    if side.table.listed:
        waiting, few = side.augment(state, reserve, effort), int(_NEARLY_DONE * state.active_rows())
        while 0 < waiting <= few:
            few, waiting = waiting // 2, side.augment(state, reserve, side.effort(state, _MORE_READS, _SCANS))
        return not waiting
    waiting = side.augment(state, reserve, effort // _OPENING)
    while waiting:
        if side.table.col_stride == 1:
            match_tight_cells(side.table.cells(), state, state.waiting_rows(reserve), side.stop)
        unserved = len(state.waiting_rows(reserve))
        length = 1 if waiting - unserved > _GOOD_YIELD * waiting else 2 * length
        waiting = side.augment(state, reserve, effort * length)
        turns -= length
        if waiting and waiting * length > turns * max(unserved - waiting, 1):
            return False
    return True


def _satisfy_columns(side: Side, state: PrimalDual, row_reserve: int) -> None:
    """Searches from the free columns that an auction left above their reserve. The rows stay satisfied."""
    reserve = column_reserve(state, row_reserve)
    if len(state.flipped().waiting_rows(reserve)):
        side.opposite.augment(state.flipped(), reserve)
    state.col_price[state.col_price < OUT] -= reserve
    state.row_price[state.row_price < OUT] += reserve
