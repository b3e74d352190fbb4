"""Adds nested families of priced odd sets, and makes the sum nested again without weakening its bound.

Two sets that cross give up the same part of their prices (Cunningham and Marsh, 1978). If they share an odd number of
nodes, their union and their intersection take it. Otherwise their two differences do, and so does each shared node.
A set is held as a few smaller sets, so the work depends on how much crosses and not on how many nodes there are.
"""

import heapq
import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import numpy as np

from solvers.kernels.arrays import NONE, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.solution import OddSets

_KEY_BITS = 120
"""A set is recognised by the sum of its nodes' random keys. Were two ever confused, the checker would see it."""


class _Set:
    """Its nodes never change. It is in the family if it has a parent, and is otherwise just the union of its parts."""

    __slots__ = ("key", "parent", "parts", "per_node", "price", "size")

    def __init__(self, parts: Iterable["_Set"] = (), key: int = 0) -> None:
        self.parts = dict.fromkeys(parts)  # ordered, so that the same request gives the same proof
        self.size: int = sum(part.size for part in self.parts) or 1
        self.key: int = sum((part.key for part in self.parts), key)
        self.parent: _Set | None = None
        self.price = 0
        self.per_node = 0  # to be added to the price of each of its nodes

    def enter(self, parent: "_Set") -> None:
        """Its parts are parts of the parent until now."""
        for part in self.parts:
            del parent.parts[part]
            part.parent = self
        parent.parts[self], self.parent = None, parent

    def leave(self) -> None:
        parent, self.parent = self.parent, None
        assert parent is not None
        del parent.parts[self]
        for part in self.parts:
            parent.parts[part], part.parent = None, parent
            part.per_node += self.per_node

    def in_family(self) -> Iterator["_Set"]:
        """Sets of the family that make it up."""
        waiting = [self]
        while waiting:
            if (each := waiting.pop()).parent is None:
                waiting += each.parts
            else:
                yield each


class _Overlap:
    """Where a set lies in the family: the smallest set around it, and how many of its nodes each smaller one has."""

    def __init__(self, new: _Set) -> None:
        self.shared = {part: part.size for part in new.in_family()}
        self._met: dict[_Set, list[_Set]] = {}  # a set -> its parts that share nodes
        waiting = [(part.size, turn, part) for turn, part in enumerate(self.shared)]
        heapq.heapify(waiting)
        while len(waiting) > 1:
            inner = heapq.heappop(waiting)[2]
            outer = inner.parent
            assert outer is not None
            if outer not in self.shared:
                heapq.heappush(waiting, (outer.size, len(self.shared), outer))
            self.shared[outer] = self.shared.get(outer, 0) + self.shared[inner]
            self._met.setdefault(outer, []).append(inner)
        self.around = waiting[0][2]

    def largest_crossed(self) -> _Set | None:
        crossed = (part for part in self._met[self.around] if self.shared[part] < part.size)
        return max(crossed, key=lambda part: part.size, default=None)

    def inside(self, outer: _Set, but: _Set | None = None) -> tuple[list[_Set], list[_Set]]:
        """The largest sets within `outer` that are wholly shared, and the sets on the way to them."""
        whole: list[_Set] = []
        partial = [outer]
        for each in partial:
            for part in self._met[each]:
                if part is not but:
                    (whole if self.shared[part] == part.size else partial).append(part)
        return whole, partial

    def unshared(self, partial: list[_Set]) -> list[_Set]:
        return [part for each in partial for part in each.parts if part not in self.shared]


class _Family:
    def __init__(self, nodes: int, stop: Stop) -> None:
        keys = random.Random(0)
        self._nodes = [_Set(key=keys.getrandbits(_KEY_BITS)) for _ in range(nodes)]
        self._root, self._stop = _Set(self._nodes), stop
        self._root.size += 1  # so that it is larger than every set
        self._by_key: dict[int, _Set] = {}  # the family
        self._owed: dict[int, int] = {}  # the key of a set that waits to enter -> its price
        self._waiting: list[tuple[int, int, _Set]] = []
        self._turns = count()
        for node in self._nodes:
            node.parent = self._root

    def add(self, sets: OddSets) -> None:
        """Smaller sets go first, and what uncrossing makes of them waits its turn."""
        parts: list[list[_Set]] = [[] for _ in range(len(sets.price) + 1)]  # NONE indexes the last
        for node, home in zip(self._nodes, sets.set_of_node.tolist(), strict=True):
            parts[home].append(node)
        for inner, (outer, price) in enumerate(zip(sets.parent.tolist(), sets.price.tolist(), strict=True)):
            parts[outer].append(self._queued(parts[inner], price))
        while self._waiting:
            self._stop.check()
            new = heapq.heappop(self._waiting)[2]
            price = self._owed.pop(new.key, 0)
            while price:
                price -= self._place(new, price)

    def _queued(self, parts: list[_Set], price: int) -> _Set:
        new = _Set(parts)
        if (known := self._by_key.get(new.key)) is not None:
            known.price += price
            return known
        if price and new.size > 1:
            self._owed[new.key] = self._owed.get(new.key, 0) + price
            heapq.heappush(self._waiting, (new.size, next(self._turns), new))
        return new

    def _place(self, new: _Set, price: int) -> int:
        """Takes the set into the family, or uncrosses it with one there. Returns how much of the price is placed."""
        if (known := self._by_key.get(new.key)) is not None:
            new.parts = {known: None}
            known.price += price
            return price
        overlap = _Overlap(new)
        new.parts = dict.fromkeys(overlap.inside(overlap.around)[0])
        if (old := overlap.largest_crossed()) is None:
            new.enter(overlap.around)
            new.price, self._by_key[new.key] = price, new
            return price
        moved = max(price, old.price)  # prices are below 0
        only_new = overlap.inside(overlap.around, but=old)[0]
        both, partial = overlap.inside(old)
        if overlap.shared[old] % 2:
            self._queued([*only_new, old], moved)
            self._queued(both, moved)
        else:
            self._queued(only_new, moved)
            self._queued(overlap.unshared(partial), moved)
            for part in both:
                part.per_node += moved
        old.price -= moved
        if not old.price:
            self._by_key.pop(old.key).leave()
        return moved

    def written(self) -> tuple[OddSets | None, Values]:
        """The sets, and what each node's price gains."""
        outer_first = [self._root]
        for each in outer_first:
            for part in each.parts:
                part.per_node += each.per_node
                if part.parts:
                    outer_first.append(part)
        sets = outer_first[:0:-1]
        number: dict[_Set | None, int] = {each: at for at, each in enumerate(sets)}
        number[self._root] = NONE
        homes, parents = (np.array([number[each.parent] for each in some], np.int32) for some in (self._nodes, sets))
        nested = OddSets(homes, parents, big_integers.array([each.price for each in sets]))
        return nested if sets else None, big_integers.array([node.per_node for node in self._nodes])


def nested_sum(families: Sequence[OddSets], stop: Stop) -> tuple[OddSets | None, Values]:
    """The sets that have a price, and what each node's price gains by uncrossing. High prices should come first."""
    family = _Family(len(families[0].set_of_node), stop)
    for sets in families:
        family.add(sets)
    return family.written()
