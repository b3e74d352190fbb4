"""Routes as much excess to the deficits as the network allows, by blocking flows (Dinic, 1970).

A phase labels the nodes with their distance to a deficit, then sends flow down the labels until no such path is left.
The shortest path grows with every phase, so a plain matching takes O(sqrt n) phases of O(m) (Even and Tarjan, 1975).

One departure: a phase serves every start, however far it is from a deficit, and not the nearest alone. So that this
also holds for the workers behind the source, one node may be named the hub. It has no label and may use any link.
"""

import numpy as np

from solvers.arrays import NONE, Bytes, Flags, Indices
from solvers.compiling import inlined, kernel, step
from solvers.flow.index_types import Unsigned, signed
from solvers.flow.network import Network
from solvers.flow.residual import Residual, can_enter, current_room, send
from solvers.stopping import Stop, stopped

_FAR = 2**31 - 1


def route(network: Network, graph: Residual, stop: Stop, hub: int = NONE) -> Flags:
    """Returns the nodes that can still reach a deficit. Every link into them from the others is full."""
    distance = np.empty(len(network.excess), np.int32)
    _run_phases(network, graph, hub, distance, np.empty(len(distance), np.uint32), stop.flag)
    stop.check()
    return np.not_equal(distance, _FAR)


@kernel
def _run_phases(network: Network, graph: Residual, hub: int, distance: Indices, nodes: Unsigned, flag: Bytes) -> None:
    """`nodes` is the queue while labelling and the path while sending."""
    moved = True
    while moved and not stopped(flag):
        _label(network, graph, hub, distance, nodes, flag)
        moved = False
        for start in range(len(distance)):
            supply = network.excess[start]
            if supply > 0 and (start == hub or distance[start] != _FAR):
                _drain(network, graph, start, distance, nodes, flag)
                moved |= network.excess[start] < supply


@step
def _label(network: Network, graph: Residual, hub: int, distance: Indices, queue: Unsigned, flag: Bytes) -> None:
    front, back = 0, 0
    for node in range(len(distance)):
        graph.current[node] = graph.first[node]
        distance[node] = _FAR
        if network.excess[node] < 0:
            distance[node] = 0
            queue[back] = node
            back += 1
    while front < back < len(distance) - (hub != NONE) and not stopped(flag):
        reached = queue[front]
        front += 1
        for place in range(graph.first[reached], graph.end[reached]):
            other = graph.entry[place]["target"]
            if distance[other] == _FAR and other != hub and can_enter(network, graph, reached, place):
                distance[other] = distance[reached] + 1
                queue[back] = other
                back += 1


@step
def _drain(network: Network, graph: Residual, start: int, distance: Indices, path: Unsigned, flag: Bytes) -> None:
    """Searches depth first, along each node's current link. A dead end loses its label."""
    path[0], depth = start, signed(0)
    while depth >= 0 and network.excess[start] > 0 and not stopped(flag):
        tip = path[depth]
        if network.excess[tip] < 0:
            depth = _augment(network, graph, path, depth)
        elif _find_way_down(graph, tip, distance):
            depth += 1
            path[depth] = graph.entry[graph.current[tip]]["target"]
        else:
            distance[tip] = _FAR
            depth -= 1


@inlined
def _find_way_down(graph: Residual, node: int, distance: Indices) -> bool:
    """The hub's distance is _FAR, so for it every labelled node is lower."""
    for place in range(graph.current[node], graph.open_end[node]):
        if distance[graph.entry[place]["target"]] < distance[node]:
            graph.current[node] = place
            return True
    return False


@inlined
def _augment(network: Network, graph: Residual, path: Unsigned, depth: int) -> int:
    """Sends all that the path can carry, and returns the depth up to which it is still open."""
    amount, still_open = min(network.excess[path[0]], -network.excess[path[depth]]), depth
    for at in range(depth - 1, -1, -1):
        room = current_room(network, graph, path[at])
        if room <= amount:
            amount, still_open = room, at
    for at in range(depth):
        send(network, graph, path[at], amount)
    return still_open
