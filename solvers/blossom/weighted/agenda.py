"""A clock that only moves forward, and the items that have asked to be woken by some time.

Items due later wait in a four-way heap. Items due now wait in a ring, which costs no comparisons and serves them first
come, first served: where many costs tie, trees then grow breadth first. A request never postpones an earlier one, so an
item may be woken before it has anything to do.
"""

from typing import NamedTuple

import numpy as np

from solvers.blossom.records import Flag, Index, Table, Value, inlined, step, table
from solvers.kernels.arrays import NONE, Indices

NEVER = 2**63 - 1
_BRANCHES = 4


class Entry:
    time: Value
    item: Index


class Item:
    place: Index  # in the heap, or NONE
    in_ring: Flag


class Clock:
    now: Value
    heap_size: Index
    ring_start: Index
    ring_size: Index


class Agenda(NamedTuple):
    clock: Table[Clock]  # one record
    items: Table[Item]
    heap: Table[Entry]
    ring: Indices


def agenda_for(items: int) -> Agenda:
    """It must be `reset` before use."""
    return Agenda(table(Clock, 1), table(Item, items), table(Entry, items), np.empty(items, np.int32))


@step
def reset(agenda: Agenda) -> None:
    clock = agenda.clock[0]
    clock.now = clock.heap_size = clock.ring_start = clock.ring_size = 0
    for item in range(len(agenda.items)):
        agenda.items[item].place, agenda.items[item].in_ring = NONE, False


@inlined
def wake(agenda: Agenda, item: int, time: int) -> None:
    """Sees to it that `next_item` returns the item no later than `time`."""
    clock, place = agenda.clock[0], agenda.items[item].place
    if time <= clock.now:
        _join_ring(agenda, item)
    elif place == NONE:
        clock.heap_size += 1
        _sift_up(agenda.heap, agenda.items, clock.heap_size - 1, item, time)
    elif time < agenda.heap[place].time:
        _sift_up(agenda.heap, agenda.items, place, item, time)


@inlined
def next_item(agenda: Agenda, until: int) -> int:
    """The item that is due first, with the clock moved on to its time. NONE if none is due before `until`."""
    clock, heap = agenda.clock[0], agenda.heap
    if clock.ring_size == 0:
        if clock.heap_size == 0 or heap[0].time >= until:
            return NONE
        clock.now = heap[0].time
        while clock.heap_size and heap[0].time == clock.now:
            _join_ring(agenda, heap[0].item)
            clock.heap_size -= 1
            _remove_first(heap, agenda.items, clock.heap_size)
    item: int = agenda.ring[clock.ring_start]
    clock.ring_start = _wrapped(clock.ring_start + 1, len(agenda.ring))
    clock.ring_size -= 1
    agenda.items[item].in_ring = False
    return item


@inlined
def _wrapped(place: int, length: int) -> int:
    return place if place < length else place - length


@inlined
def _join_ring(agenda: Agenda, item: int) -> None:
    clock = agenda.clock[0]
    if not agenda.items[item].in_ring:
        agenda.items[item].in_ring = True
        agenda.ring[_wrapped(clock.ring_start + clock.ring_size, len(agenda.ring))] = item
        clock.ring_size += 1


@inlined
def _put(heap: Table[Entry], items: Table[Item], place: int, item: int, time: int) -> None:
    heap[place].time, heap[place].item = time, item
    items[item].place = place


@step
def _sift_up(heap: Table[Entry], items: Table[Item], place: int, item: int, time: int) -> None:
    while place > 0:
        parent = (place - 1) // _BRANCHES
        if heap[parent].time <= time:
            break
        _put(heap, items, place, heap[parent].item, heap[parent].time)
        place = parent
    _put(heap, items, place, item, time)


@step
def _remove_first(heap: Table[Entry], items: Table[Item], last: int) -> None:
    """The entry at place `last` fills the gap."""
    removed, item, time = heap[0].item, heap[last].item, heap[last].time
    place = 0
    while True:
        earliest, earliest_time = place, time
        for child in range(_BRANCHES * place + 1, min(_BRANCHES * (place + 1) + 1, last)):
            if heap[child].time < earliest_time:
                earliest, earliest_time = child, heap[child].time
        if earliest == place:
            break
        _put(heap, items, place, heap[earliest].item, earliest_time)
        place = earliest
    _put(heap, items, place, item, time)
    items[removed].place = NONE
