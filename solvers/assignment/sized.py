"""The cheapest matching of a given size, by a search for the reward per pair at which that size is best.

The least cost is a convex function of the size, so each size is best for some whole reward. Two optimal states, one
too small and one too large, bracket it. The next reward to try is the slope between them (Newton's method). If ties
make the size jump between two adjacent rewards, the paths on which the two matchings differ fill the gap.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.optimality import make_optimal
from solvers.assignment.primal_dual import OUT, Optimum, PrimalDual, empty_state
from solvers.assignment.side import Side
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.stopping import Stop, stopped


class _Point(NamedTuple):
    state: PrimalDual
    reward: int
    size: int
    cost: int


def _point(state: PrimalDual, reward: int) -> _Point:
    """Matched pairs are tight, so their prices tell their cost."""
    rows = np.flatnonzero(state.col_of_row != NONE)
    cost = -(state.row_price[rows] + state.col_price[state.col_of_row[rows]]).sum()
    return _Point(state, reward, len(rows), int(cost))


def best_of_size(side: Side, fullest: Optimum, size: int) -> Optimum:
    """`size` is at most that of `fullest`."""
    empty = empty_state(side.table.rows, side.table.cols)
    empty.row_price[:] = side.table.largest
    small, large = _point(empty, -side.table.largest), _point(fullest.state, fullest.reward)
    while small.size < size < large.size and large.reward - small.reward > 1:
        slope = (large.cost - small.cost) // (large.size - small.size)
        reward = min(max(slope, small.reward + 1), large.reward - 1)
        state = small.state.copy()
        make_optimal(side, state, -reward)
        point = _point(state, reward)
        small, large = (point, large) if point.size <= size else (small, point)
    if small.size < size < large.size:
        return _between(small, large, size, side.stop)
    found = small if small.size == size else large
    return Optimum(found.state, found.reward)


def _between(small: _Point, large: _Point, size: int, stop: Stop) -> Optimum:
    """Each path that adds a pair to the small matching costs one of the two rewards. The cheaper ones go first."""
    roots = np.flatnonzero((small.state.col_of_row == NONE) & (large.state.col_of_row != NONE)).astype(np.int32)
    grown, missing, proof = small.state.copy(), size - small.size, small
    for proof in (small, large):
        missing = _adopt_paths(grown, large.state, small.state, roots, proof.reward, missing, stop.flag)
        stop.check()
        if not missing:
            break
    return Optimum(proof.state._replace(col_of_row=grown.col_of_row, row_of_col=grown.row_of_col), proof.reward)


@kernel
def _adopt_paths(
    grown: PrimalDual, large: PrimalDual, small: PrimalDual, roots: Indices, reward: int, missing: int, flag: Bytes
) -> int:
    """Flips up to `missing` paths that cost `reward`, and returns how many are still missing."""
    for root in roots:
        if missing == 0 or stopped(flag):
            break
        if grown.col_of_row[root] == NONE and _path_cost(large, small, root) == reward:
            missing -= 1
            row = root
            while row != NONE:
                col = large.col_of_row[row]
                grown.col_of_row[row], grown.row_of_col[col] = col, row
                row = small.row_of_col[col]
    return missing


@inlined
def _path_cost(large: PrimalDual, small: PrimalDual, row: int) -> int:
    """OUT if the path from this row adds no pair."""
    cost = 0
    while large.col_of_row[row] != NONE:
        col = large.col_of_row[row]
        cost -= large.row_price[row] + large.col_price[col]
        row = small.row_of_col[col]
        if row == NONE:
            return int(cost)
        cost += small.row_price[row] + small.col_price[col]
    return OUT
