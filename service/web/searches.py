"""The lane of searches, which a request joins not by its size but at the moment that it starts one.

It brings its thread along, and keeps its place until it has its answer, however many searches that takes.
"""

import threading
from collections import deque
from collections.abc import Callable

from service.runtime.clock import Clock
from service.runtime.errors import overloaded
from service.runtime.settings import Settings
from service.web import metrics

_SECONDS_BETWEEN_LOOKS = 0.02


class SearchLane:
    """So many places, and a bounded queue for them. For any thread."""

    def __init__(self, settings: Settings) -> None:
        self._places, self._most_waiting = settings.searches, settings.max_queue
        self._taken = 0
        self._waiting: deque[threading.Event] = deque()
        self._lock = threading.Lock()
        self._queued = metrics.QUEUED.labels("search")

    def enter(self, clock: Clock) -> None:
        """Waits for a place. It raises, and takes none, if the queue is full or the clock stops first."""
        woken = threading.Event()
        with self._lock:
            if self._taken < self._places:
                self._taken += 1
                self._report()
                return
            if len(self._waiting) >= self._most_waiting:
                raise overloaded("its queue of searches is full")
            self._waiting.append(woken)
            self._report()
        clock.on_abandon = woken.set
        if not clock.stop.flag[0]:
            woken.wait()
        with self._lock:
            if woken in self._waiting:
                self._waiting.remove(woken)
                self._report()
                clock.stop.check()

    def leave(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._taken -= 1
            self._report()

    def _report(self) -> None:
        metrics.SEARCHING.set(self._taken)
        self._queued.set(len(self._waiting))


class Ticket:
    """One request's claim on the lane. The items of a batch share it, from several threads."""

    def __init__(self, lane: SearchLane, leave_own_lane: Callable[[], None]) -> None:
        self._lane, self._leave_own_lane = lane, leave_own_lane
        self._has_place = False
        self._lock = threading.Lock()

    def take_place(self, clock: Clock) -> None:
        while not self._lock.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            clock.stop.check()
        try:
            if not self._has_place:
                self._leave_own_lane()
                self._lane.enter(clock)
                self._has_place = True
        finally:
            self._lock.release()

    def give_back(self) -> None:
        if self._has_place:
            self._lane.leave()
