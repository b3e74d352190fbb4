"""The links of a network, listed by the node that they leave.

Each node keeps its open links, those with room, ahead of its full ones. A task with thousands of candidates and a few
dozen places is therefore searched in a few dozen steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Bytes, Indices
from solvers.compiling import inlined, kernel
from solvers.flow.network import Network
from solvers.stopping import stopped

LEFT_OUT = 2**31 - 1
"""The length of an arc that is not to be listed."""

Unsigned = NDArray[np.uint32]
"""Indices for the hot loops: compiled code need not ask whether they count from the end."""


class Residual(NamedTuple):
    """Node v's links are at the places `first[v]` to `first[v + 1] - 1`."""

    first: Unsigned
    open_end: Unsigned  # node -> the place of its first full link
    current: Unsigned  # node -> the place where its search for a way on resumes
    link: Unsigned  # place -> the link there
    target: Unsigned  # place -> the node that the link enters
    length: Indices  # place -> the link's cost, in the unit of the current phase
    place_of_link: Unsigned


def empty_residual(network: Network) -> Residual:
    nodes, links = len(network.excess), len(network.room)
    return Residual(
        first=np.empty(nodes + 1, np.uint32),
        open_end=np.empty(nodes, np.uint32),
        current=np.empty(nodes, np.uint32),
        link=np.empty(links, np.uint32),
        target=np.empty(links, np.uint32),
        length=np.empty(links, np.int32),
        place_of_link=np.empty(links, np.uint32),
    )


@kernel
def list_links(network: Network, length_of_arc: Indices, graph: Residual, flag: Bytes) -> None:
    """Lists both links of every arc that is not LEFT_OUT and whose flow can change."""
    tail, head, room, _ = network
    first, open_end, full_start = graph.first, graph.open_end, graph.current
    for node in range(len(first)):
        first[node] = 0
    for arc in range(len(tail)):
        if length_of_arc[arc] != LEFT_OUT and room[2 * arc] | room[2 * arc + 1]:
            if stopped(flag):
                return
            first[tail[arc] + 1] += 1
            first[head[arc] + 1] += 1
    for node in range(len(open_end)):
        first[node + 1] += first[node]
        open_end[node], full_start[node] = first[node], first[node + 1]
    for arc in range(len(tail)):
        if length_of_arc[arc] != LEFT_OUT and room[2 * arc] | room[2 * arc + 1]:
            if stopped(flag):
                return
            _add(graph, tail[arc], head[arc], 2 * arc, +length_of_arc[arc], room[2 * arc] > 0)
            _add(graph, head[arc], tail[arc], 2 * arc + 1, -length_of_arc[arc], room[2 * arc + 1] > 0)


@inlined
def _add(graph: Residual, node: int, target: int, link: int, length: int, is_open: bool) -> None:
    """Open links fill a node's places from the front; full ones from the back, where `current` has got to."""
    if is_open:
        place = graph.open_end[node]
        graph.open_end[node] += 1
    else:
        graph.current[node] -= 1
        place = graph.current[node]
    graph.link[place], graph.target[place], graph.length[place] = link, target, length
    graph.place_of_link[link] = place


@inlined
def send(network: Network, graph: Residual, node: int, amount: int) -> None:
    """Moves excess along the node's current link. If that fills it, another open link becomes the current one."""
    place = graph.current[node]
    link, target = graph.link[place], graph.target[place]
    network.excess[node] -= amount
    network.excess[target] += amount
    if network.room[link ^ 1] == 0:
        _swap(graph, graph.place_of_link[link ^ 1], graph.open_end[target])
        graph.open_end[target] += 1
    network.room[link ^ 1] += amount
    network.room[link] -= amount
    if network.room[link] == 0:
        graph.open_end[node] -= 1
        _swap(graph, place, graph.open_end[node])


@inlined
def _swap(graph: Residual, one: int, other: int) -> None:
    link, target, length = graph.link, graph.target, graph.length
    link[one], link[other] = link[other], link[one]
    target[one], target[other] = target[other], target[one]
    length[one], length[other] = length[other], length[one]
    graph.place_of_link[link[one]] = one
    graph.place_of_link[link[other]] = other


@inlined
def can_enter(network: Network, graph: Residual, node: int, place: int) -> bool:
    """Whether the reverse of the node's link at this place is open. The reverse of a full link always is."""
    return bool(place >= graph.open_end[node] or network.room[graph.link[place] ^ 1] > 0)
