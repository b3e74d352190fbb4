"""The links of a network, listed by the node that they leave.

Each node keeps its open links, those with room, ahead of its full ones. A task with thousands of candidates and a few
dozen places is therefore searched in a few dozen steps. Links that a search may ignore rest at the two ends:

    start         first     open_end     end           the next node's start
      | open, resting | open     | full     | full, resting |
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

_ENTRY = np.dtype([("cost", np.int64), ("target", np.uint32), ("link", np.uint32)], align=True)
_ENTRIES_IN_A_LINE = 64 // _ENTRY.itemsize


class Residual(NamedTuple):
    start: Unsigned  # node -> a place, as drawn above; so are the next three
    first: Unsigned
    open_end: Unsigned
    end: Unsigned
    current: Unsigned  # node -> the place where its search for a way on resumes
    entry: NDArray[np.void]  # place -> a link, the node that it enters, and its cost
    place_of_link: Unsigned


def residual_of(network: Network, costs: Costs, stop: Stop) -> Residual:
    """Lists both links of every arc with room, while none has flow yet."""
    links = len(network.room)
    start, first, open_end, end, current = np.zeros((5, len(network.excess) + 1), np.uint32)
    graph = Residual(start, first, open_end, end, current, np.empty(links, _ENTRY), np.empty(links, np.uint32))
    _list_links(network, costs.pair, costs.load, graph, stop.flag)
    stop.check()
    return graph


@kernel
def _list_links(network: Network, pair_cost: Values, load_cost: Values, graph: Residual, flag: Bytes) -> None:
    tail, head, room, _ = network
    for arc in range(len(tail)):
        if stopped(flag):
            return
        if room[2 * arc]:
            graph.end[tail[arc]] += 1
            graph.end[head[arc]] += 1
    for node in range(len(network.excess)):
        graph.first[node] = graph.open_end[node] = graph.start[node]
        graph.start[node + 1] = graph.current[node] = graph.end[node] = graph.start[node] + graph.end[node]
    for arc in range(len(tail)):
        if stopped(flag):
            return
        if room[2 * arc]:
            origin, target, cost = tail[arc], head[arc], cost_of(network, pair_cost, load_cost, arc)
            forward, backward = graph.open_end[origin], unsigned(graph.current[target] - 1)
            graph.open_end[origin], graph.current[target] = forward + 1, backward
            _put(graph, forward, unsigned(2 * arc), target, cost)
            _put(graph, backward, unsigned(2 * arc + 1), origin, -cost)


def wake_all(graph: Residual) -> None:
    graph.first[:], graph.end[:-1] = graph.start, graph.start[1:]


@kernel
def freeze(network: Network, graph: Residual, arc: int) -> None:
    """Keeps an arc's flow as it is from now on: both links become full loops, which no search can use."""
    for link in range(2 * arc, 2 * arc + 2):
        node = network.head[arc] if link & 1 else network.tail[arc]
        if network.room[link]:
            graph.open_end[node] -= 1
            swap(graph, graph.place_of_link[link], graph.open_end[node])
        network.room[link] = 0
        graph.entry[graph.place_of_link[link]]["target"] = node


@inlined
def _put(graph: Residual, place: int, link: int, target: int, cost: int) -> None:
    entry = graph.entry[place]
    entry["link"], entry["target"], entry["cost"] = link, target, cost
    graph.place_of_link[link] = place


@inlined
def swap(graph: Residual, one: int, other: int) -> None:
    this, that = graph.entry[one], graph.entry[other]
    link, target, cost = this["link"], this["target"], this["cost"]
    _put(graph, one, that["link"], that["target"], that["cost"])
    _put(graph, other, link, target, cost)


@inlined
def send(network: Network, graph: Residual, node: int, amount: int) -> None:
    """Moves excess along the node's current link. If that fills it, another open link becomes the current one."""
    place = graph.current[node]
    link, target = graph.entry[place]["link"], graph.entry[place]["target"]
    network.excess[node] -= amount
    network.excess[target] += amount
    if network.room[link ^ 1] == 0:
        swap(graph, graph.place_of_link[link ^ 1], graph.open_end[target])
        graph.open_end[target] += 1
    network.room[link ^ 1] += amount
    network.room[link] -= amount
    if network.room[link] == 0:
        graph.open_end[node] -= 1
        swap(graph, place, graph.open_end[node])


@inlined
def prefetch_links(graph: Residual, node: int) -> None:
    prefetch(graph.entry, graph.first[node])
    prefetch(graph.entry, graph.first[node] + _ENTRIES_IN_A_LINE)
    prefetch(graph.entry, graph.open_end[node])


@inlined
def current_room(network: Network, graph: Residual, node: int) -> int:
    return widened(network.room[graph.entry[graph.current[node]]["link"]])


@inlined
def can_enter(network: Network, graph: Residual, node: int, place: int) -> bool:
    """Whether the reverse of the node's link at this place is open. The reverse of a full link always is."""
    return bool(place >= graph.open_end[node] or network.room[graph.entry[place]["link"] ^ 1] > 0)


@inlined
def way(graph: Residual, height: Values, place: int) -> int:
    """The link's cost plus its target's height. Less the height of its origin, this is the link's slack."""
    return widened(graph.entry[place]["cost"] + height[graph.entry[place]["target"]])
