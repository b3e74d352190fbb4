"""Duals and pairs to begin the weighted search with.

Any duals that leave no slack negative will do, and the higher their sum, the less is left to search. The plain choice
is half of each node's cheapest `cost_2x`. It is poor where each node adds a share of its own to all its costs, as a
priority does: trees then flood the whole graph again and again. So such shares are estimated, and tried as well.
"""

import numpy as np

from solvers.blossom.graph import Graph
from solvers.blossom.records import inlined
from solvers.blossom.weighted.event_queue import NEVER
from solvers.blossom.weighted.nesting import separate_all
from solvers.blossom.weighted.state import BlossomSearch
from solvers.kernels.arrays import NONE, Bytes, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import unsigned
from solvers.kernels.stopping import Stop, stopped

TRIAL_ROUNDS, MORE_ROUNDS = 2, 6
"""Of fitting. If the first few do not beat the plain choice, the costs have no shares to speak of."""

FITTED_ARCS = 16
"""A node's share is fitted to at most this many of its pairs, evenly spread."""


def feasible_duals(graph: Graph, stop: Stop) -> Values:
    """Each is within 1.5 times the largest `cost_2x`."""
    share, plain, fitted = np.zeros((3, graph.nodes), np.int64)
    _duals_from_shares(graph, share, plain, stop.flag)
    for rounds in (TRIAL_ROUNDS, MORE_ROUNDS):
        _fit_shares(graph, share, rounds, stop.flag)
        _duals_from_shares(graph, share, fitted, stop.flag)
        if fitted.sum() <= plain.sum():
            break
    stop.check()
    best: Values = fitted if fitted.sum() > plain.sum() else plain
    return best


@kernel
def _fit_shares(graph: Graph, share: Values, rounds: int, flag: Bytes) -> None:
    """Moves each node's share to the mean of what its neighbours' shares leave of its pairs: a least-squares fit."""
    limit = graph.largest_2x
    for _ in range(rounds):
        for v in range(len(share)):
            if stopped(flag):
                return
            start, end = graph.first[v], graph.first[v + 1]
            total = count = 0
            for arc in range(start, end, (end - start) // FITTED_ARCS + 1):
                total += graph.cost_2x[unsigned(arc)] - share[unsigned(graph.head[unsigned(arc)])]
                count += 1
            share[v] = max(-limit, min((total + count // 2) // max(count, 1), limit))


@kernel
def _duals_from_shares(graph: Graph, share: Values, dual: Values, flag: Bytes) -> None:
    """A node's share, plus half of the least that is left of a `cost_2x` without the shares of both ends."""
    for v in range(len(share)):
        if stopped(flag):
            return
        least = NEVER
        for arc in range(unsigned(graph.first[v]), unsigned(graph.first[v + 1])):
            least = min(least, graph.cost_2x[arc] - share[unsigned(graph.head[arc])])
        dual[v] = 0 if least == NEVER else (least + share[v]) >> 1


@kernel
def start_greedily(search: BlossomSearch, dual: Values, cap: int) -> None:
    """Raises each single node's dual as far as it goes, and takes a pair with a single node if that makes one tight."""
    nodes, blossoms = search.nodes, search.blossoms
    separate_all(nodes, blossoms, search.status[0], search.flag)
    for v in range(len(nodes)):
        nodes[v].dual = min(dual[v], cap) if nodes[v].optional else dual[v]
    for v in range(len(nodes)):
        if stopped(search.flag):
            return
        if blossoms[v].mate == NONE:
            w = _raise_dual(search, v, cap if nodes[v].optional else NEVER)
            if w != NONE:
                blossoms[v].mate, blossoms[w].mate = w, v
                search.status[0].size += 1


@inlined
def _raise_dual(search: BlossomSearch, v: int, highest: int) -> int:
    """Returns a single neighbour whose pair with v is then tight, or NONE."""
    graph, nodes = search.graph, search.nodes
    partner = NONE
    for arc in range(graph.first[v], graph.first[v + 1]):
        w = graph.head[arc]
        limit = graph.cost_2x[arc] - nodes[w].dual
        if limit < highest or (limit == highest and partner == NONE):
            highest, partner = limit, w if search.blossoms[w].mate == NONE else NONE
    if highest != NEVER:
        nodes[v].dual = highest
    return partner
