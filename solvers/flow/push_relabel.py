"""One phase of cost scaling: routes all excess while the error stays within one unit (Goldberg and Tarjan, 1990).

Flow moves only along admissible arcs: open ones of negative reduced cost, which never form a cycle. A node without one
is relabelled, which raises its potential. Flow is not pushed until a few arcs in a row are known to lead on (Goldberg,
2008), and now and then a global update relabels all nodes by a search from the deficits (Goldberg, 1997). The worst
case is O(n^2 m), whatever the counts.
"""

from typing import NamedTuple

import numpy as np

from solvers.flow.network import Network
from solvers.flow.node_queue import Queue, dequeue, enqueue, enqueue_first
from solvers.flow.reduced_costs import HIGHEST
from solvers.flow.residual import ResidualGraph, can_enter, cost_through, current_capacity, prefetch_arcs, send
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import Unsigned, unsigned, widened
from solvers.kernels.stopping import stopped

_WORK_OF_A_RELABEL = 12
_RELABELS_IN_A_TURN = 16  # so that excess which is trapped in a hollow does not hold up all the rest
_NO_ARC = 2**63 - 1


class Buckets(NamedTuple):
    """Dial's priority queue: a ring of nodes for each distance d, closed by the extra entry `nodes + d`."""

    distance: Indices  # node -> the least distance found so far, or NONE once it is final
    after: Unsigned
    before: Unsigned


def empty_buckets(nodes: int) -> Buckets:
    entries = 2 * nodes + 64
    return Buckets(np.empty(nodes, np.int32), np.empty(entries, np.uint32), np.empty(entries, np.uint32))


@kernel
def discharge(
    network: Network,
    graph: ResidualGraph,
    potential: Values,
    unit: int,
    queue: Queue,
    path: Unsigned,
    allowance: int,
    flag: Bytes,
) -> bool:
    """Works until no excess is left, which returns True, or until the allowance is spent."""
    for node in range(len(potential)):
        graph.current[node] = graph.first[node]
        if network.excess[node] > 0:
            enqueue(queue, unsigned(node))
    while queue.ends[1]:
        start = path[0] = dequeue(queue)
        depth, relabels = widened(0), 0
        if queue.ends[1] and network.excess[queue.node[queue.ends[0]]] > 0:
            prefetch_arcs(graph, queue.node[queue.ends[0]])
        while network.excess[start] > 0 and relabels < _RELABELS_IN_A_TURN:
            tip = path[depth]
            if allowance < 0 or potential[tip] > HIGHEST or stopped(flag):
                return False
            if depth == len(path) - 1 or network.excess[tip] < 0:
                _push_along(network, graph, path, depth, queue)
                allowance -= depth
                depth = widened(0)
            elif _advance_or_relabel(graph, potential, unit, tip):
                depth += 1
                path[depth] = graph.entry[graph.current[tip]]["target"]
            else:
                allowance -= _WORK_OF_A_RELABEL + graph.open_end[tip] - graph.first[tip]
                depth, relabels = max(depth - 1, 0), relabels + 1
        if network.excess[start] > 0:
            enqueue(queue, start)
    return True


@inlined
def _advance_or_relabel(graph: ResidualGraph, potential: Values, unit: int, node: int) -> bool:
    """Makes an admissible arc the current one. If there is none, relabels the node and returns False."""
    own, lowest = potential[node], _NO_ARC
    for place in range(graph.current[node], graph.open_end[node]):
        through = cost_through(graph, potential, place)
        if through < own:
            graph.current[node] = place
            return True
        lowest = min(lowest, through)
    for place in range(graph.first[node], graph.current[node]):
        lowest = min(lowest, cost_through(graph, potential, place))
    graph.current[node] = graph.first[node]
    potential[node] = (own if lowest == _NO_ARC else lowest) + unit
    return False


@inlined
def _push_along(network: Network, graph: ResidualGraph, path: Unsigned, depth: int, queue: Queue) -> None:
    for at in range(depth):
        node = path[at]
        send(network, graph, node, min(network.excess[node], current_capacity(network, graph, node)))
        if at and network.excess[node] > 0:
            enqueue(queue, node)
    if network.excess[path[depth]] > 0:
        enqueue(queue, path[depth])


@kernel
def update_globally(
    network: Network,
    graph: ResidualGraph,
    potential: Values,
    shift: int,
    from_excess: bool,
    buckets: Buckets,
    queue: Queue,
    flag: Bytes,
) -> None:
    """Raises each potential by its distance to a deficit in units of 2^shift. An arc counts its reduced cost plus 1.

    The search ends at the last node with excess, or at the last bucket, and the nodes beyond rise by that distance.
    The search `from_excess` is the mirror image: it lowers each node by its distance from an excess, then raises all
    by as much as the farthest fell. The nodes reached are put in the empty queue, upstream ones first, so that small
    amounts merge on their way.
    """
    distance, nodes = buckets.distance, len(potential)
    horizon, waiting, sign = len(buckets.after) - nodes, 0, -1 if from_excess else 1
    for ring in range(nodes, nodes + horizon):
        buckets.after[ring] = buckets.before[ring] = ring
    for node in range(nodes):
        distance[node] = horizon
        waiting += sign * network.excess[node] > 0
        if sign * network.excess[node] < 0:
            _file(buckets, unsigned(node), widened(0))
    level = 0
    while waiting and level < horizon and not stopped(flag):
        nearest = buckets.after[nodes + level]
        if nearest >= nodes:
            level += 1
            continue
        _unfile(buckets, nearest)
        if buckets.after[nearest] < nodes:
            prefetch_arcs(graph, buckets.after[nearest])
        distance[nearest] = NONE
        if from_excess:
            enqueue(queue, nearest)
        else:
            enqueue_first(queue, nearest)
        own = potential[nearest]
        potential[nearest] += (sign * level) << shift
        waiting -= sign * network.excess[nearest] > 0
        for place in range(graph.first[nearest], graph.open_end[nearest] if from_excess else graph.end[nearest]):
            other = graph.entry[place]["target"]
            if distance[other] <= level:
                continue
            through = level + (sign * (own - cost_through(graph, potential, place)) >> shift) + 1
            if through < distance[other] and (from_excess or can_enter(network, graph, nearest, place)):
                if distance[other] < horizon:
                    _unfile(buckets, other)
                _file(buckets, other, through)
    for node in range(nodes):
        if distance[node] != NONE:
            potential[node] += (sign * level) << shift
        if from_excess:
            potential[node] += level << shift


@inlined
def _file(buckets: Buckets, node: int, distance: int) -> None:
    ring = len(buckets.distance) + distance
    last = buckets.before[ring]
    buckets.distance[node] = distance
    buckets.before[node], buckets.after[node] = last, ring
    buckets.after[last] = buckets.before[ring] = node


@inlined
def _unfile(buckets: Buckets, node: int) -> None:
    before, after = buckets.before[node], buckets.after[node]
    buckets.after[before], buckets.before[after] = after, before
