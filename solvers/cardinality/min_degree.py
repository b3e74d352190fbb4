"""A largest bipartite matching from a minimum-degree greedy start (Tinhofer, 1984; Magun, 1998).

The member with the fewest free neighbours is matched to its own such neighbour, again and again, in O(m) in all. That
alone can fall short, so Hopcroft-Karp's search from all free rows at once finishes, in O(m sqrt n).
"""

from typing import NamedTuple

import numpy as np

from solvers.cardinality import hopcroft_karp
from solvers.cardinality.answers import graph_of, sample_problem, solution_of
from solvers.cardinality.matching import Graph, Matching, pairs_of, transposed
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import not_negative
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Costs, Problem
from solvers.model.solution import Solution


class _Buckets(NamedTuple):
    """The free members, in one doubly linked list for each degree."""

    degree: Indices  # member -> its number of free neighbours
    front: Indices  # degree -> the first member of its list, or NONE
    before: Indices  # member -> the one before it in its list, or NONE
    after: Indices  # member -> the one after it, or NONE


def solve(problem: Problem, costs: Costs | None, stop: Stop) -> Solution:
    graph = graph_of(problem)
    matching = greedy_matching(graph, stop)
    hopcroft_karp.complete(graph, matching, stop)
    return solution_of(graph, matching, problem.size, stop)


def warm_up() -> None:
    solve(sample_problem(), None, Stop())


def greedy_matching(graph: Graph, stop: Stop) -> Matching:
    members = _symmetric(graph, stop)
    degree = np.diff(members.first)
    buckets = _Buckets(degree, np.full(degree.max(initial=0) + 1, NONE, np.int32), degree.copy(), degree.copy())
    mate = np.full(members.rows, NONE, np.int32)
    _match_greedily(members, buckets, mate, stop.flag)
    stop.check()
    col_of_row, row_of_col = mate[: graph.rows], mate[graph.rows :]
    col_of_row[col_of_row != NONE] -= graph.rows
    return Matching(col_of_row, row_of_col)


def _symmetric(graph: Graph, stop: Stop) -> Graph:
    """One graph of all the members, rows and then columns, with each pair under both of its ends."""
    by_col, _ = transposed(graph, stop, with_pairs=False)
    first = np.concatenate((graph.first[:-1], by_col.first + len(graph.col)))
    neighbour = np.concatenate((graph.col, by_col.col))
    neighbour[: len(graph.col)] += graph.rows
    return Graph(first, neighbour, graph.rows + graph.cols)


@kernel
def _match_greedily(members: Graph, buckets: _Buckets, mate: Indices, flag: Bytes) -> None:
    for member in range(len(mate)):
        _insert(buckets, member)
    least = 1
    while least < len(buckets.front) and not stopped(flag):
        if buckets.front[least] == NONE:
            least += 1
            continue
        member = not_negative(buckets.front[least])
        partner = _scarcest_neighbour(members, buckets.degree, mate, member)
        mate[member], mate[partner] = partner, member
        for matched in (member, partner):
            _remove(buckets, matched)
            for pair in pairs_of(members, matched):
                neighbour = not_negative(members.col[pair])
                if mate[neighbour] == NONE:
                    _remove(buckets, neighbour)
                    buckets.degree[neighbour] -= 1
                    _insert(buckets, neighbour)
        least = max(least - 1, 1)  # nobody is a neighbour of both ends, so no degree fell by more than one


@inlined
def _scarcest_neighbour(members: Graph, degree: Indices, mate: Indices, member: int) -> int:
    best = NONE
    for pair in pairs_of(members, member):
        neighbour = members.col[pair]
        if mate[neighbour] == NONE and (best == NONE or degree[neighbour] < degree[best]):
            best = neighbour
    return best


@inlined
def _insert(buckets: _Buckets, member: int) -> None:
    after = buckets.front[buckets.degree[member]]
    buckets.before[member], buckets.after[member] = NONE, after
    buckets.front[buckets.degree[member]] = member
    if after != NONE:
        buckets.before[after] = member


@inlined
def _remove(buckets: _Buckets, member: int) -> None:
    before, after = buckets.before[member], buckets.after[member]
    if before == NONE:
        buckets.front[buckets.degree[member]] = after
    else:
        buckets.after[before] = after
    if after != NONE:
        buckets.before[after] = before
