"""The primal-dual state, a matching and its prices, on which every step of the weighted solver works.

Rows and columns play the same part, so a step written for rows serves the columns of the flipped state. A pair's
*reduced cost* is its cost plus the prices of both its ends, and the pair is *tight* if that is 0. Each side has a
*reserve*, the lowest price that its members may have. The optimality conditions are that

1. no reduced cost is negative,
2. matched pairs are tight, and
3. every free member's price is its side's reserve.

Overflow. Let B be `COST_BUDGET`. A finite reserve is within B of zero, and bids stop at `CEILING`, 2B. A search leaves
each price that it changes within one alternating path, B, of a price that it does not change, and each side searches
once after the last bid. So prices stay within 5B, a sum that stands for a pair or a path stays below `OUT`, 10B, one
that includes `FAR` does not, and none exceeds two `FAR`, a path and a price: 55B, where 64B would overflow.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NONE, Flags, Indices, Values
from solvers.kernels.compiling import inlined
from solvers.model.problem import COST_BUDGET

CEILING = 2 * COST_BUDGET
"""No bid lifts a price above this."""

OUT = 10 * COST_BUDGET
"""An offer, a price or a distance this large stands for something that is not there."""

FAR = 20 * COST_BUDGET
"""Marks an empty place among costs, and a member that takes no part among prices. Never part of a plan or a proof."""

MUST_MATCH = -FAR
"""The reserve of a side whose members may not stay free."""


class PrimalDual(NamedTuple):
    row_price: Values
    col_price: Values
    col_of_row: Indices  # NONE for a free row
    row_of_col: Indices  # NONE for a free column

    def flipped(self) -> "PrimalDual":
        return PrimalDual(self.col_price, self.row_price, self.row_of_col, self.col_of_row)

    def copy(self) -> "PrimalDual":
        return PrimalDual(self.row_price.copy(), self.col_price.copy(), self.col_of_row.copy(), self.row_of_col.copy())

    def size(self) -> int:
        return int(np.count_nonzero(self.col_of_row != NONE))

    def active_rows(self) -> int:
        return int(np.count_nonzero(self.row_price < OUT))

    def reset(self) -> None:
        """Frees all members, and sets the price of those that take part to zero."""
        self.col_of_row[:] = self.row_of_col[:] = NONE
        self.row_price[self.row_price < OUT] = self.col_price[self.col_price < OUT] = 0

    def waiting_rows(self, reserve: int) -> Indices:
        """The rows that take part and break condition 3."""
        free = np.flatnonzero(self.col_of_row == NONE)
        price = self.row_price[free]
        return free[(price > reserve) & (price < OUT)].astype(np.int32)


class Optimum(NamedTuple):
    """An optimal state. The columns' reserve is 0, and the rows' is minus the reward: the price of the size rule."""

    state: PrimalDual
    reward: int
    cover: tuple[Flags, Flags] | None = None  # the rows and columns of a König cover, if no matching is larger


def empty_state(rows: int, cols: int) -> PrimalDual:
    prices, mates = np.zeros(rows + cols, np.int64), np.full(rows + cols, NONE, np.int32)
    return PrimalDual(prices[:rows], prices[rows:], mates[:rows], mates[rows:])


def column_reserve(state: PrimalDual, row_reserve: int) -> int:
    """The columns' reserve, to which any that are below it are lifted.

    If every row must match, all prices can be shifted without changing a reduced cost, so any reserve will do. The
    lowest price of a matched column leaves the fewest free columns above it.
    """
    if row_reserve != MUST_MATCH:
        return 0
    reserve = int(state.col_price[state.row_of_col != NONE].min())
    np.maximum(state.col_price, reserve, out=state.col_price)
    return reserve


@inlined
def flip_path(state: PrimalDual, row_before: Values, col: int, leaver: int) -> None:
    """Swaps the pairs on a search's path. It ends at the row `leaver`, which is left free, or if NONE at `col`."""
    if leaver != NONE:
        col, state.col_of_row[leaver] = state.col_of_row[leaver], NONE
    while col != NONE:
        row = row_before[col]
        state.row_of_col[col] = row
        col, state.col_of_row[row] = state.col_of_row[row], col
