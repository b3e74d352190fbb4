"""Each node's distance to a deficit, in open arcs. One node may be named the terminal, which no path passes through."""

from solvers.flow.network import Network
from solvers.flow.residual import ResidualGraph, can_enter, prefetch_arcs
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import inlined, step
from solvers.kernels.indexing import Unsigned
from solvers.kernels.stopping import stopped

FAR = 2**31 - 1
"""The distance of the terminal, and of a node that reaches no deficit."""

_AHEAD = 8


@step
def label(
    network: Network, graph: ResidualGraph, terminal: int, distance: Indices, queue: Unsigned, flag: Bytes
) -> int:
    """Returns how many nodes have a distance. They are left in `queue`, nearest first."""
    front, back = 0, 0
    for node in range(len(distance)):
        graph.current[node] = graph.first[node]
        distance[node] = FAR
        if network.excess[node] < 0:
            distance[node] = 0
            queue[back] = node
            back += 1
    while front < back < len(distance) - (terminal != NONE) and not stopped(flag):
        reached = queue[front]
        front += 1
        if front + _AHEAD < back:
            prefetch_arcs(graph, queue[front + _AHEAD])
        for place in range(graph.first[reached], graph.end[reached]):
            other = graph.entry[place]["target"]
            if distance[other] == FAR and other != terminal and can_enter(network, graph, reached, place):
                distance[other] = distance[reached] + 1
                queue[back] = other
                back += 1
    return back


@inlined
def find_admissible(graph: ResidualGraph, node: int, distance: Indices) -> bool:
    """The terminal's distance is FAR, so for it every labelled node is lower."""
    for place in range(graph.current[node], graph.open_end[node]):
        if distance[graph.entry[place]["target"]] < distance[node]:
            graph.current[node] = place
            return True
    return False
