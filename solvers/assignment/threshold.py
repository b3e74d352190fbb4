"""The least threshold at which a matrix's cells make a matching of a given size (Gross, 1959; Garfinkel, 1971).

Each trial mends the last matching over bits, in at most one pass over the matrix. A yes lowers the upper bound to the
matching's worst cell. A no leaves a König cover, and raises the lower bound to the least cell that this does not cover.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.primal_dual import FAR, empty_state
from solvers.assignment.tight_bits import cover_tight_cells
from solvers.kernels.arrays import NONE, Bytes, Flags, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import ABSENT

Cover = tuple[Flags, Flags]

LARGEST = 10**18
"""No cell but ABSENT is further from zero."""

_GALLOP = 4
"""Each no lengthens the step up from the lower bound so many times. That bound is often the answer, or near it."""

_FIRST_STEPS = 32
"""After the first no, the step is this fraction of the way from the least cell to the lower bound."""


class Threshold(NamedTuple):
    value: int
    cover: Cover  # of the cells below it, with fewer members than the size


class Thresholds:
    def __init__(self, cells: Values, stop: Stop) -> None:
        self._cells, self._stop, self._state = cells, stop, empty_state(*cells.shape)
        self.cover = self._try(LARGEST)  # of all cells
        self.most = self._state.size()

    def least_for(self, size: int) -> Threshold:
        """The size is from 1 to `most`."""
        row_least, col_least = self._least_cells(np.zeros(len(self._cells), np.bool_), np.zeros_like(self.cover[1]))
        low = max(_kth(row_least, size), _kth(col_least, size))
        high, step = _kth(self._matched_cells(), size), 0
        by_rows = low == _kth(row_least, size)
        cover = (row_least < low) & by_rows, (col_least < low) & (not by_rows)
        while low < high:
            trial_cover = self._try(min(low + step, (low + high) // 2))
            if self._state.size() >= size:
                high = _kth(self._matched_cells(), size)
            else:
                cover, low = trial_cover, int(self._least_cells(*trial_cover)[0].min())
                step = max(_GALLOP * step, (low - int(row_least.min())) // _FIRST_STEPS, 1)
        return Threshold(low, cover)

    def _try(self, threshold: int) -> Cover:
        """Makes the matching a largest one of the cells up to the threshold."""
        state = self._state
        above = np.flatnonzero(state.col_of_row != NONE)[self._matched_cells() > threshold]
        state.row_of_col[state.col_of_row[above]] = state.col_of_row[above] = NONE
        state.row_price[:] = -threshold
        return cover_tight_cells(self._cells, state, self._stop)

    def _matched_cells(self) -> Values:
        rows = np.flatnonzero(self._state.col_of_row != NONE)
        return self._cells[rows, self._state.col_of_row[rows]]

    def _least_cells(self, row_covered: Flags, col_covered: Flags) -> tuple[Values, Values]:
        """Each row's and each column's least cell that is not covered."""
        row_least, col_least = np.full(len(row_covered), ABSENT), np.full(len(col_covered), ABSENT)
        _find_least(self._cells, row_covered, np.where(col_covered, FAR, -FAR), row_least, col_least, self._stop.flag)
        self._stop.check()
        return row_least, col_least


def _kth(values: Values, k: int) -> int:
    return int(np.partition(values, k - 1)[k - 1])


@kernel
def _find_least(
    cells: Values, row_covered: Flags, floor: Values, row_least: Values, col_least: Values, flag: Bytes
) -> None:
    for row in range(len(cells)):
        if not row_covered[row] and not stopped(flag):
            cost, least = cells[row], ABSENT
            for col in range(len(cost)):
                value = max(cost[col], floor[col])
                least, col_least[col] = min(least, value), min(col_least[col], value)
            row_least[row] = least
