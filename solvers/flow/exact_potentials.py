"""Raises potentials until no open arc has a negative reduced cost, which proves the flow cheapest (Bellman and Ford).

Each raised node hangs below the node that raised it. When a node rises again, all below it are sure to follow, so they
leave the forest and wait (subtree disassembly; Tarjan, 1981). A long path then takes one wave rather than one for each
of its arcs, and a cycle of negative cost shows as soon as a node would hang below itself.
"""

from typing import NamedTuple

import numpy as np

from solvers.flow.node_queue import Queue, dequeue, empty_queue, enqueue
from solvers.flow.reduced_costs import HIGHEST
from solvers.flow.residual import ResidualGraph, cost_through
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import Unsigned, unsigned
from solvers.kernels.stopping import Stop, stopped


class _Forest(NamedTuple):
    """Each tree is a ring of nodes in preorder, so the nodes below one are the deeper ones that follow it."""

    depth: Indices  # node -> 0 for a root, or NONE while it waits
    after: Unsigned
    before: Unsigned


def remove_error(graph: ResidualGraph, potential: Values, allowance: int, stop: Stop) -> bool:
    """False if the flow is not cheapest, or if the allowance of work runs out first."""
    nodes = len(potential)
    forest = _Forest(np.zeros(nodes, np.int32), np.arange(nodes, dtype=np.uint32), np.arange(nodes, dtype=np.uint32))
    settled = _raise_targets(graph, potential, forest, empty_queue(nodes), allowance, stop.flag)
    stop.check()
    return settled


@kernel
def _raise_targets(
    graph: ResidualGraph, potential: Values, forest: _Forest, queue: Queue, allowance: int, flag: Bytes
) -> bool:
    for start in range(len(potential)):
        enqueue(queue, unsigned(start))
    while queue.ends[1]:
        node = dequeue(queue)
        if forest.depth[node] == NONE:
            continue
        allowance -= 1 + graph.open_end[node] - graph.start[node]
        if allowance < 0 or potential[node] > HIGHEST or stopped(flag):
            return False
        for place in range(graph.start[node], graph.open_end[node]):
            if cost_through(graph, potential, place) < potential[node]:
                target = graph.entry[place]["target"]
                _hang_below(forest, target, node)
                if forest.depth[node] == NONE:
                    return False
                potential[target] = potential[node] - graph.entry[place]["cost"]
                enqueue(queue, target)
    return True


@inlined
def _hang_below(forest: _Forest, node: int, parent: int) -> None:
    """All that hung below the node must wait. The forest is of no further use if the parent is among them."""
    depth, after, before = forest
    if depth[node] != NONE:
        beyond = after[node]
        while depth[beyond] > depth[node]:
            depth[beyond] = NONE
            beyond = after[beyond]
        after[before[node]], before[beyond] = beyond, before[node]
    depth[node], before[node], after[node] = depth[parent] + 1, parent, after[parent]
    before[after[parent]] = node
    after[parent] = node
