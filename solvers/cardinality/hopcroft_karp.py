"""A largest bipartite matching by phases of shortest augmenting paths (Hopcroft and Karp, 1973).

A phase lays the rows out in breadth-first layers from all free rows, then augments along a maximal set of disjoint
shortest paths. It marks dead ends, so it costs O(m). Each phase lengthens the shortest path, so there are O(sqrt n).
"""

from typing import NamedTuple

import numpy as np

from solvers.cardinality.answers import graph_of, sample_problem, solution_of
from solvers.cardinality.matching import Graph, Matching, empty_matching, pairs_of, prefetch_rows
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Costs, Problem
from solvers.model.solution import Solution


class _Phase(NamedTuple):
    layer: Indices  # column -> the layer of the first row to reach it; NONE if none has, or once a path has entered it
    rows: Indices  # the queue of the breadth-first search, then the rows of the current path
    pair: Indices  # layer -> the pair that the current path's row is trying


def solve(problem: Problem, costs: Costs | None, stop: Stop) -> Solution:
    graph = graph_of(problem)
    matching = empty_matching(graph)
    complete(graph, matching, stop)
    return solution_of(graph, matching, problem.size, stop)


def warm_up() -> None:
    solve(sample_problem(), None, Stop())


def complete(graph: Graph, matching: Matching, stop: Stop) -> None:
    """Grows any matching into a largest one, in place."""
    phase = _Phase(np.empty(graph.cols, np.int32), np.empty(graph.rows, np.int32), np.empty(graph.rows, np.int32))
    while (last_layer := _lay_out(graph, matching, phase, stop.flag)) != NONE:
        _augment(graph, matching, phase, last_layer, stop.flag)
    stop.check()


@kernel
def _lay_out(graph: Graph, matching: Matching, phase: _Phase, flag: Bytes) -> int:
    """Returns the first layer whose rows reach a free column, or NONE. Columns beyond that layer do not matter."""
    for col in range(graph.cols):
        phase.layer[col] = NONE
    head = tail = layer = 0
    for row, col in enumerate(matching.col_of_row):
        if col == NONE:
            phase.rows[tail] = row
            tail += 1
    layer_end = tail
    while head < tail and not stopped(flag):
        if head == layer_end:
            layer, layer_end = layer + 1, tail
        prefetch_rows(graph, phase.rows, head, tail)
        row = phase.rows[head]
        head += 1
        for pair in pairs_of(graph, row):
            col = graph.col[pair]
            if phase.layer[col] == NONE:
                if matching.row_of_col[col] == NONE:
                    return layer
                phase.layer[col] = layer
                phase.rows[tail] = matching.row_of_col[col]
                tail += 1
    return NONE


@kernel
def _augment(graph: Graph, matching: Matching, phase: _Phase, last_layer: int, flag: Bytes) -> None:
    """Searches depth first from each free row, one layer down at each step."""
    for root, mate in enumerate(matching.col_of_row):
        if mate != NONE:
            continue
        depth = 0
        phase.rows[0], phase.pair[0] = root, graph.first[root] - 1
        while depth >= 0 and not stopped(flag):
            phase.pair[depth] += 1
            if phase.pair[depth] == graph.first[phase.rows[depth] + 1]:
                depth -= 1
                continue
            col = graph.col[phase.pair[depth]]
            if depth < last_layer and phase.layer[col] == depth:
                phase.layer[col] = NONE
                depth += 1
                row = matching.row_of_col[col]
                phase.rows[depth], phase.pair[depth] = row, graph.first[row] - 1
            elif depth == last_layer and matching.row_of_col[col] == NONE:
                for layer in range(depth + 1):
                    row, col = phase.rows[layer], graph.col[phase.pair[layer]]
                    matching.col_of_row[row], matching.row_of_col[col] = col, row
                break
