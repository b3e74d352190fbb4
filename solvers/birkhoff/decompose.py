"""A square matrix with equal row and column sums, as a sum of weighted permutations (Birkhoff, 1946).

Each term is a perfect matching whose least entry is as large as can be (Dufossé and Uçar, 2016). That entry is its
weight. Entries only fall, so weights do too: one falling threshold serves all terms, and a term keeps those pairs of
the one before that are still above it. A term costs O(n^3) at worst, and about O(n^2) as a rule.

A term empties an entry that no later term uses, so the terms are linearly independent: at most n^2 - 2n + 2. They end
when some k rows have entries in only k - 1 columns. If the sums differ by d, no sum is then above k times d, and so no
entry is. All arithmetic is subtraction that stays at or above zero, so it cannot overflow.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.stopping import Stop, stopped


class TooManyTermsError(Exception):
    """The decomposition has more terms than were allowed."""


class Terms(NamedTuple):
    weights: Values  # positive, and never rising
    permutations: Indices  # term, row -> column
    residual: int  # the largest entry of the matrix minus the terms' sum; none is negative


class _Rest(NamedTuple):
    """What is left of the matrix. Row r has the entries `first[r]` to `first[r + 1] - 1`, largest first."""

    first: Indices
    col: Indices
    value: Values


class _AlternatingTree(NamedTuple):
    """The matching, and the alternating tree that grows it by one row."""

    entry_of_row: Indices  # row -> its matched entry, or NONE
    row_of_col: Indices  # column -> its matched row, or NONE
    rows: Indices  # the rows in the tree, in the order of discovery
    next_entry: Indices  # row in the tree -> its first entry that has not been followed
    row_to_col: Indices  # column -> the row in the tree that reached it, or NONE
    entry_to_col: Indices  # column in the tree -> the entry by which that row did


def decompose(matrix: Values, most_terms: int, stop: Stop) -> Terms:
    """The matrix is not empty, has no negative entry, and is left unchanged."""
    n = len(matrix)
    rest = _sorted_entries(matrix, stop)
    capacity = min(most_terms, len(rest.value), n * n - 2 * n + 2)
    weights, permutations = np.empty(capacity, np.int64), np.empty((capacity, n), np.int32)
    tree = _AlternatingTree(*np.full((len(_AlternatingTree._fields), n), NONE, np.int32))
    count = _take_terms(rest, tree, int(rest.value.max(initial=1)), weights, permutations, stop.flag)
    stop.check()
    if count > capacity:
        raise TooManyTermsError(f"the decomposition has more than {most_terms} terms")
    return Terms(weights[:count], permutations[:count], int(rest.value.max(initial=0)))


def warm_up() -> None:
    decompose(np.ones((1, 1), np.int64), 1, Stop())


def _sorted_entries(matrix: Values, stop: Stop) -> _Rest:
    entries = np.count_nonzero(matrix)
    rest = _Rest(np.zeros(len(matrix) + 1, np.int32), np.empty(entries, np.int32), np.empty(entries, np.int64))
    for row, values in enumerate(matrix):
        stop.check()
        cols = np.roll(np.flatnonzero(values), -row)  # so that rows with equal entries do not all want one column
        cols = cols[np.argsort(-values[cols], kind="stable")]
        rest.first[row + 1] = rest.first[row] + len(cols)
        span = slice(rest.first[row], rest.first[row + 1])
        rest.col[span], rest.value[span] = cols, values[cols]
    return rest


@kernel
def _take_terms(
    rest: _Rest, tree: _AlternatingTree, threshold: int, weights: Values, permutations: Indices, flag: Bytes
) -> int:
    """Returns the number of terms, which is one more than there is room for if they do not fit."""
    count = 0
    while True:
        for row in range(len(tree.rows)):
            if tree.entry_of_row[row] == NONE:
                threshold = _match_row(rest, tree, row, threshold, flag)
                if threshold == 0:
                    return count
        if count == len(weights):
            return count + 1
        weights[count] = threshold
        for row in range(len(tree.rows)):
            permutations[count, row] = rest.col[tree.entry_of_row[row]]
            _subtract(rest, tree, row, threshold)
        count += 1


@step
def _match_row(rest: _Rest, tree: _AlternatingTree, root: int, threshold: int, flag: Bytes) -> int:
    """Augments over entries at or above the threshold, lowering it only when it must. Returns it, or 0 for no path."""
    tree.rows[0], tree.next_entry[root] = root, rest.first[root]
    size = 1
    while threshold > 0:
        place = largest_left = 0
        while place < size:
            if stopped(flag):
                return 0
            row = tree.rows[place]
            place += 1
            entry = tree.next_entry[row]
            while entry < rest.first[row + 1]:
                col = rest.col[entry]
                if tree.row_to_col[col] == NONE:
                    if rest.value[entry] < threshold:
                        largest_left = max(largest_left, rest.value[entry])
                        break
                    tree.row_to_col[col], tree.entry_to_col[col] = row, entry
                    holder = tree.row_of_col[col]
                    if holder == NONE:
                        _augment(rest, tree, col, size)
                        return threshold
                    tree.rows[size], tree.next_entry[holder] = holder, rest.first[holder]
                    size += 1
                entry += 1
            tree.next_entry[row] = entry
        threshold = largest_left
    return 0


@inlined
def _augment(rest: _Rest, tree: _AlternatingTree, free_col: int, size: int) -> None:
    """Shifts the path from the free column back to the root, and clears the tree, whose columns are now its rows'."""
    col = free_col
    while col != NONE:
        row = tree.row_to_col[col]
        former = tree.entry_of_row[row]
        tree.entry_of_row[row], tree.row_of_col[col] = tree.entry_to_col[col], row
        col = NONE if former == NONE else rest.col[former]
    for place in range(size):
        tree.row_to_col[rest.col[tree.entry_of_row[tree.rows[place]]]] = NONE


@inlined
def _subtract(rest: _Rest, tree: _AlternatingTree, row: int, weight: int) -> None:
    """Lowers the row's matched entry and moves it to its new place. It stays matched if it can bear as much again."""
    entry = tree.entry_of_row[row]
    col, value = rest.col[entry], rest.value[entry] - weight
    while entry + 1 < rest.first[row + 1] and rest.value[entry + 1] > value:
        rest.col[entry], rest.value[entry] = rest.col[entry + 1], rest.value[entry + 1]
        entry += 1
    rest.col[entry], rest.value[entry] = col, value
    tree.entry_of_row[row] = entry
    if value < weight:
        tree.entry_of_row[row] = tree.row_of_col[col] = NONE
