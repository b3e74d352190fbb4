"""Bipartite graphs, their matchings, and the cover that proves a matching largest (König, 1931)."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import NONE, Bytes, Flags, Indices
from solvers.compiling import kernel
from solvers.stopping import Stop, stopped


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
    return Matching(np.full(graph.rows, NONE, np.int32), np.full(graph.cols, NONE, np.int32))


def transposed(graph: Graph, stop: Stop) -> tuple[Graph, Indices]:
    """The graph seen from its columns, with rows ascending, and each entry's position in `graph.col`."""
    flipped = Graph(np.zeros(graph.cols + 1, np.int32), np.empty_like(graph.col), graph.rows)
    pair = np.empty_like(graph.col)
    _transpose(graph, flipped, pair, stop.flag)
    stop.check()
    return flipped, pair


@kernel
def _transpose(graph: Graph, flipped: Graph, pair_of_entry: Indices, flag: Bytes) -> None:
    for col in graph.col:
        if stopped(flag):
            return
        flipped.first[col] += 1
    for col in range(graph.cols):
        flipped.first[col + 1] += flipped.first[col]
    for row in range(flipped.cols - 1, -1, -1):
        if stopped(flag):
            return
        for pair in range(graph.first[row], graph.first[row + 1]):
            entry = flipped.first[graph.col[pair]] - 1
            flipped.first[graph.col[pair]] = entry
            flipped.col[entry] = row
            pair_of_entry[entry] = pair


def konig_cover(graph: Graph, matching: Matching, stop: Stop) -> tuple[Flags, Flags]:
    """The rows and the columns of a smallest cover, given a largest matching.

    It holds the columns that alternating paths from free rows reach, and the rows that they do not.
    """
    row_in_cover, col_in_cover = np.empty(graph.rows, np.bool_), np.zeros(graph.cols, np.bool_)
    _mark_cover(graph, matching, row_in_cover, col_in_cover, np.empty(graph.rows, np.int32), stop.flag)
    stop.check()
    return row_in_cover, col_in_cover


@kernel
def _mark_cover(
    graph: Graph, matching: Matching, row_in_cover: Flags, col_in_cover: Flags, queue: Indices, flag: Bytes
) -> None:
    head = tail = 0
    for row in range(len(queue)):
        row_in_cover[row] = True
        if matching.col_of_row[row] == NONE:
            queue[tail] = row
            tail += 1
    while head < tail and not stopped(flag):
        row = queue[head]
        head += 1
        row_in_cover[row] = False
        for pair in range(graph.first[row], graph.first[row + 1]):
            col = graph.col[pair]
            if not col_in_cover[col]:
                col_in_cover[col] = True
                queue[tail] = matching.row_of_col[col]
                tail += 1
