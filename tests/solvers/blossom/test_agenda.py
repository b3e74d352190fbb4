import random

import numba

from solvers.blossom.weighted import agenda as steps
from solvers.blossom.weighted.agenda import NEVER, agenda_for
from solvers.kernels.arrays import NONE

reset = numba.njit(lambda agenda: steps.reset(agenda))
wake = numba.njit(lambda agenda, item, time: steps.wake(agenda, item, time))
next_item = numba.njit(lambda agenda, until: steps.next_item(agenda, until))


def agenda_with(items, requests=()):
    agenda = agenda_for(items)
    reset(agenda)
    for item, time in requests:
        wake(agenda, item, time)
    return agenda


def now(agenda):
    return int(agenda.clock["now"][0])


def drain(agenda, until=NEVER):
    return [(item, now(agenda)) for item in iter(lambda: next_item(agenda, until), NONE)]


def test_an_empty_agenda_has_nothing():
    assert drain(agenda_with(0)) == drain(agenda_with(3)) == []


def test_only_the_earliest_request_counts():
    assert drain(agenda_with(2, [(0, 9), (1, 5), (0, 2), (1, 7)])) == [(0, 2), (1, 5)]


def test_items_due_now_come_once_and_in_order_of_arrival():
    assert drain(agenda_with(3, [(2, 0), (0, -4), (2, 0), (1, 0)])) == [(2, 0), (0, 0), (1, 0)]


def test_the_clock_stops_short_of_the_limit():
    agenda = agenda_with(2, [(0, 3), (1, 4)])
    assert drain(agenda, until=4) == [(0, 3)]
    assert now(agenda) == 3


def test_no_request_is_missed_in_a_random_run():
    rng = random.Random(1)
    agenda, due = agenda_with(200), {}
    for _ in range(20_000):
        if rng.random() < 0.6 or not due:
            item, time = rng.randrange(200), now(agenda) + rng.choice([0, 1, rng.randrange(10**12)])
            wake(agenda, item, time)
            due[item] = min(time, due.get(item, NEVER))
        else:
            before, earliest = now(agenda), min(due.values())
            due.pop(next_item(agenda, NEVER), None)
            assert before <= now(agenda) <= earliest
    assert {item for item, _ in drain(agenda)} >= due.keys()
