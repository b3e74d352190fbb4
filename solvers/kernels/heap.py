"""A binary heap of numbered items with the lowest key on top, in which a key can be lowered."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NONE, Indices, Values
from solvers.kernels.compiling import inlined
from solvers.kernels.indexing import unsigned, widened


class Heap(NamedTuple):
    key: Values  # slot -> key
    item: Indices  # slot -> item
    slot_of_item: Indices  # NONE if the item is not in the heap
    size: Values  # its first entry counts the slots in use


def make_heap(items: int) -> Heap:
    return make_heaps(items, items, 1)


def make_heaps(items: int, slots: int, heaps: int) -> Heap:
    """Arrays for heaps that share no item. Each is a `Heap` of slices of `key`, `item` and `size`."""
    slot_of_item = np.full(items, NONE, np.int32)
    return Heap(np.empty(slots, np.int64), np.empty(slots, np.int32), slot_of_item, np.zeros(heaps, np.int64))


@inlined
def _put(heap: Heap, slot: int, item: int, key: int) -> None:
    heap.key[unsigned(slot)], heap.item[unsigned(slot)], heap.slot_of_item[unsigned(item)] = key, item, slot


@inlined
def _sift_up(heap: Heap, slot: int, item: int, key: int) -> None:
    while slot > 0:
        parent = (slot - 1) >> 1
        if heap.key[unsigned(parent)] <= key:
            break
        _put(heap, slot, widened(heap.item[unsigned(parent)]), heap.key[unsigned(parent)])
        slot = parent
    _put(heap, slot, item, key)


@inlined
def push(heap: Heap, item: int, key: int) -> None:
    """Adds the item, or lowers its key. A key that is lower already stays."""
    slot = widened(heap.slot_of_item[unsigned(item)])
    if slot == NONE:
        slot = heap.size[0]
        heap.size[0] += 1
    elif heap.key[unsigned(slot)] <= key:
        return
    _sift_up(heap, slot, item, key)


@inlined
def pop(heap: Heap) -> int:
    """Removes the top item. The gap sinks to a leaf with no branch to mispredict, and the last item rises there."""
    top = widened(heap.item[0])
    last = heap.size[0] - 1
    heap.size[0] = last
    slot, child = widened(0), 1
    while child < last:
        child += heap.key[unsigned(child + 1)] < heap.key[unsigned(child)]
        _put(heap, slot, widened(heap.item[unsigned(child)]), heap.key[unsigned(child)])
        slot, child = child, 2 * child + 1
    if slot != last:
        _sift_up(heap, slot, widened(heap.item[unsigned(last)]), heap.key[unsigned(last)])
    heap.slot_of_item[unsigned(top)] = NONE
    return top


@inlined
def clear(heap: Heap) -> None:
    for slot in range(heap.size[0]):
        heap.slot_of_item[unsigned(heap.item[slot])] = NONE
    heap.size[0] = 0
