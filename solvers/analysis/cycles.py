"""The cycles along which a flow can change while its size stays the same.

Two flows of one size differ by cycles of the residual graph. So an arc's flow can change only if its ends lie in one
strong component (Tarjan, "Depth-first search and linear graph algorithms", 1972), which takes O(m) to find for all.
"""

from typing import NamedTuple

import numpy as np

from solvers.analysis.arcs import Arcs
from solvers.kernels.arrays import NONE, Bytes, Flags, Indices, Values
from solvers.kernels.compiling import kernel, step
from solvers.kernels.sorting import grouped
from solvers.kernels.stopping import Stop, stopped


class ResidualGraph(NamedTuple):
    """Arc a has two residual arcs: 2a runs from its tail to its head, and 2a + 1 runs back."""

    first: Indices  # node v is left by the residual arcs `leaving[first[v]:first[v + 1]]`
    leaving: Indices
    origin: Indices  # residual arc -> the node that it leaves; so arc ^ 1 has the node that it enters
    residual_capacity: Values


def residual_graph_of(arcs: Arcs, flow: Values, nodes: int, stop: Stop) -> ResidualGraph:
    origin = np.stack((arcs.tail, arcs.head), axis=1).ravel()
    first, leaving = grouped(origin, nodes, np.arange(len(origin), dtype=np.int32), stop)
    return ResidualGraph(first, leaving, origin, np.stack((arcs.high - flow, flow - arcs.low), axis=1).ravel())


def strong_components(graph: ResidualGraph, stop: Stop) -> Indices:
    """For each node, one node that stands for its component."""
    component, visit, lowest, path, waiting = np.full((5, len(graph.first) - 1), NONE, np.int32)
    _find_components(graph, component, visit, lowest, graph.first.copy(), path, waiting, stop.flag)
    stop.check()
    return component


def can_empty(graph: ResidualGraph, component: Indices, arcs: Indices, stop: Stop) -> Flags:
    """For each of some arcs, whether its flow can fall to its minimum. The graph ends up with some other flow.

    That is a maximum flow around the arc, by shortest paths inside its component: O(m) for each path at worst.
    """
    toward, queue = np.full((2, len(component)), NONE, np.int32)
    emptied = np.zeros(len(arcs), np.bool_)
    _empty_each(graph, component, arcs, toward, queue, emptied, stop.flag)
    stop.check()
    return emptied


@kernel
def _find_components(
    graph: ResidualGraph,
    component: Indices,
    visit: Indices,  # node -> its place in the order of first visits
    lowest: Indices,  # node -> the earliest visit among the waiting nodes that it is known to reach
    cursor: Indices,  # node -> the place of the next arc to follow
    path: Indices,
    waiting: Indices,  # a stack of the visited nodes that have no component yet
    flag: Bytes,
) -> None:
    visits = waiters = 0
    for root in range(len(component)):
        path[0], depth = root, 0 if visit[root] == NONE else -1
        while depth >= 0 and not stopped(flag):
            node = path[depth]
            if visit[node] == NONE:
                visit[node] = lowest[node] = visits
                waiting[waiters] = node
                visits, waiters = visits + 1, waiters + 1
            if cursor[node] == graph.first[node + 1]:
                depth -= 1
                while lowest[node] == visit[node] and component[node] == NONE:
                    waiters -= 1
                    component[waiting[waiters]] = node
                continue
            arc = graph.leaving[cursor[node]]
            other = graph.origin[arc ^ 1]
            if graph.residual_capacity[arc] and visit[other] == NONE:  # the arc is looked at again on the way back
                depth += 1
                path[depth] = other
                continue
            if graph.residual_capacity[arc] and component[other] == NONE:
                lowest[node] = min(lowest[node], lowest[other])
            cursor[node] += 1


@kernel
def _empty_each(
    graph: ResidualGraph,
    component: Indices,
    arcs: Indices,
    toward: Indices,
    queue: Indices,
    emptied: Flags,
    flag: Bytes,
) -> None:
    """`toward` is NONE between searches. In one, it gives each node that was reached its next step toward the head."""
    for index in range(len(arcs)):
        back, is_open = 2 * arcs[index] + 1, True
        while graph.residual_capacity[back] and is_open and not stopped(flag):
            reached = _search_back(graph, component, back, toward, queue, flag)
            is_open = toward[graph.origin[back ^ 1]] != NONE
            if is_open:
                _send_around(graph, back, toward)
            for at in range(reached):
                toward[queue[at]] = NONE
        emptied[index] = graph.residual_capacity[back] == 0


@step
def _search_back(
    graph: ResidualGraph, component: Indices, back: int, toward: Indices, queue: Indices, flag: Bytes
) -> int:
    """From the arc's head until its tail is reached, but not by the arc itself. Returns the number of nodes queued."""
    head, tail = graph.origin[back], graph.origin[back ^ 1]
    queue[0], toward[head] = head, back
    front, reached = 0, 1
    while front < reached and not stopped(flag):
        for at in range(graph.first[queue[front]], graph.first[queue[front] + 1]):
            entering = graph.leaving[at] ^ 1
            other = graph.origin[entering]
            is_new = toward[other] == NONE and component[other] == component[head]
            if is_new and graph.residual_capacity[entering] and entering != back ^ 1:
                toward[other], queue[reached] = entering, other
                reached += 1
                if other == tail:
                    return reached
        front += 1
    return reached


@step
def _send_around(graph: ResidualGraph, back: int, toward: Indices) -> None:
    """The arcs in `toward` form a cycle through `back`."""
    amount, arc = graph.residual_capacity[back], toward[graph.origin[back ^ 1]]
    while arc != back:
        amount, arc = min(amount, graph.residual_capacity[arc]), toward[graph.origin[arc ^ 1]]
    is_round = False
    while not is_round:
        arc = toward[graph.origin[arc ^ 1]]
        graph.residual_capacity[arc] -= amount
        graph.residual_capacity[arc ^ 1] += amount
        is_round = arc == back
