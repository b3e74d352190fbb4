"""Passes over the arcs that look at their reduced cost: the cost, plus the target's potential, minus the origin's.

A flow is cheapest exactly when there are potentials at which no open arc has a negative reduced cost. Such an arc is
*admissible*. The *error* of some potentials is how far below zero the reduced cost of an open arc goes.
"""

from solvers.flow.network import Network
from solvers.flow.residual import ResidualGraph, can_enter, cost_through, current_capacity, send, swap
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import Unsigned, unsigned, widened
from solvers.kernels.stopping import stopped

HIGHEST = 2**61
"""No kernel goes on from a potential above this, so that no sum of a cost and two of them can overflow."""

_FAR = 2**63 - 1
_FEW_ARCS = 64


@kernel
def largest_error(graph: ResidualGraph, potential: Values, until: Unsigned, flag: Bytes) -> int:
    """Looks at each node's arcs before the place `until[node]`, which must all be open."""
    error = 0
    for node in range(len(potential)):
        if stopped(flag):
            break
        for place in range(graph.start[node], until[node]):
            error = max(error, potential[node] - cost_through(graph, potential, place))
    return error


@kernel
def centre(network: Network, graph: ResidualGraph, potential: Values, farthest: int, flag: Bytes) -> None:
    """Puts each node with few arcs midway between the tightest unfixed arc in and the tightest out.

    A worker whose task is still its best then has no arc to saturate, and one with a clear best has all its arcs
    fixed. The error of the unfixed arcs does not grow. That of a fixed one may, by the moves of its ends.
    """
    for node in range(len(potential)):
        if stopped(flag):
            break
        if graph.end[node] - graph.first[node] > _FEW_ARCS:
            continue
        least, most = -_FAR, _FAR
        for place in range(graph.first[node], graph.end[node]):
            through = cost_through(graph, potential, place)
            if place < graph.open_end[node]:
                most = min(most, through)
            if through > least and can_enter(network, graph, unsigned(node), place):
                least = through
        own = potential[node]
        wanted = (least + most) >> 1 if least > -_FAR and most < _FAR else max(least, min(own, most))
        potential[node] = max(own - farthest, min(wanted, own + farthest))


@kernel
def saturate_admissible(
    network: Network, graph: ResidualGraph, potential: Values, until: Unsigned, flag: Bytes
) -> None:
    """Saturates the admissible arcs between `first[node]` and `until[node]`, which leaves excess behind."""
    for node in range(len(potential)):
        if stopped(flag):
            break
        for place in range(until[node] - 1, graph.first[node] - 1, -1):
            if cost_through(graph, potential, unsigned(place)) < potential[node]:
                graph.current[node] = place
                send(network, graph, unsigned(node), current_capacity(network, graph, unsigned(node)))


@kernel
def fix_far_arcs(graph: ResidualGraph, potential: Values, radius: int, flag: Bytes) -> int:
    """Fixes each arc whose reduced cost is beyond the radius, in both directions. Returns how many stay unfixed."""
    unfixed = 0
    for node in range(len(potential)):
        if stopped(flag):
            break
        open_end = graph.open_end[node]
        first = graph.first[node] = _partition(graph, potential, graph.first[node], open_end, potential[node] + radius)
        end = graph.end[node] = _partition(graph, potential, open_end, graph.end[node], potential[node] - radius - 1)
        unfixed += end - first
    return unfixed


@inlined
def _partition(graph: ResidualGraph, potential: Values, start: int, end: int, threshold: int) -> int:
    """Moves the arcs whose `cost_through` is above the threshold to the front, and returns where the others begin."""
    front, back = widened(start), widened(end)
    while front < back:
        if cost_through(graph, potential, unsigned(front)) > threshold:
            front += 1
        else:
            back -= 1
            while front < back and cost_through(graph, potential, unsigned(back)) <= threshold:
                back -= 1
            if front < back:
                swap(graph, unsigned(front), unsigned(back))
                front += 1
    return front


@kernel
def magnify(graph: ResidualGraph, potential: Values, limit: int, bits: int, flag: Bytes) -> None:
    """Replaces each cost by its reduced cost, kept within the limit, with so many binary places added."""
    for node in range(len(potential)):
        if stopped(flag):
            break
        for place in range(graph.start[node], graph.start[node + 1]):
            graph.entry[place]["cost"] = (
                max(-limit, min(cost_through(graph, potential, place) - potential[node], limit)) << bits
            )
