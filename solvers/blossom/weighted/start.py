"""Duals and pairs to begin the weighted search with."""

from solvers.arrays import NONE
from solvers.blossom.records import inlined
from solvers.blossom.weighted.agenda import NEVER
from solvers.blossom.weighted.nesting import separate_all
from solvers.blossom.weighted.state import Search
from solvers.compiling import kernel
from solvers.stopping import stopped


@kernel
def start_empty(search: Search) -> None:
    """No pairs, and for each node a dual of half its cheapest `cost_2x`: 0 if it has no pair."""
    graph, nodes = search.graph, search.nodes
    separate_all(nodes, search.blossoms, search.status[0])
    for v in range(len(nodes)):
        if stopped(search.flag):
            return
        least = NEVER
        for cost_2x in graph.cost_2x[graph.first[v] : graph.first[v + 1]]:
            least = min(least, cost_2x)
        nodes[v].dual = 0 if least == NEVER else least >> 1


@kernel
def pair_greedily(search: Search, cap: int) -> None:
    """Raises each single node's dual as far as it goes, and takes a pair with a single node if that makes one tight."""
    nodes, blossoms = search.nodes, search.blossoms
    for v in range(len(nodes)):
        if nodes[v].optional:
            nodes[v].dual = min(nodes[v].dual, cap)
    for v in range(len(nodes)):
        if stopped(search.flag):
            return
        if blossoms[v].mate == NONE:
            w = _raise_dual(search, v, cap if nodes[v].optional else NEVER)
            if w != NONE:
                blossoms[v].mate, blossoms[w].mate = w, v
                search.status[0].size += 1


@inlined
def _raise_dual(search: Search, v: int, highest: int) -> int:
    """Returns a single neighbour whose pair with v is then tight, or NONE."""
    graph, nodes = search.graph, search.nodes
    partner = NONE
    for arc in range(graph.first[v], graph.first[v + 1]):
        w = graph.head[arc]
        room = graph.cost_2x[arc] - nodes[w].dual
        if room < highest or (room == highest and partner == NONE):
            highest, partner = room, w if search.blossoms[w].mate == NONE else NONE
    if highest != NEVER:
        nodes[v].dual = highest
    return partner
