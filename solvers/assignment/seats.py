"""A start for a matrix with many copies of a few columns, which is how people write a capacity: one for each seat.

Bids for single seats only chase each other through the copies. The auction for similar objects prices each kind of
column as one. The kinds are told from a sample of rows, so this is a guess, which the usual steps confirm or mend.
"""

import numpy as np

from solvers.assignment.cost_table import matrix_table
from solvers.assignment.primal_dual import PrimalDual, empty_state
from solvers.assignment.similar import Capacities, estimate_prices
from solvers.kernels.arrays import Values
from solvers.kernels.stopping import Stop
from solvers.model.problem import ABSENT

_LEAST_SEATS = 4
"""For each kind of column, on average. Fewer copies hardly slow an auction."""

_MOST_FAVOURITES = 1.5
"""Kinds that tie for a row's best, on average. With more, a matching of the tight pairs is quicker than bids."""

_WEIGHTS = np.random.default_rng(0).integers(2**62, size=32)
"""One for each sampled row, which make a column's hash. So many tell columns apart even if costs have two values."""

_GLANCE = 4
"""So many of the rows come first. They rule out most matrices, at a fraction of the cost."""


def start_from_kinds(cells: Values, largest: int, state: PrimalDual, stop: Stop) -> bool:
    """Fills in an empty state, with matched pairs tight. Leaves it as it is if the columns are mostly distinct."""
    rows, cols = cells.shape
    for weights in (_WEIGHTS[:_GLANCE], _WEIGHTS):
        hashes = weights @ cells[np.arange(len(weights)) * rows // len(weights)]
        if np.count_nonzero(np.diff(np.sort(hashes))) * _LEAST_SEATS >= cols:
            return False
    _, specimen, kind, seats = np.unique(hashes, return_index=True, return_inverse=True, return_counts=True)
    sample = cells[:: rows // len(_WEIGHTS) + 1, specimen]
    if np.count_nonzero(sample == sample.min(axis=1, keepdims=True)) > _MOST_FAVOURITES * len(sample):
        return False
    table = matrix_table(rows, len(seats), cells.take(specimen, axis=1).ravel(), largest)
    limits = Capacities(0 * seats, np.minimum(seats, rows), np.zeros(len(seats), np.int32), np.array([2 * rows + 1]))
    if (estimate := estimate_prices(table, limits, stop)) is None:
        return False
    seated = np.argsort(estimate.col_of_row, kind="stable")
    chosen = estimate.col_of_row[seated]
    rank = np.arange(rows) - chosen.searchsorted(chosen)
    seat = np.argsort(kind, kind="stable")[(seats.cumsum() - seats)[chosen] + rank]
    if ABSENT in (own := cells[seated, seat]):
        return False
    state.col_price[:] = estimate.col_price[kind]
    state.row_price[seated] = -own - state.col_price[seat]
    state.col_of_row[seated], state.row_of_col[seat] = seat, seated
    return True


def warm_up() -> None:
    start_from_kinds(np.tile(np.arange(8) // _LEAST_SEATS, (8, 1)), 1, empty_state(8, 8), Stop())
