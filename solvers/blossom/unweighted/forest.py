"""Alternating trees whose odd cycles are shrunk into blossoms: what all the unweighted searches share.

A tree's root is single. A node is EVEN if a path of even length leads to it from the root, alternating between pairs
outside and inside the matching, and ODD if only a path of odd length is known. A pair between two even nodes of one
tree closes an odd cycle, all of whose nodes are then even (Edmonds, "Paths, trees, and flowers", 1965).

Blossoms are sets in a union-find structure and are never opened. Two labels on each even node are enough to retrace its
path (Gabow, "An efficient implementation of Edmonds' algorithm for maximum matching on graphs", 1976).
"""

from typing import NamedTuple

import numpy as np

from solvers.blossom.graph import Graph
from solvers.blossom.records import Flag, Index, Records, Sign, inlined, records, step
from solvers.kernels.arrays import NONE, Indices
from solvers.kernels.compiling import kernel

EVEN, UNREACHED, ODD = 1, 0, -1


class Node:
    label: Sign  # EVEN, ODD or UNREACHED
    spent: Flag  # on a root: its tree has changed the matching, and is out of date
    marked: Flag  # scratch for `meeting_base`
    root: Index  # of its tree
    leader: Index  # the union-find parent. A blossom's base, its one node not paired inside it, leads itself
    near: Index  # if grown as even: the even node two steps up, or NONE at a root. If once odd: an end of its bridge
    far: Index  # if once odd: the other end of the bridge, the pair that closed its cycle. Otherwise NONE
    arc: Index  # the next of its arcs to scan


class Forest(NamedTuple):
    nodes: Records[Node]
    mate: Indices
    pending: Indices  # even nodes with arcs left to scan; a stack or a ring, whose length is a power of 2
    trail: Indices  # the stack of `rematch`


def forest_over(mate: Indices) -> Forest:
    count = len(mate)
    return Forest(
        records(Node, count), mate, np.empty(1 << count.bit_length(), np.int32), np.empty(count + 2, np.int32)
    )


@step
def clear(graph: Graph, nodes: Records[Node]) -> None:
    for v in range(len(nodes)):
        node = nodes[v]
        node.label, node.spent = UNREACHED, False
        node.root = node.leader = v
        node.near = node.far = NONE
        node.arc = graph.first[v]


@inlined
def set_pending(forest: Forest, place: int, v: int) -> None:
    forest.pending[place & (len(forest.pending) - 1)] = v


@inlined
def base_of(nodes: Records[Node], v: int) -> int:
    """The base of the outermost blossom around v, found with path halving."""
    while nodes[v].leader != v:
        nodes[v].leader = nodes[nodes[v].leader].leader
        v = nodes[v].leader
    return v


@inlined
def grow(nodes: Records[Node], parent: int, odd: int, even: int) -> None:
    """Hangs two unreached mates below an even node."""
    nodes[odd].label, nodes[even].label = ODD, EVEN
    nodes[odd].root = nodes[even].root = nodes[parent].root
    nodes[even].near = parent


@inlined
def _base_above(nodes: Records[Node], base: int) -> int:
    return NONE if nodes[base].near == NONE else base_of(nodes, nodes[base].near)


@step
def meeting_base(nodes: Records[Node], v: int, w: int) -> int:
    """The lowest base above two even nodes of one tree. They climb in turns, so the cost is that of the cycle."""
    climber, other = base_of(nodes, v), base_of(nodes, w)
    while climber == NONE or not nodes[climber].marked:
        if climber != NONE:
            nodes[climber].marked = True
            climber = _base_above(nodes, climber)
        climber, other = other, climber
    for end in (v, w):
        base = base_of(nodes, end)
        while base != NONE and nodes[base].marked:
            nodes[base].marked = False
            base = _base_above(nodes, base)
    return climber


@step
def shrink_side(forest: Forest, near: int, far: int, apex: int, count: int) -> int:
    """Merges the path from `near` up to the base `apex` into one blossom, for the bridge from `near` to `far`.

    The odd nodes on it become even and are listed, lowest first, in `pending` from `count` on. Returns the new count.
    """
    nodes = forest.nodes
    base = base_of(nodes, near)
    while base != apex:
        odd = forest.mate[base]
        nodes[base].leader = nodes[odd].leader = apex
        nodes[odd].label, nodes[odd].near, nodes[odd].far = EVEN, near, far
        set_pending(forest, count, odd)
        count += 1
        base = base_of(nodes, nodes[base].near)
    return count


@step
def rematch(forest: Forest, v: int, partner: int) -> None:
    """Gives the even node v a new mate (or NONE), and swaps the pairs along its path up to the first single node."""
    nodes, mate, _, trail = forest
    depth = 0
    while True:
        former = mate[v]
        mate[v] = partner
        if former == NONE or mate[former] != v:
            if depth == 0:
                return
            depth -= 2
            v, partner = trail[depth], trail[depth + 1]
        elif nodes[v].far == NONE:
            mate[former] = nodes[v].near
            v, partner = nodes[v].near, former
        else:  # the path crosses a bridge: swap from one end of it now, and from the other afterwards
            v, partner = nodes[v].near, nodes[v].far
            trail[depth], trail[depth + 1] = partner, v
            depth += 2


@step
def augment(forest: Forest, v: int, w: int) -> None:
    """Pairs an even node with a single node or with an even node of another tree."""
    nodes = forest.nodes
    rematch(forest, v, w)
    rematch(forest, w, v)
    nodes[nodes[v].root].spent = nodes[nodes[w].root].spent = True
    if nodes[w].label == UNREACHED:
        nodes[w].label = ODD  # which keeps other trees off the path


def bases(forest: Forest) -> Indices:
    """Node -> the base of its outermost blossom."""
    base = np.empty_like(forest.mate)
    _find_bases(forest.nodes, base)
    return base


@kernel
def _find_bases(nodes: Records[Node], base: Indices) -> None:
    for v in range(len(nodes)):
        base[v] = base_of(nodes, v)
