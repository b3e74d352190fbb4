"""Adds two nested families of priced odd sets, and makes the sum nested again without weakening its bound.

Two sets that cross give up the same part of their prices (Cunningham and Marsh, 1978). If they share an odd number of
nodes, their union and their intersection take it. Otherwise their two differences do, and so does each shared node.
"""

from typing import NamedTuple, Self

import numpy as np

from solvers.kernels.arrays import NONE, Flags, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.solution import OddSets


class Laminar(NamedTuple):
    """Nested sets as intervals: set s is `order[start[s]:start[s] + size[s]]`. Prices are below 0."""

    order: Values  # position -> node
    start: Values
    size: Values
    price: Values

    @classmethod
    def of(cls, sets: OddSets) -> Self:
        order = np.empty(len(sets.set_of_node), np.int64)
        start, size = np.zeros((2, len(sets.price) + 1), np.int64)
        _lay_out(sets.set_of_node, sets.parent, order, start, size)
        return cls(order, start[:-1], size[:-1], sets.price)

    def covers(self) -> tuple[Values, Values]:
        """Each node's position; and for each position, the prices of the sets that hold both it and the next."""
        position, steps = np.empty_like(self.order), np.zeros_like(self.order)
        position[self.order] = np.arange(len(position))
        np.add.at(steps, self.start, self.price)
        np.subtract.at(steps, self.start + self.size - 1, self.price)
        return position, steps.cumsum()

    def nodes_of(self, index: int) -> Flags:
        flags = np.zeros(len(self.order), np.bool_)
        flags[self.order[self.start[index] : self.start[index] + self.size[index]]] = True
        return flags

    def shared_with(self, nodes: Flags) -> Values:
        """How many of the nodes each set holds."""
        before = np.concatenate(([0], nodes[self.order].cumsum()))
        shared: Values = before[self.start + self.size] - before[self.start]
        return shared

    def only(self, keep: Flags) -> "Laminar":
        return Laminar(self.order, self.start[keep], self.size[keep], self.price[keep])

    def with_set(self, nodes: Flags, price: int) -> "Laminar":
        """The set crosses none of these. Its nodes are moved up to the first of them, and no other set is parted."""
        is_in = nodes[self.order]
        first, count = int(is_in.argmax()), int(np.count_nonzero(is_in))
        old = np.concatenate((np.arange(first), first + np.argsort(~is_in[first:], kind="stable")))
        new = np.empty_like(old)
        new[old] = np.arange(len(old))
        prices = np.append(self.price, np.array([price], object))
        return Laminar(self.order[old], np.append(new[self.start], first), np.append(self.size, count), prices)

    def nested(self) -> OddSets | None:
        """Equal sets become one."""
        if not len(self.price):
            return None
        keys, which = np.unique(self.size * len(self.order) + self.start, return_inverse=True)  # inner sets first
        price = np.zeros(len(keys), object)
        np.add.at(price, which, self.price)
        size, start = np.divmod(keys, len(self.order))
        set_of_node, parent = np.empty(len(self.order), np.int32), np.empty(len(keys), np.int32)
        _nest(self.order, start, start + size, np.lexsort((-size, start)), set_of_node, parent)
        return OddSets(set_of_node, parent, big_integers.array(price.tolist()))


def priced_only(sets: OddSets) -> OddSets | None:
    return Laminar.of(sets).only(sets.price != 0).nested()


def nested_sum(
    one: OddSets | None, other: OddSets | None, node_price: Values, stop: Stop
) -> tuple[OddSets | None, Values]:
    """The sets of both, and the nodes' prices with what uncrossing adds to them."""
    if one is None or other is None:
        return one or other, node_price
    family, crossing = _merged(one, other)
    node_price = node_price.astype(object)
    for source, index in crossing:
        pending = [(source.nodes_of(index), int(source.price[index]))]
        while pending:
            stop.check()
            family = _insert(family, pending, node_price)
    return family.nested(), big_integers.array(node_price.tolist())


def _insert(family: Laminar, pending: list[tuple[Flags, int]], node_price: Values) -> Laminar:
    """Takes the last pending set into the family, or else uncrosses it with the smallest set that it crosses."""
    nodes, price = pending.pop()
    count, shared = np.count_nonzero(nodes), family.shared_with(nodes)
    crossed = np.flatnonzero((shared > 0) & (shared < np.minimum(family.size, count)))
    if not len(crossed):
        return family.with_set(nodes, price) if count > 1 else family
    index = int(crossed[family.size[crossed].argmin()])
    others, moved = family.nodes_of(index), max(price, family.price[index])
    if price < moved:
        pending.append((nodes, price - moved))
    if shared[index] % 2:
        pending += [(nodes | others, moved), (nodes & others, moved)]
    else:
        pending += [(nodes & ~others, moved), (others & ~nodes, moved)]
        node_price[nodes & others] += moved
    family.price[index] -= moved
    return family if family.price[index] else family.only(np.arange(len(family.size)) != index)


def _merged(one: OddSets, other: OddSets) -> tuple[Laminar, list[tuple[Laminar, int]]]:
    """A nested family of nearly all the sets, found in about linear time, and the sets that are left out of it."""
    sources, nodes = (Laminar.of(one), Laminar.of(other)), len(one.set_of_node)
    order = np.concatenate([source.order for source in sources])
    start = np.concatenate((sources[0].start, sources[1].start + nodes))
    size = np.concatenate([source.size for source in sources])
    price = np.concatenate([source.price.astype(object) for source in sources])
    forest = _Forest(*np.full((5, nodes + len(size)), NONE, np.int64))
    by_size, is_kept = np.argsort(size, kind="stable"), np.zeros(len(size), np.bool_)
    _merge(forest, order, start[by_size], size[by_size], np.ones(2 * nodes, np.int64), is_kept)
    parent = np.where(forest.parent == NONE, NONE, forest.parent - nodes).astype(np.int32)
    family = Laminar.of(OddSets(parent[:nodes], parent[nodes:], price[by_size]))
    offset = len(one.price)
    left_out = [(sources[0], at) if at < offset else (sources[1], at - offset) for at in by_size[~is_kept].tolist()]
    return family.only(is_kept), left_out


class _Forest(NamedTuple):
    """By item: the nodes, and then the sets in ascending size."""

    parent: Values  # the smallest kept set around it, or NONE
    above: Values  # some kept set around it, for a union-find with path halving; or NONE
    size: Values
    seen_by: Values  # the last set that met it
    met: Values  # scratch: the outermost items that the present set meets


@inlined
def _outermost(above: Values, item: int) -> int:
    while above[item] != NONE:
        if above[above[item]] != NONE:
            above[item] = above[above[item]]
        item = above[item]
    return item


@kernel
def _merge(forest: _Forest, order: Values, start: Values, size: Values, stride: Values, is_kept: Flags) -> None:
    """Keeps each set that is exactly a union of outermost items. `stride` steps over a kept set in `order`."""
    nodes = len(order) // 2
    forest.size[:nodes] = 1
    for index in range(len(size)):
        own, at, count, total = nodes + index, start[index], 0, 0
        while at < start[index] + size[index]:
            item = _outermost(forest.above, order[at])
            if forest.seen_by[item] != own:
                forest.seen_by[item], forest.met[count] = own, item
                count, total = count + 1, total + forest.size[item]
            at += stride[at]
        if total == size[index]:
            is_kept[index], stride[start[index]], forest.size[own] = True, total, total
            for item in forest.met[:count]:
                forest.parent[item] = forest.above[item] = own


@kernel
def _lay_out(set_of_node: Indices, parent: Indices, order: Values, start: Values, size: Values) -> None:
    """The last entries, which NONE indexes, stand for a set of all nodes. Each set is filled from its end."""
    for node in range(len(order)):
        size[set_of_node[node]] += 1
    for inner in range(len(parent)):
        size[parent[inner]] += size[inner]
    start[NONE] = len(order)
    for inner in range(len(parent) - 1, -1, -1):
        start[inner] = start[parent[inner]]
        start[parent[inner]] -= size[inner]
    for node in range(len(order)):
        start[set_of_node[node]] -= 1
        order[start[set_of_node[node]]] = node


@kernel
def _nest(order: Values, start: Values, end: Values, opening: Values, set_of_node: Indices, parent: Indices) -> None:
    """`opening` lists the sets by their start, outer ones first."""
    innermost, opened = NONE, 0
    for position in range(len(order)):
        while innermost != NONE and end[innermost] <= position:
            innermost = parent[innermost]
        while opened < len(opening) and start[opening[opened]] == position:
            parent[opening[opened]], innermost = innermost, opening[opened]
            opened += 1
        set_of_node[order[position]] = innermost
