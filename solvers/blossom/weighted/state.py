"""What the weighted search keeps, and the conditions that it maintains.

Each node has a dual, and each blossom a dual that is never negative. A pair's slack is twice its cost, less the duals
of its ends, plus those of the blossoms around both. No slack is negative, and the pairs in the matching, in trees and
on the cycles of blossoms are tight: they have none. Costs are doubled so that all duals are whole.

Duals are lazy. As the clock advances by 1, a node's dual changes by its label and an outermost blossom's by twice its
label. What is stored is the value that this motion would have had at time 0, so it changes only with the label.
"""

from typing import NamedTuple

import numpy as np

from solvers.blossom.graph import Graph
from solvers.blossom.records import Flag, Index, Records, Sign, Value, inlined, records
from solvers.blossom.weighted.event_queue import EventQueue, event_queue_for
from solvers.kernels.arrays import NO_INDICES, NONE, Bytes, Flags, Indices, Values
from solvers.kernels.heap import Heap, make_heaps
from solvers.kernels.indexing import not_negative
from solvers.kernels.stopping import Stop

EVEN, FREE, ODD = 1, 0, -1
"""Labels: at an even or odd depth in an alternating tree, or in no tree."""

HIGH_DEGREE = 64
"""A node has a high degree if it has more pairs than this, and more than twice the average."""


class Node:
    dual: Value
    source_cost_2x: Value  # of the pair with `source`
    source: Index  # the even neighbour at the other end of its least-slack edge
    resume: Index  # where among its arcs the next search for a source begins, counting from 0
    leader: Index  # a node that stands for its outermost blossom: the same for all the nodes inside
    led: Index  # on a leader: that outermost blossom
    next: Index  # the list of nodes in which each blossom is one stretch
    heap_start: Index  # of its stretch of `heaps`, or NONE unless it has a high degree
    label: Sign  # that of its outermost blossom
    optional: Flag  # it may stay single


class EdgeHeaps(NamedTuple):
    """A heap of arcs for each node of high degree. The arrays are empty if there is none."""

    all: Heap
    tail: Indices  # arc in a heap -> the node that it leaves


_NO_HEAPS = EdgeHeaps(make_heaps(0, 0, 0), NO_INDICES)


class Blossom:
    """An odd cycle of smaller blossoms, its children. Those numbered below the count of nodes are the nodes alone."""

    dual: Value

    # Its nodes: `size` of them, from `first` to `last`.
    size: Index
    first: Index
    last: Index
    leader: Index  # that of its largest child
    child: Index  # any one of its children

    # While it is outermost. The pairs inside it are settled only when it is split.
    base: Index  # the one node that is not paired inside it
    mate: Index  # the node that `base` is paired with, or NONE
    label: Sign  # FREE if it is not outermost
    marked: Flag  # scratch for finding where two paths meet

    # While it is in a tree.
    tree: Index  # the same number for all of the tree's blossoms
    inner: Index  # the pair that leads towards the root: its end in this blossom
    outer: Index  # and its end in the parent, or NONE at the root
    before: Index  # a ring of all the tree's blossoms, in no particular order
    after: Index

    # While it is a child.
    previous: Index  # around the cycle
    next: Index  # around the cycle; in an unused record, the next unused one
    tail: Index  # the pair that leads to `next`: its end in this blossom
    tip: Index  # and its end in `next`


class Status:
    cap: Value  # no optional node's dual passes this, and at this dual it may stay single. NEVER for no cap
    work: Value  # the nodes labelled and the arcs scanned so far
    size: Index  # of the matching
    unused: Index  # the first unused blossom record


class BlossomSearch(NamedTuple):
    graph: Graph
    nodes: Records[Node]
    blossoms: Records[Blossom]
    key: Values  # node -> at most the least `cost_2x - dual` of an even neighbour in another blossom; or NEVER
    heaps: EdgeHeaps
    queue: EventQueue  # its items are the blossoms' numbers
    status: Records[Status]  # one record
    flag: Bytes


def search_over(graph: Graph, optional: Flags, stop: Stop) -> BlossomSearch:
    """Its blossoms are yet to be set up. Each cycle takes in at least two more nodes, so there are at most n / 2."""
    nodes, blossoms = records(Node, graph.nodes), graph.nodes + graph.nodes // 2
    nodes["optional"][:] = optional
    key = np.empty(graph.nodes, np.int64)
    heaps = _edge_heaps(graph, nodes)
    queue = event_queue_for(blossoms)
    return BlossomSearch(graph, nodes, records(Blossom, blossoms), key, heaps, queue, records(Status, 1), stop.flag)


def _edge_heaps(graph: Graph, nodes: Records[Node]) -> EdgeHeaps:
    """Sets each node's `heap_start`."""
    nodes["heap_start"][:] = NONE
    degree = np.diff(graph.first)
    high = np.flatnonzero(degree > max(HIGH_DEGREE, 2 * len(graph.head) // max(graph.nodes, 1)))
    if not len(high):
        return _NO_HEAPS
    nodes["heap_start"][high] = degree[high].cumsum() - degree[high]
    return EdgeHeaps(make_heaps(len(graph.head), int(degree[high].sum()), graph.nodes), np.empty_like(graph.head))


@inlined
def outermost(nodes: Records[Node], v: int) -> int:
    return not_negative(nodes[not_negative(nodes[not_negative(v)].leader)].led)


@inlined
def is_current(nodes: Records[Node], node: Node, key: int) -> bool:
    """Whether the edge to a node's source is still usable, and still has this key."""
    source = nodes[node.source]
    return source.label == EVEN and source.leader != node.leader and node.source_cost_2x - source.dual == key
