"""A first matching: the node with the fewest single neighbours takes its own such neighbour, again and again.

A node with one neighbour left always comes first, and pairing it is never a mistake (Karp and Sipser, "Maximum matching
in sparse random graphs", 1981). The cost is O(m) altogether.
"""

from typing import NamedTuple

import numpy as np

from solvers.blossom.graph import Graph, no_pairs
from solvers.blossom.records import step
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import not_negative, unsigned
from solvers.kernels.stopping import Stop, stopped

_TAKEN = 2**31 - 1
"""In place of a paired node's chances. No degree is half as large."""


class _Ranking(NamedTuple):
    """The nodes in order of degree, kept so by one swap whenever a degree falls."""

    degree: Indices  # node -> its number of single neighbours, for as long as it is single itself
    node_at: Indices  # place -> node
    place_of: Indices  # node -> place
    start: Indices  # degree -> the first place with at least that degree, unless that place has had its turn


def quick_matching(graph: Graph, stop: Stop) -> Indices:
    """A cheaper start: each node in turn takes the single neighbour that has the fewest chances left."""
    mate = no_pairs(graph)
    _pair_in_turn(graph, np.diff(graph.first), mate, stop.flag)
    stop.check()
    return mate


@kernel
def _pair_in_turn(graph: Graph, chances: Indices, mate: Indices, flag: Bytes) -> None:
    """A node loses a chance whenever a neighbour passes it over. One key holds both, so that nothing branches."""
    for v in range(len(mate)):
        if mate[v] != NONE or stopped(flag):
            continue
        least = _TAKEN << 32
        for arc in range(unsigned(graph.first[v]), unsigned(graph.first[v + 1])):
            w = not_negative(graph.head[arc])
            least = min(least, chances[w] << 32 | w)
            chances[w] -= 1
        if least >> 32 < _TAKEN // 2:
            w = not_negative(least)
            mate[v], mate[w], chances[v], chances[w] = w, v, _TAKEN, _TAKEN


def min_degree_matching(graph: Graph, stop: Stop) -> Indices:
    mate, degree = no_pairs(graph), np.diff(graph.first)
    ranking = _Ranking(degree, np.empty_like(mate), np.empty_like(mate), np.zeros(graph.nodes, np.int32))
    _pair_greedily(graph, ranking, mate, stop.flag)
    stop.check()
    return mate


@kernel
def _pair_greedily(graph: Graph, ranking: _Ranking, mate: Indices, flag: Bytes) -> None:
    _sort_by_degree(ranking)
    degree = ranking.degree
    for place in range(len(mate)):
        if stopped(flag):
            return
        v = ranking.node_at[place]
        if mate[v] != NONE or degree[v] == 0:
            continue
        best = NONE
        for w in graph.head[graph.first[v] : graph.first[v + 1]]:
            if mate[w] == NONE and (best == NONE or degree[w] < degree[best]):
                best = w
        mate[v], mate[best] = best, v
        _withdraw(graph, ranking, mate, v, place + 1)
        _withdraw(graph, ranking, mate, best, place + 1)


@step
def _sort_by_degree(ranking: _Ranking) -> None:
    degree, node_at, place_of, start = ranking
    for count in degree:
        start[count] += 1
    for count in range(1, len(start)):
        start[count] += start[count - 1]
    for v in range(len(degree) - 1, -1, -1):
        start[degree[v]] -= 1
        place_of[v] = start[degree[v]]
        node_at[place_of[v]] = v


@step
def _withdraw(graph: Graph, ranking: _Ranking, mate: Indices, v: int, next_place: int) -> None:
    """Lowers the degree of each single neighbour of v, which moves it to the front of those that had its degree."""
    degree, node_at, place_of, start = ranking
    for w in graph.head[graph.first[v] : graph.first[v + 1]]:
        if mate[w] == NONE:
            front = max(start[degree[w]], next_place)
            displaced, place = node_at[front], place_of[w]
            node_at[place], place_of[displaced] = displaced, place
            node_at[front], place_of[w] = w, front
            start[degree[w]] = front + 1
            degree[w] -= 1
