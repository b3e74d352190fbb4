"""A largest bipartite matching by one breadth-first alternating tree for each free row (Kuhn, 1955), in O(nm).

A row that is matched stays matched. A tree that holds no free column is closed: all its rows' pairs end inside it or
in an earlier such tree, so no later path can pass through. Its root is never tried again, and it is never entered.
"""

from typing import NamedTuple

import numpy as np

from solvers.cardinality.answers import graph_of, sample_problem, solution_of
from solvers.cardinality.matching import Graph, Matching, empty_matching, pairs_of, prefetch_rows
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import not_negative
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Costs, Problem
from solvers.model.solution import Solution


class _Tree(NamedTuple):
    root_of_col: Indices  # column -> the root of the current or failed tree that holds it, or NONE
    rows: Indices  # place -> row, in the order of discovery; the root is at place 0
    cols: Indices  # place -> that row's column
    parent: Indices  # place -> the place of the row that reached that column


def solve(problem: Problem, costs: Costs | None, stop: Stop) -> Solution:
    graph = graph_of(problem)
    matching = empty_matching(graph)
    match_in_order(graph, matching, np.arange(graph.rows, dtype=np.int32), stop)
    return solution_of(graph, matching, problem.size, stop)


def warm_up() -> None:
    solve(sample_problem(), None, Stop())


def match_in_order(graph: Graph, matching: Matching, roots: Indices, stop: Stop) -> Indices:
    """Matches each of these free rows if it can. Returns, for each column, the first to fail there, or NONE."""
    tree = _Tree(np.full(graph.cols, NONE, np.int32), *np.empty((3, graph.rows + 1), np.int32))
    _grow_trees(graph, matching, roots, tree, stop.flag)
    stop.check()
    return tree.root_of_col


@kernel
def _grow_trees(graph: Graph, matching: Matching, roots: Indices, tree: _Tree, flag: Bytes) -> None:
    for root in roots:
        tree.rows[0] = root
        head, tail, free_col = 0, 1, NONE
        while head < tail and free_col == NONE:
            if stopped(flag):
                return
            prefetch_rows(graph, tree.rows, head, tail)
            for pair in pairs_of(graph, not_negative(tree.rows[head])):
                col, place = not_negative(graph.col[pair]), not_negative(tail)
                holder = matching.row_of_col[col]
                if holder == NONE:
                    free_col = col
                    break
                if tree.root_of_col[col] == NONE:
                    tree.root_of_col[col] = root
                    tree.rows[place], tree.cols[place], tree.parent[place] = holder, col, head
                    tail += 1
            head += 1
        if free_col != NONE:
            _augment(matching, tree, head - 1, free_col)
            for place in range(1, tail):
                tree.root_of_col[not_negative(tree.cols[place])] = NONE


@inlined
def _augment(matching: Matching, tree: _Tree, place: int, col: int) -> None:
    """The row at this place takes the column, and leaves its own to its parent, and so on up to the root."""
    while True:
        matching.col_of_row[tree.rows[place]], matching.row_of_col[col] = col, tree.rows[place]
        if place == 0:
            return
        place, col = tree.parent[place], tree.cols[place]
