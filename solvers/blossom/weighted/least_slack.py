"""Labels, least-slack edges, and the times at which they lead to events.

Each node keeps its least-slack edge to an even node, its *source*. The edge's *key* is its doubled cost less the
source's stored dual. That one number tells when the edge becomes tight, whatever labels the node goes through itself.

An edge is not withdrawn when its source stops being even or joins the same blossom. Its key is then merely too low: it
wakes its node early, and only then does the node look for the true edge: in a heap if it has a high degree, and
otherwise through its pairs. This replaces the heaps that Galil, Micali and Gabow split and join with each blossom.
"""

from solvers.blossom.records import inlined, step
from solvers.blossom.weighted.event_queue import NEVER, wake
from solvers.blossom.weighted.high_degree import least_key_in_heap, push_edges
from solvers.blossom.weighted.state import EVEN, FREE, ODD, BlossomSearch
from solvers.kernels.arrays import NONE
from solvers.kernels.indexing import not_negative
from solvers.kernels.stopping import stopped


@inlined
def tight_time(search: BlossomSearch, v: int) -> int:
    """When a node's least-slack edge becomes tight."""
    node = search.nodes[v]
    key: int = search.key[v]
    if key == NEVER or node.label == ODD:
        return NEVER
    return key - node.dual if node.label == FREE else (key - node.dual) >> 1


@inlined
def cap_time(search: BlossomSearch, v: int) -> int:
    """When a node's dual reaches the cap."""
    node, cap = search.nodes[v], search.status[0].cap
    return cap - node.dual if node.label == EVEN and node.optional and cap != NEVER else NEVER


@inlined
def schedule(search: BlossomSearch, v: int) -> None:
    time = min(tight_time(search, v), cap_time(search, v))
    if time != NEVER:
        wake(search.queue, v, time)


@inlined
def set_blossom_label(search: BlossomSearch, b: int, label: int) -> None:
    """Changes the motion of a blossom's own dual, and not yet that of its nodes."""
    blossom = search.blossoms[b]
    if blossom.size > 1:
        blossom.dual += 2 * (blossom.label - label) * search.queue.clock[0].now
    blossom.label = label


@step
def relabel(search: BlossomSearch, b: int, label: int) -> None:
    """Labels a blossom and its nodes, and queues the events that follow from that."""
    nodes, blossom = search.nodes, search.blossoms[b]
    set_blossom_label(search, b, label)
    if label == ODD and blossom.size > 1:
        wake(search.queue, b, blossom.dual >> 1)
    v = blossom.first
    change = (nodes[v].label - label) * search.queue.clock[0].now
    if nodes[v].label == label:
        return
    search.status[0].work += blossom.size
    for _ in range(blossom.size):
        if stopped(search.flag):
            return
        nodes[v].dual += change
        nodes[v].label = label
        schedule(search, v)
        if label == EVEN:
            _scan_even_node(search, v)
        v = nodes[v].next


@inlined
def _scan_even_node(search: BlossomSearch, v: int) -> None:
    graph, nodes, key = search.graph, search.nodes, search.key
    start, end = graph.first[v], graph.first[v + 1]
    head, cost_2x = graph.head[start:end], graph.cost_2x[start:end]
    dual, leader = nodes[v].dual, nodes[v].leader
    search.status[0].work += len(head)
    for arc in range(len(head)):
        w = not_negative(head[arc])
        if cost_2x[arc] - dual < key[w] and nodes[w].leader != leader:
            key[w] = cost_2x[arc] - dual
            nodes[w].source, nodes[w].source_cost_2x = v, cost_2x[arc]
            schedule(search, w)
    if len(search.heaps.tail):
        push_edges(graph, nodes, search.heaps, v)


@inlined
def renew_least_slack(search: BlossomSearch, v: int) -> None:
    if search.nodes[v].heap_start != NONE:
        search.key[v] = least_key_in_heap(search.graph, search.nodes, search.heaps, v)
    else:
        search.key[v] = _least_key_by_scan(search, v)


@inlined
def _least_key_by_scan(search: BlossomSearch, v: int) -> int:
    """Returns the key of a node's least-slack edge as things are, or NEVER, and notes its source.

    The scan goes round from where the last one ended, and ends at a key that cannot be beaten. So a node with many
    tied pairs does not pay for all of them each time.
    """
    graph, nodes, node = search.graph, search.nodes, search.nodes[v]
    start, end = graph.first[v], graph.first[v + 1]
    head, cost_2x = graph.head[start:end], graph.cost_2x[start:end]
    tight_now = node.dual + (node.label + 1) * search.queue.clock[0].now
    unbeatable = max(search.key[v], tight_now)
    best, arc, leader, scanned = NEVER, node.resume, node.leader, 0
    while scanned < len(head):
        scanned += 1
        arc = arc + 1 if arc + 1 < len(head) else 0
        other = nodes[not_negative(head[not_negative(arc)])]
        key = cost_2x[arc] - other.dual if (other.label == EVEN) & (other.leader != leader) else NEVER
        if key < best:
            best, node.resume = key, arc
            if best <= unbeatable:
                break
    search.status[0].work += scanned
    node.source, node.source_cost_2x = head[node.resume], cost_2x[node.resume]
    return best
