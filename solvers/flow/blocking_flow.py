"""Routes as much excess to the deficits as the network allows, by blocking flows (Dinic, 1970).

A phase labels the nodes with their distance to a deficit, then sends flow down the labels until no such path is left.
The shortest path grows with every phase, so a plain matching takes O(sqrt n) phases of O(m) (Even and Tarjan, 1975).

One departure: a phase serves every start, however far it is from a deficit, and not the nearest alone. So that this
also holds for the workers behind the source, one node may be named the terminal. It has no label and may use any arc.

Large counts on a long network can need a phase for each node. Such work is handed to `preflow`.
"""

import numpy as np

from solvers.flow.distances import FAR, find_admissible, label
from solvers.flow.network import Network
from solvers.flow.preflow import route_in_bulk
from solvers.flow.residual import ResidualGraph, current_capacity, send
from solvers.kernels.arrays import NONE, Bytes, Flags, Indices
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.indexing import Unsigned, widened
from solvers.kernels.stopping import Stop, stopped

_PATIENCE = 24  # passes over the arcs, after which the rest is routed in bulk
_NO_LIMIT = 2**62


def route(network: Network, graph: ResidualGraph, stop: Stop, terminal: int = NONE) -> Flags:
    """Returns the nodes that can still reach a deficit. Every arc into them from the others is saturated."""
    distance, nodes = np.empty(len(network.excess), np.int32), np.empty(len(network.excess), np.uint32)
    if not _run_phases(
        network, graph, terminal, distance, nodes, _PATIENCE * len(network.residual_capacity), stop.flag
    ):
        route_in_bulk(network, graph, terminal, stop)
        _run_phases(network, graph, terminal, distance, nodes, _NO_LIMIT, stop.flag)
    stop.check()
    return np.not_equal(distance, FAR)


@kernel
def _run_phases(
    network: Network,
    graph: ResidualGraph,
    terminal: int,
    distance: Indices,
    nodes: Unsigned,
    allowance: int,
    flag: Bytes,
) -> bool:
    """False if the allowance of work runs out. `nodes` is the queue while labelling and the path while sending."""
    moved = True
    while moved and allowance > 0 and not stopped(flag):
        label(network, graph, terminal, distance, nodes, flag)
        moved, allowance = False, allowance - len(network.residual_capacity)
        for start in range(len(distance)):
            supply = network.excess[start]
            if supply > 0 and (start == terminal or distance[start] != FAR):
                allowance = _drain(network, graph, start, distance, nodes, allowance, flag)
                moved |= network.excess[start] < supply
    return allowance > 0


@step
def _drain(
    network: Network, graph: ResidualGraph, start: int, distance: Indices, path: Unsigned, allowance: int, flag: Bytes
) -> int:
    """Searches depth first, along each node's current arc. A dead end loses its label. Returns the allowance left."""
    path[0], depth = start, widened(0)
    while depth >= 0 and network.excess[start] > 0 and allowance > 0 and not stopped(flag):
        tip = path[depth]
        if network.excess[tip] < 0:
            allowance -= depth
            depth = _augment(network, graph, path, depth)
        elif find_admissible(graph, tip, distance):
            depth += 1
            path[depth] = graph.entry[graph.current[tip]]["target"]
        else:
            distance[tip] = FAR
            depth -= 1
    return allowance


@inlined
def _augment(network: Network, graph: ResidualGraph, path: Unsigned, depth: int) -> int:
    """Sends all that the path can carry, and returns the depth up to which it is still open."""
    amount, still_open = min(network.excess[path[0]], -network.excess[path[depth]]), depth
    for at in range(depth - 1, -1, -1):
        capacity = current_capacity(network, graph, path[at])
        if capacity <= amount:
            amount, still_open = capacity, at
    for at in range(depth):
        send(network, graph, path[at], amount)
    return still_open
