"""A largest matching of a matrix's tight pairs, by depth-first phases with look-ahead (Pothen and Fan, 1990).

A row's tight pairs are kept as bits, so a phase reads 64 of them in a step and costs O(n^2 / 64), however many tie.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.primal_dual import PrimalDual
from solvers.assignment.simd import SIMD_WIDTH, lowest_bit, mask_offers
from solvers.kernels.arrays import NONE, Bytes, Flags, Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.indexing import widened
from solvers.kernels.stopping import Stop, stopped

_MOST_PHASES = 64
"""So many cost no more than a scan of the matrix. Shortest paths take over whatever is left."""


class _Bits(NamedTuple):
    """Each set of columns is a word for each SIMD block."""

    tight: Values  # row -> its tight columns
    is_known: Flags  # row -> whether `tight` has been filled in, which is put off until a search gets there
    free: Values
    unvisited: Values  # in this phase
    path: Indices  # depth -> a row


def match_tight_cells(cells: Values, state: PrimalDual, roots: Indices, stop: Stop) -> None:
    """Matches as many of these free rows as tight pairs allow. No reduced cost is negative, and no price changes."""
    _run_phases(cells, state, roots, _empty_bits(cells), _MOST_PHASES, stop.flag)
    stop.check()


def cover_tight_cells(cells: Values, state: PrimalDual, stop: Stop) -> tuple[Flags, Flags]:
    """Makes the matching a largest one of the cells with a reduced cost of 0 or less. Returns their König cover."""
    bits, roots = _empty_bits(cells), np.flatnonzero(state.col_of_row == NONE).astype(np.int32)
    _run_phases(cells, state, roots, bits, len(roots) + 1, stop.flag)
    stop.check()
    cols = np.arange(cells.shape[1])
    col_covered = bits.unvisited[cols // SIMD_WIDTH] >> cols % SIMD_WIDTH & 1 == 0
    row_covered = state.col_of_row != NONE
    row_covered[state.row_of_col[col_covered]] = False
    return row_covered, col_covered


def _empty_bits(cells: Values) -> _Bits:
    rows, words = len(cells), -(-cells.shape[1] // SIMD_WIDTH)
    free, unvisited = np.zeros((2, words), np.int64)
    return _Bits(np.empty((rows, words), np.int64), np.zeros(rows, np.bool_), free, unvisited, np.empty(rows, np.int32))


@kernel
def _run_phases(cells: Values, state: PrimalDual, roots: Indices, bits: _Bits, phases: int, flag: Bytes) -> None:
    for col, row in enumerate(state.row_of_col):
        bits.free[col // SIMD_WIDTH] |= widened(row == NONE) << col % SIMD_WIDTH
    for phase in range(phases):
        for word in range(len(bits.unvisited)):
            bits.unvisited[word] = -1
        grown = False
        for root in roots:
            if state.col_of_row[root] == NONE and not stopped(flag):
                grown |= _search(cells, state, widened(root), bits, phase & 1)
        if not grown:
            return


@step
def _search(cells: Values, state: PrimalDual, root: int, bits: _Bits, backwards: int) -> bool:
    """Phases go through the columns in alternate directions, so that no order of the input is bad for all of them."""
    bits.path[0], depth, is_new = root, 0, True
    while depth >= 0:
        row = widened(bits.path[depth])
        if not bits.is_known[row]:
            _mark_tight(cells[row], state.row_price[row], state.col_price, bits.tight[row])
            bits.is_known[row] = True
        col = _take_column(bits.tight[row], bits.free, backwards) if is_new else NONE
        if col != NONE:
            for at in range(depth, -1, -1):
                row = widened(bits.path[at])
                state.row_of_col[col] = row
                bits.unvisited[col // SIMD_WIDTH] &= ~(1 << col % SIMD_WIDTH)
                col, state.col_of_row[row] = state.col_of_row[row], col
            return True
        col = _take_column(bits.tight[row], bits.unvisited, backwards)
        is_new = col != NONE
        depth += 1 if is_new else -1
        if is_new:
            bits.path[depth] = state.row_of_col[col]
    return False


@inlined
def _mark_tight(cost: Values, row_price: int, col_price: Values, tight: Values) -> None:
    whole = len(cost) // SIMD_WIDTH
    tight[-1] = 0
    for word in range(whole):
        tight[word] = mask_offers(cost, col_price, word * SIMD_WIDTH, row_price, widened(1))
    for col in range(whole * SIMD_WIDTH, len(cost)):
        tight[-1] |= widened(cost[col] + col_price[col] <= -row_price) << col % SIMD_WIDTH


@inlined
def _take_column(tight: Values, among: Values, backwards: int) -> int:
    """Removes a tight column from the set, and returns it; or NONE."""
    for turn in range(len(tight)):
        word = len(tight) - 1 - turn if backwards else turn
        both = tight[word] & among[word]
        if both:
            among[word] ^= both & -both
            return word * SIMD_WIDTH + lowest_bit(both)
    return NONE
