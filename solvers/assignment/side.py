"""One side of the problem at work: its table, its shortlists, and the kernels that run on them."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from solvers.assignment import auction, sparse
from solvers.assignment.auction import BidTerms
from solvers.assignment.cost_table import CostTable, share_rows
from solvers.assignment.forms import laid_out_by_rows
from solvers.assignment.primal_dual import OUT, PrimalDual
from solvers.assignment.shortlists import LENGTH, lower_floors, make_scratch, make_shortlists
from solvers.kernels.arrays import Indices
from solvers.kernels.lazy import lazy
from solvers.kernels.stopping import Stop

_UNLIMITED_EFFORT = 2**62
_GAP_SAMPLE = 256
_FLIPPED_SLOWDOWN = 4


def _scattered(rows: Indices) -> Indices:
    """Steps through the rows by the golden ratio. Taken in order along a chain, each would search all those before."""
    stride = int(len(rows) * 0.618) + 1
    while math.gcd(stride, max(len(rows), 1)) > 1:
        stride += 1
    return rows[np.arange(len(rows)) * stride % max(len(rows), 1)]


class Side:
    """Serves states in which the same members take part, since the shortlists leave out the others.

    Effort is counted in shortlists read. `flipped` is the other side's table, if that is at hand.
    """

    def __init__(self, table: CostTable, stop: Stop, flipped: CostTable | None = None) -> None:
        self.table, self.stop, self._flipped = table, stop, flipped
        self.lists = make_shortlists(table)
        self._scratch = make_scratch(table)
        self._prices_seen = np.zeros(table.cols, np.int64)  # the column prices for which the floors are true
        self._slow_effort = len(table.cost) // LENGTH // _FLIPPED_SLOWDOWN  # left to spend on a flipped matrix

    @lazy
    def opposite(self) -> "Side":
        return Side(self._flipped or self.table.flipped(self.stop), self.stop)

    @lazy
    def _tree(self) -> sparse.PathTree:
        return sparse.make_path_tree(self.table)

    def multiplied(self, factor: int) -> "Side":
        """List form only."""
        tables = self.table, self.opposite.table
        table, flipped = (each._replace(cost=each.cost * factor, largest=each.largest * factor) for each in tables)
        return Side(table, self.stop, flipped)

    def effort(self, state: PrimalDual, reads: int, scans: float) -> int:
        """Enough to read each row's shortlist, and to scan each row, so many times."""
        return int(state.active_rows() * (reads + scans * (len(self.table.cost) // self.table.rows // LENGTH)))

    def usual_gap(self, state: PrimalDual, rows: Indices) -> int:
        """The median lead of a row's best offer over its second, in a sample of these rows."""
        sample = rows[:: len(rows) // _GAP_SAMPLE + 1].copy()
        gaps = np.empty(len(sample), np.int64)
        auction.measure_gaps(self.lists, state, sample, gaps)
        gaps = np.sort(gaps[gaps < OUT])
        return int(gaps[len(gaps) // 2]) if len(gaps) else 0

    def release(self, state: PrimalDual, terms: BidTerms) -> int:
        """`auction.release` for all rows."""

        def release_rows(start: int, end: int) -> int:
            scratch = make_scratch(self.table) if start else self._scratch
            return auction.release(self.table, self.lists, state, scratch, terms, start, end, self.stop.flag)

        with self._working_on(state):
            return max(share_rows(self.table, release_rows))

    def bid(self, state: PrimalDual, terms: BidTerms, effort: int) -> int:
        """`auction.bid` for all waiting rows."""

        def run(effort: int) -> int:
            waiting = state.waiting_rows(terms.reserve)
            return auction.bid(self.table, self.lists, state, self._scratch, terms, waiting, effort, self.stop.flag)

        return self._spend(state, run, effort)

    def augment(self, state: PrimalDual, reserve: int, effort: int = _UNLIMITED_EFFORT) -> int:
        """`sparse.augment` for all waiting rows. Returns how many still wait."""

        def run(effort: int) -> int:
            roots, flag = _scattered(state.waiting_rows(reserve)), self.stop.flag
            return sparse.augment(
                self.table, self.lists, state, self._scratch, self._tree, roots, reserve, effort, flag
            )

        return self._spend(state, run, effort)

    def _spend(self, state: PrimalDual, run: Callable[[int], int], effort: int) -> int:
        """`run` returns how many rows still wait. A flipped matrix is copied once its slow scans have cost as much."""
        with self._working_on(state):
            if self.table.col_stride > 1:
                waiting = run(min(effort, self._slow_effort))
                if waiting <= 0:
                    return waiting
                self._slow_effort -= effort
                if self._slow_effort > 0:
                    return waiting
                self._flipped = self.table.flipped(self.stop)
                self.table = laid_out_by_rows(self.table, self.stop)
            return run(effort)

    @contextmanager
    def _working_on(self, state: PrimalDual) -> Iterator[None]:
        """Our kernels only lift column prices, but others may have lowered them since our last call."""
        drop = int((self._prices_seen - state.col_price).max(initial=0))
        if drop:
            lower_floors(self.lists, drop)
        yield
        self.stop.check()
        self._prices_seen[:] = state.col_price
