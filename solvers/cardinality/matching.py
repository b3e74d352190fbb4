"""Bipartite graphs, their matchings, and the cover that proves a matching largest (König, 1931)."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NONE, Bytes, Flags, Indices
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import not_negative, prefetch
from solvers.kernels.stopping import Stop, stopped

AHEAD = 16
"""How many places ahead in a queue memory is asked for."""


class Graph(NamedTuple):
    """Row r is paired with the columns `col[first[r]:first[r + 1]]`, in any order."""

    first: Indices
    col: Indices
    cols: int

    @property
    def rows(self) -> int:
        return len(self.first) - 1


class Matching(NamedTuple):
    """Each member's mate, or NONE if the member is free."""

    col_of_row: Indices
    row_of_col: Indices


def empty_matching(graph: Graph) -> Matching:
    mates = np.full(graph.rows + graph.cols, NONE, np.int32)
    return Matching(mates[: graph.rows], mates[graph.rows :])


@inlined
def pairs_of(graph: Graph, row: int) -> range:
    return range(not_negative(graph.first[row]), not_negative(graph.first[row + 1]))


@inlined
def prefetch_rows(graph: Graph, queue: Indices, head: int, tail: int) -> None:
    """Asks for the pairs of rows that wait in `queue[head:tail]`: first for where they are, later for the pairs."""
    if head + AHEAD < tail:
        prefetch(graph.first, queue[head + AHEAD])
        prefetch(graph.col, graph.first[not_negative(queue[head + AHEAD // 2])])


def transposed(graph: Graph, stop: Stop, *, with_pairs: bool = True) -> tuple[Graph, Indices]:
    """The graph seen from its columns, with rows ascending, and (if wanted) each entry's position in `graph.col`."""
    by_col = Graph(np.zeros(graph.cols + 1, np.int32), np.empty_like(graph.col), graph.rows)
    pair_of_entry = np.empty_like(graph.col) if with_pairs else NO_INDICES
    _transpose(graph, by_col, pair_of_entry, stop.flag)
    stop.check()
    return by_col, pair_of_entry


@kernel
def _transpose(graph: Graph, by_col: Graph, pair_of_entry: Indices, flag: Bytes) -> None:
    """A counting sort. `by_col.first` marks the end of each column, then moves to its start as the column fills."""
    for col in graph.col:
        if stopped(flag):
            return
        by_col.first[not_negative(col)] += 1
    for col in range(graph.cols):
        by_col.first[col + 1] += by_col.first[col]
    for row in range(by_col.cols - 1, -1, -1):
        if stopped(flag):
            return
        for pair in pairs_of(graph, row):
            if pair >= 2 * AHEAD:
                prefetch(by_col.first, graph.col[pair - 2 * AHEAD])
                prefetch(by_col.col, by_col.first[not_negative(graph.col[pair - AHEAD])] - 1)
            col = not_negative(graph.col[pair])
            entry = not_negative(by_col.first[col] - 1)
            by_col.first[col], by_col.col[entry] = entry, row
            if len(pair_of_entry):
                pair_of_entry[entry] = pair


def konig_cover(graph: Graph, matching: Matching, stop: Stop) -> tuple[Flags, Flags]:
    """The rows and the columns of a smallest cover, given a largest matching.

    It holds the columns that alternating paths from free rows reach, and the rows that they do not.
    """
    row_in_cover, col_in_cover = np.empty(graph.rows, np.bool_), np.zeros(graph.cols, np.bool_)
    _mark_cover(graph, matching, row_in_cover, col_in_cover, np.empty(graph.rows + 1, np.int32), stop.flag)
    stop.check()
    return row_in_cover, col_in_cover


@kernel
def _mark_cover(
    graph: Graph, matching: Matching, row_in_cover: Flags, col_in_cover: Flags, queue: Indices, flag: Bytes
) -> None:
    head = tail = 0
    for row in range(len(row_in_cover)):
        row_in_cover[row] = True
        queue[tail] = row
        tail += matching.col_of_row[row] == NONE
    while head < tail and not stopped(flag):
        prefetch_rows(graph, queue, head, tail)
        row = not_negative(queue[head])
        head += 1
        row_in_cover[row] = False
        for pair in pairs_of(graph, row):
            col = not_negative(graph.col[pair])
            queue[not_negative(tail)] = matching.row_of_col[col]  # kept only for a new column: cheaper than a branch
            tail += not col_in_cover[col]
            col_in_cover[col] = True
