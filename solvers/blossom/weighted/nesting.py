"""Blossoms inside blossoms: merging a cycle of them into one, and splitting that again.

A node finds its outermost blossom through its leader. A blossom takes over the leader of its largest child, so merging
and splitting touch only the nodes of the smaller children, and a node is in a smaller child at most log2 n levels deep.
"""

from solvers.blossom.records import Records, inlined, step
from solvers.blossom.weighted.state import Blossom, Node, Status, outermost
from solvers.kernels.arrays import NONE, Bytes
from solvers.kernels.stopping import stopped


@step
def separate_all(nodes: Records[Node], blossoms: Records[Blossom], status: Status, flag: Bytes) -> None:
    """Makes each node a single blossom of its own, and lists the other records as unused."""
    for v in range(len(nodes)):
        if stopped(flag):
            return
        nodes[v].leader = nodes[v].led = v
        alone = blossoms[v]
        alone.first = alone.last = alone.leader = alone.base = v
        alone.size, alone.mate = 1, NONE
    status.unused = len(nodes)
    for b in range(len(nodes), len(blossoms)):
        blossoms[b].next = b + 1


@inlined
def link(blossoms: Records[Blossom], b: int, following: int, tail: int, tip: int) -> None:
    """Makes the pair of `tail` and `tip` the step from b to the following blossom on a cycle."""
    blossoms[b].next, blossoms[b].tail, blossoms[b].tip = following, tail, tip
    blossoms[following].previous = b


@step
def merge(nodes: Records[Node], blossoms: Records[Blossom], status: Status, apex: int) -> int:
    """Makes a blossom of the cycle linked through `apex`, whose base it takes over. Returns its number."""
    b = status.unused
    merged = blossoms[b]
    status.unused = merged.next
    merged.child, merged.base, merged.mate = apex, blossoms[apex].base, blossoms[apex].mate
    merged.first, merged.last, merged.size = blossoms[apex].first, blossoms[apex].last, blossoms[apex].size

    largest, child = apex, blossoms[apex].next
    while child != apex:
        nodes[merged.last].next = blossoms[child].first
        merged.last = blossoms[child].last
        merged.size += blossoms[child].size
        if blossoms[child].size > blossoms[largest].size:
            largest = child
        child = blossoms[child].next

    merged.leader = blossoms[largest].leader
    nodes[merged.leader].led = b
    child = blossoms[largest].next
    while child != largest:
        _follow(nodes, blossoms[child], merged.leader)
        child = blossoms[child].next
    return b


@step
def split(nodes: Records[Node], blossoms: Records[Blossom], status: Status, b: int) -> int:
    """Makes a blossom's children outermost. Returns the one with its base; the others are paired along the cycle."""
    whole = blossoms[b]
    child = whole.child
    while True:
        leader = blossoms[child].leader
        nodes[leader].led = child
        if leader != whole.leader:
            _follow(nodes, blossoms[child], leader)
        child = blossoms[child].next
        if child == whole.child:
            break

    based = outermost(nodes, whole.base)
    blossoms[based].base, blossoms[based].mate = whole.base, whole.mate
    child = blossoms[based].next
    while child != based:
        one, other = blossoms[child], blossoms[blossoms[child].next]
        one.base = other.mate = one.tail
        one.mate = other.base = one.tip
        child = other.next
    whole.next, status.unused = status.unused, b
    return based


@inlined
def _follow(nodes: Records[Node], blossom: Blossom, leader: int) -> None:
    v = blossom.first
    for _ in range(blossom.size):
        nodes[v].leader = leader
        v = nodes[v].next
