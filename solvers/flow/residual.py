"""The residual arcs of a network, listed by the node that they leave.

Each node keeps its *open* arcs, those with residual capacity, ahead of its saturated ones. A task with thousands of
candidates and a few dozen places is therefore searched in a few dozen steps. Arcs that a search may ignore are *fixed*,
and lie at the two ends:

    start        first   open_end       end             the next node's start
      | open, fixed | open | saturated | saturated, fixed |
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.flow.network import Network, cost_of
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import Unsigned, prefetch, unsigned, widened
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Costs

_ENTRY = np.dtype([("cost", np.int64), ("target", np.uint32), ("arc", np.uint32)], align=True)
_ENTRIES_IN_A_LINE = 64 // _ENTRY.itemsize


class ResidualGraph(NamedTuple):
    start: Unsigned  # node -> a place, as drawn above; so are the next three
    first: Unsigned
    open_end: Unsigned
    end: Unsigned
    current: Unsigned  # node -> the place where its search for a way on resumes
    entry: NDArray[np.void]  # place -> a residual arc, the node that it enters, and its cost
    place_of_arc: Unsigned


def residual_of(network: Network, costs: Costs, stop: Stop) -> ResidualGraph:
    """Lists both residual arcs of every arc with capacity, while none has flow yet."""
    arcs = len(network.residual_capacity)
    start, first, open_end, end, current = np.zeros((5, len(network.excess) + 1), np.uint32)
    graph = ResidualGraph(start, first, open_end, end, current, np.empty(arcs, _ENTRY), np.empty(arcs, np.uint32))
    _list_arcs(network, costs.pair, costs.load, graph, stop.flag)
    stop.check()
    return graph


@kernel
def _list_arcs(network: Network, pair_cost: Values, load_cost: Values, graph: ResidualGraph, flag: Bytes) -> None:
    tail, head, capacity, _ = network
    for arc in range(len(tail)):
        if stopped(flag):
            return
        if capacity[2 * arc]:
            graph.end[tail[arc]] += 1
            graph.end[head[arc]] += 1
    for node in range(len(network.excess)):
        graph.first[node] = graph.open_end[node] = graph.start[node]
        graph.start[node + 1] = graph.current[node] = graph.end[node] = graph.start[node] + graph.end[node]
    for arc in range(len(tail)):
        if stopped(flag):
            return
        if capacity[2 * arc]:
            origin, target, cost = tail[arc], head[arc], cost_of(network, pair_cost, load_cost, arc)
            forward, backward = graph.open_end[origin], unsigned(graph.current[target] - 1)
            graph.open_end[origin], graph.current[target] = forward + 1, backward
            _put(graph, forward, unsigned(2 * arc), target, cost)
            _put(graph, backward, unsigned(2 * arc + 1), origin, -cost)


def unfix_all(graph: ResidualGraph) -> None:
    graph.first[:], graph.end[:-1] = graph.start, graph.start[1:]


@kernel
def freeze(network: Network, graph: ResidualGraph, original: int) -> None:
    """Keeps an arc's flow as it is from now on: its residual arcs become saturated loops, which no search can use."""
    for arc in range(2 * original, 2 * original + 2):
        node = network.head[original] if arc & 1 else network.tail[original]
        if network.residual_capacity[arc]:
            graph.open_end[node] -= 1
            swap(graph, graph.place_of_arc[arc], graph.open_end[node])
        network.residual_capacity[arc] = 0
        graph.entry[graph.place_of_arc[arc]]["target"] = node


@inlined
def _put(graph: ResidualGraph, place: int, arc: int, target: int, cost: int) -> None:
    entry = graph.entry[place]
    entry["arc"], entry["target"], entry["cost"] = arc, target, cost
    graph.place_of_arc[arc] = place


@inlined
def swap(graph: ResidualGraph, one: int, other: int) -> None:
    this, that = graph.entry[one], graph.entry[other]
    arc, target, cost = this["arc"], this["target"], this["cost"]
    _put(graph, one, that["arc"], that["target"], that["cost"])
    _put(graph, other, arc, target, cost)


@inlined
def send(network: Network, graph: ResidualGraph, node: int, amount: int) -> None:
    """Moves excess along the node's current arc. If that saturates it, another open arc becomes the current one."""
    place = graph.current[node]
    arc, target = graph.entry[place]["arc"], graph.entry[place]["target"]
    network.excess[node] -= amount
    network.excess[target] += amount
    if network.residual_capacity[arc ^ 1] == 0:
        swap(graph, graph.place_of_arc[arc ^ 1], graph.open_end[target])
        graph.open_end[target] += 1
    network.residual_capacity[arc ^ 1] += amount
    network.residual_capacity[arc] -= amount
    if network.residual_capacity[arc] == 0:
        graph.open_end[node] -= 1
        swap(graph, place, graph.open_end[node])


@inlined
def prefetch_arcs(graph: ResidualGraph, node: int) -> None:
    prefetch(graph.entry, graph.first[node])
    prefetch(graph.entry, graph.first[node] + _ENTRIES_IN_A_LINE)
    prefetch(graph.entry, graph.open_end[node])


@inlined
def current_capacity(network: Network, graph: ResidualGraph, node: int) -> int:
    return widened(network.residual_capacity[graph.entry[graph.current[node]]["arc"]])


@inlined
def can_enter(network: Network, graph: ResidualGraph, node: int, place: int) -> bool:
    """Whether the reverse of the node's arc at this place is open. The reverse of a saturated arc always is."""
    return bool(place >= graph.open_end[node] or network.residual_capacity[graph.entry[place]["arc"] ^ 1] > 0)


@inlined
def cost_through(graph: ResidualGraph, potential: Values, place: int) -> int:
    """The arc's cost plus its target's potential. Less the potential of its origin, this is its reduced cost."""
    return widened(graph.entry[place]["cost"] + potential[graph.entry[place]["target"]])
