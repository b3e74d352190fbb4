"""Edmonds' search in order of path length, which finds how short an augmenting path can be.

It is a weighted search, in which a pair is worth 2 if it is in the matching and 0 if not. Every dual starts at 1; with
each tick of a clock, even nodes lose 1 and odd nodes gain 1. A pair outside the matching is used when it is tight: when
the duals of its ends sum to 0. Two trees then first touch at time t if the shortest augmenting path has 2t - 1 pairs.
"""

from typing import NamedTuple

import numpy as np

from solvers.blossom.graph import Graph
from solvers.blossom.records import inlined, step
from solvers.blossom.unweighted.forest import (
    EVEN,
    ODD,
    UNREACHED,
    Forest,
    base_of,
    clear,
    grow,
    meeting_base,
    shrink_side,
)
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import stopped


class Levels(NamedTuple):
    dual: Indices  # node -> its dual plus its label times the time, which stays the same as the clock ticks
    first_due: Indices  # time -> an arc that may become tight then, or NONE
    next_due: Indices  # arc -> another that is due at the same time, or NONE
    tail: Indices  # arc that is due -> the even node that it leaves


def levels_for(graph: Graph) -> Levels:
    dual, first_due = np.empty(graph.nodes, np.int32), np.empty(graph.nodes // 2 + 1, np.int32)
    return Levels(dual, first_due, np.empty_like(graph.head), np.empty_like(graph.head))


@kernel
def search_by_level(graph: Graph, forest: Forest, levels: Levels, until: int, flag: Bytes) -> int:
    """The time at which two trees touch, or NONE if that is not before `until`."""
    nodes = forest.nodes
    clear(graph, nodes)
    for time in range(len(levels.first_due)):
        levels.first_due[time] = NONE
    for v in range(len(nodes)):
        levels.dual[v] = 1
    for v in range(len(nodes)):
        if forest.mate[v] == NONE and not stopped(flag):
            nodes[v].label = EVEN
            _list_arcs(graph, forest, levels, v)

    for time in range(1, until):
        while levels.first_due[time] != NONE and not stopped(flag):
            arc = levels.first_due[time]
            levels.first_due[time] = levels.next_due[arc]
            v, w = levels.tail[arc], graph.head[arc]
            if nodes[w].label == ODD or _tight_time(forest, levels, v, w) != time:
                continue
            if nodes[w].label == UNREACHED:
                _grow(graph, forest, levels, v, w, time)
            elif nodes[v].root != nodes[w].root:
                return time
            elif base_of(nodes, v) != base_of(nodes, w):
                _shrink(graph, forest, levels, v, w, time, flag)
    return NONE


@inlined
def _tight_time(forest: Forest, levels: Levels, even: int, w: int) -> int:
    both: int = levels.dual[even] + levels.dual[w]
    return both >> 1 if forest.nodes[w].label == EVEN else both


@step
def _list_arcs(graph: Graph, forest: Forest, levels: Levels, even: int) -> None:
    """Lists each arc of a newly even node under its time. An odd neighbour lists the pair if it ever turns even."""
    for arc in range(graph.first[even], graph.first[even + 1]):
        w = graph.head[arc]
        time = _tight_time(forest, levels, even, w)
        if forest.nodes[w].label != ODD and w != forest.mate[even] and time < len(levels.first_due):
            levels.tail[arc], levels.next_due[arc] = even, levels.first_due[time]
            levels.first_due[time] = arc


@inlined
def _grow(graph: Graph, forest: Forest, levels: Levels, v: int, w: int, time: int) -> None:
    even = forest.mate[w]
    grow(forest.nodes, v, w, even)
    levels.dual[w] -= time
    levels.dual[even] += time
    _list_arcs(graph, forest, levels, even)


@inlined
def _shrink(graph: Graph, forest: Forest, levels: Levels, v: int, w: int, time: int, flag: Bytes) -> None:
    apex = meeting_base(forest.nodes, v, w)
    turned_even = forest.pending[: shrink_side(forest, w, v, apex, shrink_side(forest, v, w, apex, 0))]
    for node in turned_even:
        levels.dual[node] += 2 * time
    for node in turned_even:
        if not stopped(flag):
            _list_arcs(graph, forest, levels, node)
