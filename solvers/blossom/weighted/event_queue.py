"""A clock that only moves forward, and the items that have asked to be woken by some time.

Items due later wait in a heap. Items due now wait in a ring, which costs no comparisons and serves them first come,
first served: where many costs tie, trees then grow breadth first. A request never postpones an earlier one, so an item
may be woken before it has anything to do.
"""

from typing import NamedTuple

import numpy as np

from solvers.blossom.records import Index, Records, Value, inlined, records, step
from solvers.kernels.arrays import NONE, Flags, Indices
from solvers.kernels.heap import Heap, clear, make_heap, pop, push

NEVER = 2**63 - 1


class Clock:
    now: Value
    ring_start: Index
    ring_size: Index


class EventQueue(NamedTuple):
    clock: Records[Clock]  # one record
    heap: Heap  # keyed by time
    ring: Indices
    in_ring: Flags  # by item


def event_queue_for(items: int) -> EventQueue:
    return EventQueue(records(Clock, 1), make_heap(items), np.empty(items, np.int32), np.zeros(items, np.bool_))


@step
def reset(queue: EventQueue) -> None:
    clock = queue.clock[0]
    clock.now = clock.ring_start = clock.ring_size = 0
    clear(queue.heap)
    for item in range(len(queue.in_ring)):
        queue.in_ring[item] = False


@inlined
def wake(queue: EventQueue, item: int, time: int) -> None:
    """Sees to it that `next_item` returns the item no later than `time`."""
    if time <= queue.clock[0].now:
        _join_ring(queue, item)
    else:
        push(queue.heap, item, time)


@inlined
def next_item(queue: EventQueue, until: int) -> int:
    """The item that is due first, with the clock moved on to its time. NONE if none is due before `until`."""
    clock, heap = queue.clock[0], queue.heap
    if clock.ring_size == 0:
        if heap.size[0] == 0 or heap.key[0] >= until:
            return NONE
        clock.now = heap.key[0]
        while heap.size[0] and heap.key[0] == clock.now:
            _join_ring(queue, pop(heap))
    item: int = queue.ring[clock.ring_start]
    clock.ring_start = _wrapped(clock.ring_start + 1, len(queue.ring))
    clock.ring_size -= 1
    queue.in_ring[item] = False
    return item


@inlined
def _wrapped(place: int, length: int) -> int:
    return place if place < length else place - length


@inlined
def _join_ring(queue: EventQueue, item: int) -> None:
    clock = queue.clock[0]
    if not queue.in_ring[item]:
        queue.in_ring[item] = True
        queue.ring[_wrapped(clock.ring_start + clock.ring_size, len(queue.ring))] = item
        clock.ring_size += 1
