import random

import numba

from solvers.blossom.weighted import event_queue as steps
from solvers.blossom.weighted.event_queue import NEVER, event_queue_for
from solvers.kernels.arrays import NONE

reset = numba.njit(lambda queue: steps.reset(queue))
wake = numba.njit(lambda queue, item, time: steps.wake(queue, item, time))
next_item = numba.njit(lambda queue, until: steps.next_item(queue, until))


def queue_with(items, requests=()):
    queue = event_queue_for(items)
    reset(queue)
    for item, time in requests:
        wake(queue, item, time)
    return queue


def now(queue):
    return int(queue.clock["now"][0])


def drain(queue, until=NEVER):
    return [(item, now(queue)) for item in iter(lambda: next_item(queue, until), NONE)]


def test_an_empty_queue_has_nothing():
    assert drain(queue_with(0)) == drain(queue_with(3)) == []


def test_only_the_earliest_request_counts():
    assert drain(queue_with(2, [(0, 9), (1, 5), (0, 2), (1, 7)])) == [(0, 2), (1, 5)]


def test_items_due_now_come_once_and_in_order_of_arrival():
    assert drain(queue_with(3, [(2, 0), (0, -4), (2, 0), (1, 0)])) == [(2, 0), (0, 0), (1, 0)]


def test_the_clock_stops_short_of_the_limit():
    queue = queue_with(2, [(0, 3), (1, 4)])
    assert drain(queue, until=4) == [(0, 3)]
    assert now(queue) == 3


def test_no_request_is_missed_in_a_random_run():
    rng = random.Random(1)
    queue, due = queue_with(200), {}
    for _ in range(20_000):
        if rng.random() < 0.6 or not due:
            item, time = rng.randrange(200), now(queue) + rng.choice([0, 1, rng.randrange(10**12)])
            wake(queue, item, time)
            due[item] = min(time, due.get(item, NEVER))
        else:
            before, earliest = now(queue), min(due.values())
            due.pop(next_item(queue, NEVER), None)
            assert before <= now(queue) <= earliest
    assert {item for item, _ in drain(queue)} >= due.keys()
