"""Routes excess in bulk, by pushes and relabels (Goldberg and Tarjan, 1988), for when single paths take too long.

Many small amounts that share a long way cost a blocking flow the whole way each. Here they move in waves, from the
farthest node to the nearest, and merge as they go. What finds no deficit is then sent back to where it came from.
"""

import numpy as np

from solvers.flow.distances import FAR, find_admissible, label
from solvers.flow.network import Network
from solvers.flow.node_queue import Queue, dequeue, empty_queue, enqueue
from solvers.flow.residual import ResidualGraph, current_capacity, send
from solvers.kernels.arrays import NONE, Bytes, Indices
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import Unsigned, unsigned, widened
from solvers.kernels.stopping import Stop, stopped


def route_in_bulk(network: Network, graph: ResidualGraph, terminal: int, stop: Stop) -> None:
    """No node ends with more excess than it had. A terminal may keep some that could still be routed."""
    excess, nodes = network.excess, len(network.excess)
    supply = np.maximum(excess, 0)
    scratch = np.empty(nodes, np.int32), np.empty(nodes, np.uint32), empty_queue(nodes)
    _run_waves(network, graph, terminal, *scratch, stop.flag)
    excess -= supply  # each origin now lacks what it sent, which draws the stranded excess back
    _run_waves(network, graph, NONE, *scratch, stop.flag)
    excess += supply
    stop.check()


@kernel
def _run_waves(
    network: Network, graph: ResidualGraph, terminal: int, distance: Indices, order: Unsigned, queue: Queue, flag: Bytes
) -> None:
    moved = True
    while moved and not stopped(flag):
        labelled = label(network, graph, terminal, distance, order, flag)
        if terminal != NONE:
            enqueue(queue, unsigned(terminal))
        for at in range(labelled - 1, -1, -1):
            enqueue(queue, order[at])
        moved, allowance = False, 2 * (widened(graph.start[-1]) + len(distance))
        while queue.ends[1]:
            node = dequeue(queue)
            while network.excess[node] > 0 and allowance > 0 and not stopped(flag):
                allowance -= 1
                if find_admissible(graph, node, distance):
                    moved = True
                    enqueue(queue, graph.entry[graph.current[node]]["target"])
                    send(network, graph, node, min(network.excess[node], current_capacity(network, graph, node)))
                elif distance[node] == FAR:
                    break
                else:
                    allowance -= 1 + graph.open_end[node] - graph.first[node]
                    _relabel(graph, node, distance)


@inlined
def _relabel(graph: ResidualGraph, node: int, distance: Indices) -> None:
    lowest = widened(FAR)
    for place in range(graph.first[node], graph.open_end[node]):
        lowest = min(lowest, distance[graph.entry[place]["target"]])
    distance[node] = lowest + 1 if lowest < len(distance) else FAR
    graph.current[node] = graph.first[node]
