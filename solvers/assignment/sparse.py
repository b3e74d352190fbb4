"""Shortest augmenting paths over shortlists, by Dijkstra's algorithm with a heap.

A search from a waiting row follows reduced costs to the nearest *end*: a free column, or a row whose price falls to the
reserve and which then stays free. It keeps optimality conditions 1 and 2 and mends condition 3 for its root, in
O(m log n). What a shortlist leaves out waits in the heap as one item, keyed by the row's floor, so the search is exact.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.cost_table import CostTable, col_of_entry
from solvers.assignment.primal_dual import FAR, MUST_MATCH, OUT, PrimalDual, flip_path
from solvers.assignment.shortlists import LENGTH, Scratch, Shortlists, refresh, scan_effort
from solvers.assignment.simd import SIMD_WIDTH, lowest_bit, mask_offers, popcount
from solvers.kernels.arrays import NONE, Bytes, Flags, Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.heap import Heap, clear, make_heap, pop, push
from solvers.kernels.indexing import unsigned, widened
from solvers.kernels.stopping import stopped

# The places in `PathTree.tally`.
_LEVEL = 0  # the distance that the search has got to
_NEAREST = 1  # the distance of the nearest end so far
_END = 2  # that end, as an item
_REACHED = 3  # the length of `reached`
_SETTLED = 4  # the length of `settled`
_STRUCK = 5  # how many of those have been struck from `unsettled`

_FEW_LANES = 12
"""With no more columns of a block left to reach, reading them one by one is quicker than reading the block."""


class PathTree(NamedTuple):
    """An item is a column, or the number of columns plus a row. Between searches every distance is OUT."""

    distance: Values  # column -> the shortest distance so far
    row_before: Values  # column -> the row that this distance comes through
    reached: Indices  # the matched columns that have a distance
    settled: Indices  # those whose distance is final, nearest first
    heap: Heap
    tally: Values
    unsettled: Values  # SIMD block -> a bit for each column that is not settled. Kept up only for scans of a matrix
    is_tied: Flags  # row -> more of its offers tied for the best than a shortlist holds, when it was last refreshed


def make_path_tree(table: CostTable) -> PathTree:
    row_before, (reached, settled) = np.empty(table.cols, np.int64), np.empty((2, table.cols), np.int32)
    heap = make_heap(table.cols + table.rows)
    unsettled, is_tied = np.empty(-(-table.cols // SIMD_WIDTH), np.int64), np.zeros(table.rows, np.bool_)
    return PathTree(
        np.full(table.cols, OUT), row_before, reached, settled, heap, np.empty(6, np.int64), unsettled, is_tied
    )


@kernel
def augment(
    table: CostTable,
    lists: Shortlists,
    state: PrimalDual,
    scratch: Scratch,
    tree: PathTree,
    roots: Indices,
    reserve: int,
    effort: int,
    flag: Bytes,
) -> int:
    """Searches from each root in turn, until the effort is spent. Returns how many roots are left.

    Every root must have an end. Effort is counted in shortlists read.
    """
    for done, root in enumerate(roots):
        if effort < 0:
            return len(roots) - done
        effort -= _find_end(table, lists, state, scratch, tree, widened(root), reserve, flag)
        if tree.tally[_NEAREST] == OUT or stopped(flag):
            return len(roots) - done
        _reprice(state, tree, root)
        end = tree.tally[_END]
        flip_path(state, tree.row_before, end, max(end - table.cols, NONE))
        clear(tree.heap)
        for col in tree.reached[: tree.tally[_REACHED]]:
            tree.distance[unsigned(col)] = OUT
    return 0


@inlined
def _find_end(
    table: CostTable,
    lists: Shortlists,
    state: PrimalDual,
    scratch: Scratch,
    tree: PathTree,
    root: int,
    reserve: int,
    flag: Bytes,
) -> int:
    """Returns the effort spent. Columns at the current level skip the heap, so ties are searched breadth first."""
    tally, heap = tree.tally, tree.heap
    tally[_LEVEL], tally[_NEAREST], tally[_REACHED], tally[_SETTLED] = 0, OUT, 0, 0
    tally[_STRUCK] = NONE
    visited = effort = 0
    row = root
    while not stopped(flag):
        if row != NONE:
            _visit(lists, state, tree, row, reserve)
            effort += 1
        if tally[_NEAREST] <= tally[_LEVEL]:
            break
        if visited < tally[_SETTLED]:
            row = widened(state.row_of_col[unsigned(tree.settled[visited])])
            visited += 1
            continue
        if heap.size[0] == 0 or heap.key[0] >= tally[_NEAREST]:
            break
        level = tally[_LEVEL] = heap.key[0]
        item, row = pop(heap), NONE
        if item >= table.cols:
            row, spent = _look_past_floor(table, lists, state, scratch, tree, item - table.cols)
            effort += spent
        elif tree.distance[unsigned(item)] == level:
            tree.settled[tally[_SETTLED]] = item
            tally[_SETTLED] += 1
    return effort


@inlined
def _base(state: PrimalDual, tree: PathTree, row: int) -> int:
    """What to add to an offer to the row, which the search has visited, to get a distance."""
    col = state.col_of_row[unsigned(row)]
    return int(state.row_price[unsigned(row)] + (0 if col == NONE else tree.distance[unsigned(col)]))


@inlined
def _visit(lists: Shortlists, state: PrimalDual, tree: PathTree, row: int, reserve: int) -> None:
    tally, cols = tree.tally, len(tree.distance)
    base = _base(state, tree, row)
    if reserve != MUST_MATCH and base - reserve < tally[_NEAREST]:
        tally[_NEAREST], tally[_END] = base - reserve, cols + row
    for place in range(np.uint64(lists.first[unsigned(row)]), np.uint64(lists.first[unsigned(row + 1)])):
        col = widened(lists.col[place])
        _reach(state, tree, row, col, base + lists.cost[place] + state.col_price[unsigned(col)])
    if base + lists.floor[unsigned(row)] < tally[_NEAREST]:
        push(tree.heap, cols + row, max(base + lists.floor[row], tally[_LEVEL]))


@inlined
def _reach(state: PrimalDual, tree: PathTree, row: int, col: int, distance: int) -> None:
    tally, known = tree.tally, tree.distance[unsigned(col)]
    if distance >= min(known, tally[_NEAREST]):
        return
    tree.row_before[unsigned(col)] = row
    if state.row_of_col[unsigned(col)] == NONE:
        tally[_NEAREST], tally[_END] = distance, col
        return
    tree.distance[unsigned(col)] = distance
    if known == OUT:
        tree.reached[tally[_REACHED]] = col
        tally[_REACHED] += 1
    if distance == tally[_LEVEL]:
        tree.settled[tally[_SETTLED]] = col
        tally[_SETTLED] += 1
    else:
        push(tree.heap, col, distance)


@inlined
def _look_past_floor(
    table: CostTable, lists: Shortlists, state: PrimalDual, scratch: Scratch, tree: PathTree, row: int
) -> tuple[int, int]:
    """The row if its new floor is beyond the level, or else NONE with all its pairs followed; and the effort."""
    base, effort, is_matrix = _base(state, tree, row), 0, table.col_stride == 1
    if not (is_matrix and (tree.is_tied[row] or 2 * tree.tally[_SETTLED] > table.cols)):
        entries, effort = refresh(table, lists, row, row, state.col_price, scratch), scan_effort(table, row)
        if base + lists.floor[row] > tree.tally[_LEVEL]:
            return row, effort
        tree.is_tied[row] = True
        for entry in range(0 if is_matrix else entries):
            _reach(state, tree, row, col_of_entry(table, row, entry), base + scratch.offers[entry])
    if is_matrix:
        effort += _reach_unsettled(table.cost[row * table.row_stride :], state, tree, row, base)
    return NONE, effort


@step
def _reach_unsettled(cost: Values, state: PrimalDual, tree: PathTree, row: int, base: int) -> int:
    """Reads only the cells of unsettled columns, which ties soon make few (Jonker and Volgenant, 1987).

    Returns the effort spent.
    """
    _strike_settled(tree)
    read = 0
    for block, mask in enumerate(tree.unsettled):
        start, lanes = block * SIMD_WIDTH, popcount(mask)
        read += min(lanes, _FEW_LANES)
        if lanes > _FEW_LANES and start + SIMD_WIDTH <= len(tree.distance):
            mask &= mask_offers(cost, state.col_price, start, base, tree.tally[_NEAREST])
            if mask:
                mask &= mask_offers(cost, state.col_price, start, base, tree.distance)
        while mask:
            col = start + lowest_bit(mask)
            mask &= mask - 1
            _reach(state, tree, row, col, base + min(cost[unsigned(col)], FAR) + state.col_price[unsigned(col)])
    return 1 + 2 * read // LENGTH


@inlined
def _strike_settled(tree: PathTree) -> None:
    tally, unsettled = tree.tally, tree.unsettled
    if tally[_STRUCK] == NONE:
        for block in range(len(unsettled)):
            unsettled[block] = -1
        if len(tree.distance) % SIMD_WIDTH:
            unsettled[-1] = (1 << len(tree.distance) % SIMD_WIDTH) - 1
    for col in tree.settled[max(tally[_STRUCK], 0) : tally[_SETTLED]]:
        unsettled[col // SIMD_WIDTH] &= ~(1 << col % SIMD_WIDTH)
    tally[_STRUCK] = tally[_SETTLED]


@inlined
def _reprice(state: PrimalDual, tree: PathTree, root: int) -> None:
    nearest = tree.tally[_NEAREST]
    state.row_price[root] -= nearest
    for col in tree.settled[: tree.tally[_SETTLED]]:
        lift = nearest - tree.distance[unsigned(col)]
        state.col_price[unsigned(col)] += lift
        state.row_price[unsigned(state.row_of_col[unsigned(col)])] -= lift
