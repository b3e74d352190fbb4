"""Passes over the links that look at their slack: the cost, plus the target's height, minus the origin's height.

A flow is cheapest exactly when there are heights at which no open link has negative slack. The error of some heights
is how far below zero the slack of an open link goes.
"""

from solvers.flow.network import Network
from solvers.flow.residual import Residual, can_enter, current_room, send, swap, way
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import Unsigned, unsigned, widened
from solvers.kernels.stopping import stopped

HIGHEST = 2**61
"""No kernel goes on from a height above this, so that no sum of a cost and two heights can overflow."""

_FAR = 2**63 - 1
_FEW_LINKS = 64


@kernel
def largest_error(graph: Residual, height: Values, until: Unsigned, flag: Bytes) -> int:
    """Looks at each node's links before the place `until[node]`, which must all be open."""
    error = 0
    for node in range(len(height)):
        if stopped(flag):
            break
        for place in range(graph.start[node], until[node]):
            error = max(error, height[node] - way(graph, height, place))
    return error


@kernel
def centre(network: Network, graph: Residual, height: Values, farthest: int, flag: Bytes) -> None:
    """Puts each node with few links midway between the tightest awake link in and the tightest out.

    A worker whose task is still its best then has no link to fill, and one with a clear best has none left awake. The
    error of the awake links does not grow. That of a resting one may, by the moves of its ends.
    """
    for node in range(len(height)):
        if stopped(flag):
            break
        if graph.end[node] - graph.first[node] > _FEW_LINKS:
            continue
        least, most = -_FAR, _FAR
        for place in range(graph.first[node], graph.end[node]):
            through = way(graph, height, place)
            if place < graph.open_end[node]:
                most = min(most, through)
            if through > least and can_enter(network, graph, unsigned(node), place):
                least = through
        own = height[node]
        wanted = (least + most) >> 1 if least > -_FAR and most < _FAR else max(least, min(own, most))
        height[node] = max(own - farthest, min(wanted, own + farthest))


@kernel
def fill_downhill(network: Network, graph: Residual, height: Values, until: Unsigned, flag: Bytes) -> None:
    """Fills the links of negative slack between `first[node]` and `until[node]`, which leaves excess behind."""
    for node in range(len(height)):
        if stopped(flag):
            break
        for place in range(until[node] - 1, graph.first[node] - 1, -1):
            if way(graph, height, unsigned(place)) < height[node]:
                graph.current[node] = place
                send(network, graph, unsigned(node), current_room(network, graph, unsigned(node)))


@kernel
def rest_far_links(graph: Residual, height: Values, radius: int, flag: Bytes) -> int:
    """Rests both links of each arc whose slack is beyond the radius, and returns how many links stay awake."""
    awake = 0
    for node in range(len(height)):
        if stopped(flag):
            break
        open_end = graph.open_end[node]
        first = graph.first[node] = _partition(graph, height, graph.first[node], open_end, height[node] + radius)
        end = graph.end[node] = _partition(graph, height, open_end, graph.end[node], height[node] - radius - 1)
        awake += end - first
    return awake


@inlined
def _partition(graph: Residual, height: Values, start: int, end: int, threshold: int) -> int:
    """Moves the links whose way is above the threshold to the front, and returns where the others begin."""
    front, back = widened(start), widened(end)
    while front < back:
        if way(graph, height, unsigned(front)) > threshold:
            front += 1
        else:
            back -= 1
            while front < back and way(graph, height, unsigned(back)) <= threshold:
                back -= 1
            if front < back:
                swap(graph, unsigned(front), unsigned(back))
                front += 1
    return front


@kernel
def magnify(graph: Residual, height: Values, limit: int, bits: int, flag: Bytes) -> None:
    """Replaces each cost by its slack, kept within the limit, with so many binary places added."""
    for node in range(len(height)):
        if stopped(flag):
            break
        for place in range(graph.start[node], graph.start[node + 1]):
            graph.entry[place]["cost"] = max(-limit, min(way(graph, height, place) - height[node], limit)) << bits
