"""Labels, and the times at which they lead to events.

A node that turns even makes an offer to each neighbour, which keeps only the best. That one number tells when the
neighbour's first pair with an even node becomes tight, whatever labels it goes through itself.

Offers are not withdrawn when their source stops being even or joins the same blossom. Such an offer is merely too good:
it wakes its node early, and only then does the node look for the true one: in a heap if it is a hub, and otherwise
through its pairs. This takes the place of the heaps that Galil, Micali and Gabow split and join with each blossom.
"""

from solvers.blossom.records import inlined, step
from solvers.blossom.weighted.agenda import NEVER, wake
from solvers.blossom.weighted.hubs import best_offer_to_hub, tell_hubs
from solvers.blossom.weighted.state import EVEN, FREE, ODD, Search
from solvers.kernels.stopping import stopped


@inlined
def tight_time(search: Search, v: int) -> int:
    """When the pair behind a node's offer becomes tight."""
    node = search.nodes[v]
    offer: int = search.offer[v]
    if offer == NEVER or node.label == ODD:
        return NEVER
    return offer - node.dual if node.label == FREE else (offer - node.dual) >> 1


@inlined
def cap_time(search: Search, v: int) -> int:
    """When a node's dual reaches the cap."""
    node, cap = search.nodes[v], search.status[0].cap
    return cap - node.dual if node.label == EVEN and node.optional and cap != NEVER else NEVER


@inlined
def schedule(search: Search, v: int) -> None:
    time = min(tight_time(search, v), cap_time(search, v))
    if time != NEVER:
        wake(search.agenda, v, time)


@inlined
def set_blossom_label(search: Search, b: int, label: int) -> None:
    """Changes the motion of a blossom's own dual, and not yet that of its nodes."""
    blossom = search.blossoms[b]
    if blossom.size > 1:
        blossom.dual += 2 * (blossom.label - label) * search.agenda.clock[0].now
    blossom.label = label


@step
def relabel(search: Search, b: int, label: int) -> None:
    """Labels a blossom and its nodes, and puts on the agenda what follows from that."""
    nodes, blossom = search.nodes, search.blossoms[b]
    set_blossom_label(search, b, label)
    if label == ODD and blossom.size > 1:
        wake(search.agenda, b, blossom.dual >> 1)
    v = blossom.first
    change = (nodes[v].label - label) * search.agenda.clock[0].now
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
            _make_offers(search, v)
        v = nodes[v].next


@inlined
def _make_offers(search: Search, v: int) -> None:
    graph, nodes, offer = search.graph, search.nodes, search.offer
    start, end = graph.first[v], graph.first[v + 1]
    head, cost_2x = graph.head[start:end], graph.cost_2x[start:end]
    dual, leader = nodes[v].dual, nodes[v].leader
    search.status[0].work += len(head)
    for arc in range(len(head)):
        w = head[arc]
        if cost_2x[arc] - dual < offer[w] and nodes[w].leader != leader:
            offer[w] = cost_2x[arc] - dual
            nodes[w].source, nodes[w].source_cost_2x = v, cost_2x[arc]
            schedule(search, w)
    if len(search.heaps):
        tell_hubs(graph, nodes, search.heaps, v)


@inlined
def renew_offer(search: Search, v: int) -> None:
    if search.nodes[v].heap_room:
        search.offer[v] = best_offer_to_hub(search.graph, search.nodes, search.heaps, v)
    else:
        search.offer[v] = _scan_for_offer(search, v)


@inlined
def _scan_for_offer(search: Search, v: int) -> int:
    """Returns a node's best offer as things are, or NEVER, and notes its source.

    The scan goes round from where the last one ended, and ends at an offer that cannot be beaten. So a node with many
    tied pairs does not pay for all of them each time.
    """
    graph, nodes, node = search.graph, search.nodes, search.nodes[v]
    start, end = graph.first[v], graph.first[v + 1]
    head, cost_2x = graph.head[start:end], graph.cost_2x[start:end]
    tight_now = node.dual + (node.label + 1) * search.agenda.clock[0].now
    unbeatable = max(search.offer[v], tight_now)
    best, arc, leader, scanned = NEVER, node.resume, node.leader, 0
    while scanned < len(head):
        scanned += 1
        arc = arc + 1 if arc + 1 < len(head) else 0
        other = nodes[head[arc]]
        offer = cost_2x[arc] - other.dual if (other.label == EVEN) & (other.leader != leader) else NEVER
        if offer < best:
            best, node.resume = offer, arc
            if best <= unbeatable:
                break
    search.status[0].work += scanned
    node.source, node.source_cost_2x = head[node.resume], cost_2x[node.resume]
    return best
