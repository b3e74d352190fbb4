"""One phase of cost scaling: routes all excess while no open link's slack falls below -1 (Goldberg and Tarjan, 1990).

A link's slack is its length plus the height of its target, minus the height of its origin. Flow moves only along links
of slack -1, which never form a cycle, and a node without one is raised. Flow is not pushed until a few links in a row
are known to lead on (Goldberg, 2008), and now and then all heights are set at once by a search from the deficits
(Goldberg, 1997). The worst case is O(n^2 m), whatever the capacities.
"""

from typing import NamedTuple

import numpy as np

from solvers.arrays import NONE, Bytes, Flags, Indices, Values
from solvers.compiling import inlined, kernel, step
from solvers.flow.network import Network
from solvers.flow.residual import Residual, Unsigned, can_enter, send
from solvers.stopping import stopped

_LOOK_AHEAD = 4
_WORK_OF_A_RAISE = 12
_NO_WAY = 2**62


class Queue(NamedTuple):
    """A ring of nodes, first in, first out, which holds no node twice."""

    node: Unsigned
    holds: Flags
    ends: Values  # where the next node leaves, and how many there are


class Buckets(NamedTuple):
    """Dial's priority queue: a ring of nodes for each distance d, closed by the extra entry `nodes + d`."""

    distance: Indices  # node -> the least distance found so far, or NONE once it is final
    after: Unsigned
    before: Unsigned


def empty_queue(nodes: int) -> Queue:
    return Queue(np.empty(nodes, np.uint32), np.zeros(nodes, np.bool_), np.zeros(2, np.int64))


def empty_buckets(nodes: int) -> Buckets:
    entries = 2 * nodes + 64
    return Buckets(np.empty(nodes, np.int32), np.empty(entries, np.uint32), np.empty(entries, np.uint32))


@inlined
def enqueue(queue: Queue, node: int) -> None:
    if not queue.holds[node]:
        back = queue.ends[0] + queue.ends[1]
        queue.node[back if back < len(queue.node) else back - len(queue.node)] = node
        queue.holds[node] = True
        queue.ends[1] += 1


@inlined
def dequeue(queue: Queue) -> int:
    node: int = queue.node[queue.ends[0]]
    queue.holds[node] = False
    queue.ends[0] = queue.ends[0] + 1 if queue.ends[0] + 1 < len(queue.node) else 0
    queue.ends[1] -= 1
    return node


@kernel
def discharge(
    network: Network, graph: Residual, height: Values, queue: Queue, path: Unsigned, allowance: int, flag: Bytes
) -> bool:
    """Works until no excess is left, which returns True, or until the allowance is spent."""
    for node in range(len(height)):
        graph.current[node] = graph.first[node]
        if network.excess[node] > 0:
            enqueue(queue, np.uint32(node))
    while queue.ends[1]:
        start = path[0] = dequeue(queue)
        depth = 0
        while network.excess[start] > 0:
            if allowance < 0 or stopped(flag):
                return False
            tip = path[depth]
            if depth == len(path) - 1 or network.excess[tip] < 0:
                _push_along(network, graph, path, depth, queue)
                depth = 0
            elif _find_way_down_or_raise(graph, height, tip):
                depth += 1
                path[depth] = graph.target[graph.current[tip]]
            else:
                allowance -= _WORK_OF_A_RAISE + graph.open_end[tip] - graph.first[tip]
                depth = max(depth - 1, 0)
    return True


@inlined
def _find_way_down_or_raise(graph: Residual, height: Values, node: int) -> bool:
    """Makes a link of slack -1 the current one. If there is none, raises the node until there is, and says False."""
    own, lowest, best = height[node], _NO_WAY, graph.first[node]
    for place in range(graph.current[node], graph.open_end[node]):
        if graph.length[place] + height[graph.target[place]] < own:
            graph.current[node] = place
            return True
    for place in range(graph.first[node], graph.open_end[node]):
        way = graph.length[place] + height[graph.target[place]]
        if way < lowest:
            lowest, best = way, place
    graph.current[node] = best
    height[node] = (own if lowest == _NO_WAY else lowest) + 1
    return False


@inlined
def _push_along(network: Network, graph: Residual, path: Unsigned, depth: int, queue: Queue) -> None:
    for at in range(depth):
        node = path[at]
        send(network, graph, node, min(network.excess[node], network.room[graph.link[graph.current[node]]]))
        if at and network.excess[node] > 0:
            enqueue(queue, node)
    if network.excess[path[depth]] > 0:
        enqueue(queue, path[depth])


@kernel
def raise_all(network: Network, graph: Residual, height: Values, buckets: Buckets, flag: Bytes) -> None:
    """Raises each node by its distance to a deficit, where a link counts its slack plus 1.

    The search ends at the last node with excess, or at the last bucket, and the nodes beyond rise by that distance.
    """
    distance, nodes = buckets.distance, len(height)
    horizon, waiting = len(buckets.after) - nodes, 0
    for ring in range(nodes, nodes + horizon):
        buckets.after[ring] = buckets.before[ring] = ring
    for node in range(nodes):
        distance[node] = horizon
        waiting += network.excess[node] > 0
        if network.excess[node] < 0:
            _file(buckets, np.uint32(node), np.int64(0))
    level = 0
    while waiting and level < horizon and not stopped(flag):
        nearest = buckets.after[nodes + level]
        if nearest >= nodes:
            level += 1
            continue
        _unfile(buckets, nearest)
        distance[nearest] = NONE
        height[nearest] += level
        waiting -= network.excess[nearest] > 0
        for place in range(graph.first[nearest], graph.first[nearest + 1]):
            other = graph.target[place]
            through = height[nearest] - graph.length[place] - height[other] + 1
            if through < distance[other] and distance[other] != NONE and can_enter(network, graph, nearest, place):
                if distance[other] < horizon:
                    _unfile(buckets, other)
                _file(buckets, other, through)
    for node in range(nodes):
        if distance[node] != NONE:
            height[node] += level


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
