"""Shortest augmenting paths over shortlists, by Dijkstra's algorithm with a heap.

A search from a waiting row follows reduced costs to the nearest *end*: a free column, or a row whose price falls to the
reserve and which then stays free. It keeps optimality conditions 1 and 2 and mends condition 3 for its root, in
O(m log n). What a shortlist leaves out waits in the heap as one item, keyed by the row's floor, so the search is exact.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.cost_table import CostTable, col_of_entry
from solvers.assignment.primal_dual import MUST_MATCH, OUT, PrimalDual, flip_path
from solvers.assignment.shortlists import Scratch, Shortlists, refresh, scan_effort
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.heap import Heap, clear, make_heap, pop, push
from solvers.kernels.indexing import unsigned, widened
from solvers.kernels.stopping import stopped

# The places in `PathTree.tally`.
_LEVEL = 0  # the distance that the search has got to
_NEAREST = 1  # the distance of the nearest end so far
_END = 2  # that end, as an item
_REACHED = 3  # the length of `reached`
_SETTLED = 4  # the length of `settled`


class PathTree(NamedTuple):
    """An item is a column, or the number of columns plus a row. Between searches every distance is OUT."""

    distance: Values  # column -> the shortest distance so far
    row_before: Values  # column -> the row that this distance comes through
    reached: Indices  # the matched columns that have a distance
    settled: Indices  # those whose distance is final, nearest first
    heap: Heap
    tally: Values


def make_path_tree(table: CostTable) -> PathTree:
    row_before, (reached, settled) = np.empty(table.cols, np.int64), np.empty((2, table.cols), np.int32)
    heap = make_heap(table.cols + table.rows)
    return PathTree(np.full(table.cols, OUT), row_before, reached, settled, heap, np.empty(5, np.int64))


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
            row = _look_past_floor(table, lists, state, scratch, tree, item - table.cols)
            effort += scan_effort(table, item - table.cols)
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
) -> int:
    """Returns the row if its new floor is beyond the level. If not, follows all its pairs and returns NONE."""
    entries = refresh(table, lists, row, row, state.col_price, scratch)
    base = _base(state, tree, row)
    if base + lists.floor[row] > tree.tally[_LEVEL]:
        return row
    for entry in range(entries):
        _reach(state, tree, row, col_of_entry(table, row, entry), base + scratch.offers[entry])
    return NONE


@inlined
def _reprice(state: PrimalDual, tree: PathTree, root: int) -> None:
    nearest = tree.tally[_NEAREST]
    state.row_price[root] -= nearest
    for col in tree.settled[: tree.tally[_SETTLED]]:
        lift = nearest - tree.distance[unsigned(col)]
        state.col_price[unsigned(col)] += lift
        state.row_price[unsigned(state.row_of_col[unsigned(col)])] -= lift
