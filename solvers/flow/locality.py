"""Renumbers the nodes of a long, thin network in breadth-first order (Cuthill and McKee, 1969).

A search along a chain, a band or a grid meets one node after the other, and would wait for memory at each. Afterwards
neighbours lie side by side. The source and the sink stay last, and the arcs keep their numbers.
"""

import numpy as np

from solvers.flow.network import Network
from solvers.flow.residual import ResidualGraph
from solvers.kernels.arrays import Bytes, Flags
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import Unsigned
from solvers.kernels.stopping import Stop, stopped

_LEAST_NODES = 10_000  # fewer fit in the processor's cache in any order
_THINNESS = 16  # a search whose front holds more than one in so many nodes finds no order worth having


def nearby_order(graph: ResidualGraph, stop: Stop) -> Unsigned | None:
    """The nodes in their new order, or None if the network is small or not thin."""
    nodes = len(graph.start) - 1
    return search_order(graph, nodes // _THINNESS, stop) if nodes >= _LEAST_NODES else None


def search_order(graph: ResidualGraph, widest: int, stop: Stop) -> Unsigned | None:
    order = np.arange(len(graph.start) - 1, dtype=np.uint32)
    is_thin = _search(graph, widest, order, order >= len(order) - 2, stop.flag)
    stop.check()
    return order if is_thin else None


@kernel
def _search(graph: ResidualGraph, widest: int, order: Unsigned, seen: Flags, flag: Bytes) -> bool:
    front, back = 0, 0
    for root in range(len(order)):
        if not seen[root]:
            seen[root], order[back] = True, root
            back += 1
        while front < back:
            if back - front > widest or stopped(flag):
                return False
            for place in range(graph.start[order[front]], graph.start[order[front] + 1]):
                other = graph.entry[place]["target"]
                if not seen[other]:
                    seen[other], order[back] = True, other
                    back += 1
            front += 1
    return True


def renumber(network: Network, order: Unsigned) -> None:
    """The residual graph must be built again after this."""
    new_of_old = np.empty_like(order)
    new_of_old[order] = np.arange(len(order), dtype=np.uint32)
    network.excess[:] = network.excess[order]
    for end in network.tail, network.head:
        end[:] = new_of_old[end]
