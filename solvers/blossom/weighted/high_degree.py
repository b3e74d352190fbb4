"""Heaps of edges, for the few nodes that have too many to look through each time their least-slack edge lapses.

A high-degree node's heap holds the arc from each even neighbour, under at most its true key. An arc whose key has
lapsed is dropped, or put back under its true key, when it comes to the top.
"""

from solvers.blossom.graph import Graph
from solvers.blossom.records import Records, inlined, step
from solvers.blossom.weighted.event_queue import NEVER
from solvers.blossom.weighted.state import EVEN, EdgeHeaps, Node, is_current
from solvers.kernels.arrays import NONE
from solvers.kernels.heap import Heap, clear, pop, push
from solvers.kernels.indexing import widened


@step
def clear_heaps(nodes: Records[Node], heaps: EdgeHeaps) -> None:
    for v in range(len(heaps.all.size)):
        if nodes[v].heap_start != NONE:
            clear(_heap_of(nodes, heaps, v))


@step
def push_edges(graph: Graph, nodes: Records[Node], heaps: EdgeHeaps, v: int) -> None:
    """Gives the edges of a newly even node to its neighbours of high degree."""
    for arc in range(graph.first[v], graph.first[v + 1]):
        w = graph.head[arc]
        if nodes[w].heap_start != NONE:
            heaps.tail[arc] = v
            push(_heap_of(nodes, heaps, w), widened(arc), graph.cost_2x[arc] - nodes[v].dual)


@step
def least_key_in_heap(graph: Graph, nodes: Records[Node], heaps: EdgeHeaps, v: int) -> int:
    """Returns the key of the node's least-slack edge, or NEVER, and notes its source."""
    node, heap = nodes[v], _heap_of(nodes, heaps, v)
    while heap.size[0]:
        node.source, node.source_cost_2x = heaps.tail[heap.item[0]], graph.cost_2x[heap.item[0]]
        if is_current(nodes, node, heap.key[0]):
            return widened(heap.key[0])
        arc, source = pop(heap), nodes[node.source]
        if source.label == EVEN and source.leader != node.leader:
            push(heap, arc, node.source_cost_2x - source.dual)
    return NEVER


@inlined
def _heap_of(nodes: Records[Node], heaps: EdgeHeaps, v: int) -> Heap:
    key, item, slot_of_item, size = heaps.all
    return Heap(key[nodes[v].heap_start :], item[nodes[v].heap_start :], slot_of_item, size[v:])
