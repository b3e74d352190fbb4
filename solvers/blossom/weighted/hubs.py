"""Heaps of offers, for the few nodes that have too many pairs to look through each time their best offer lapses.

A hub's heap has every offer that stands, and lapsed ones that are dropped when they come to the top. It has room for
twice the hub's pairs, so by the time it is full, as many offers have come in as it costs to build it afresh.
"""

from solvers.blossom.graph import Graph
from solvers.blossom.records import Table, inlined, step
from solvers.blossom.weighted.agenda import NEVER
from solvers.blossom.weighted.state import EVEN, Node, Offer, stands


@step
def tell_hubs(graph: Graph, nodes: Table[Node], heaps: Table[Offer], v: int) -> None:
    """Gives the offers of a newly even node to the hubs among its neighbours."""
    for arc in range(graph.first[v], graph.first[v + 1]):
        w = graph.head[arc]
        if nodes[w].heap_size < nodes[w].heap_room:
            _push(heaps, nodes[w], graph.cost_2x[arc] - nodes[v].dual, v, arc)
        elif nodes[w].heap_room:
            _rebuild(graph, nodes, heaps, w)


@step
def best_offer_to_hub(graph: Graph, nodes: Table[Node], heaps: Table[Offer], v: int) -> int:
    """Returns the best offer that stands, or NEVER, and notes its source."""
    hub = nodes[v]
    while hub.heap_size:
        best = heaps[hub.heap_start]
        hub.source, hub.source_cost_2x = best.source, graph.cost_2x[best.arc]
        if stands(nodes, hub, best.value):
            return best.value
        _pop(heaps, hub)
    return NEVER


@inlined
def _rebuild(graph: Graph, nodes: Table[Node], heaps: Table[Offer], v: int) -> None:
    nodes[v].heap_size = 0
    for arc in range(graph.first[v], graph.first[v + 1]):
        source = graph.head[arc]
        if nodes[source].label == EVEN:
            _push(heaps, nodes[v], graph.cost_2x[arc] - nodes[source].dual, source, arc)


@step
def _push(heaps: Table[Offer], hub: Node, value: int, source: int, arc: int) -> None:
    start, place = hub.heap_start, hub.heap_size
    hub.heap_size += 1
    while place > 0 and heaps[start + (place - 1) // 2].value > value:
        heaps[start + place] = heaps[start + (place - 1) // 2]
        place = (place - 1) // 2
    offer = heaps[start + place]
    offer.value, offer.source, offer.arc = value, source, arc


@inlined
def _pop(heaps: Table[Offer], hub: Node) -> None:
    hub.heap_size -= 1
    start, last = hub.heap_start, hub.heap_start + hub.heap_size
    place, child = start, start + 1
    while child < last:
        if child + 1 < last and heaps[child + 1].value < heaps[child].value:
            child += 1
        if heaps[child].value >= heaps[last].value:
            break
        heaps[place] = heaps[child]
        place, child = child, 2 * child - start + 1
    heaps[place] = heaps[last]
