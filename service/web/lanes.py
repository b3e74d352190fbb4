"""A bounded queue of jobs, and the threads that run them."""

import asyncio
import threading
import time
from collections import deque
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from service.operations.catalogue import Operation, perform
from service.runtime.errors import ApiError, overloaded
from service.runtime.settings import Settings
from service.runtime.work import Work
from service.web import metrics
from service.web.searches import SearchLane, Ticket

_QUICK_JOB, _SLOW_JOB, _LONGEST_TURN = 0.002, 0.004, 0.02
_ROUNDS_BEFORE_A_TURN = 6  # of the event loop: enough to send the last answers, and to read all that has come since


class Job(NamedTuple):
    operation: Operation
    work: Work
    size: int
    result: asyncio.Future[bytes | ApiError]
    unfinished: threading.Lock  # held until `finish`

    def finish(self, result: bytes | ApiError) -> None:
        """From any thread."""
        loop = self.result.get_loop()
        if not loop.is_closed():
            loop.call_soon_threadsafe(self._deliver, result)
        self.unfinished.release()

    def _deliver(self, result: bytes | ApiError) -> None:
        if not self.result.done():
            self.result.set_result(result)


class Lane:
    """Threads that take jobs in order. `submit` is called from the event loop."""

    def __init__(self, name: str, threads: int, settings: Settings, searches: SearchLane) -> None:
        self._name, self._threads, self._settings, self._searches = name, threads, settings, searches
        self._waiting: deque[Job] = deque()
        self._waiting_bytes = 0
        self._admitted = 0  # waiting or running
        self._running: dict[Work, float] = {}  # when each started, the oldest first
        self._idle: list[threading.Lock] = []  # a thread sleeps until its lock is released
        self._lock = threading.Lock()
        self._gauge, self._reported = metrics.QUEUED.labels(name), 0
        self._started = 0  # the threads, but for those that have left with a search
        self._start_thread()

    def _start_thread(self) -> None:
        threading.Thread(target=self._serve, name=f"lane-{self._name}", daemon=True).start()
        self._started += 1

    def _start_spare_thread(self) -> None:
        if len(self._running) == self._started < self._threads:
            with suppress(RuntimeError):  # a limit on threads: those that exist do the work, and the next job retries
                self._start_thread()

    def refuse_if_full(self, size: int) -> None:
        queued, settings = self._admitted - self._threads, self._settings
        if queued >= settings.max_queue or (queued >= 0 and self._waiting_bytes + size > settings.max_queue_bytes):
            raise overloaded("its queue is full")

    def submit(self, job: Job) -> None:
        with self._lock:
            self.refuse_if_full(job.size)
            self._waiting.append(job)
            self._waiting_bytes += job.size
            self._count(1)
            job.work.clock.on_abandon = partial(self._withdraw, job)
            self._announce()

    def _announce(self) -> None:
        self._wake(1)

    def _wake(self, threads: int) -> None:
        """The last to fall idle come first, since their memory is still in the cache."""
        for _ in range(min(threads, len(self._idle))):
            self._idle.pop().release()

    def _withdraw(self, job: Job) -> None:
        """A job that was abandoned while it waited is answered at once. One that runs will stop by itself."""
        with self._lock:
            if job not in self._waiting:
                return
            self._waiting.remove(job)
            self._waiting_bytes -= job.size
            self._count(-1)
        job.finish(job.work.clock.out_of_time())

    def _serve(self) -> None:
        asleep = threading.Lock()
        while True:
            asleep.acquire()
            while job := self._take_next(asleep):
                if not self._run(job):
                    return

    def _take_next(self, asleep: threading.Lock) -> Job | None:
        """None if no job waits. The thread then counts as idle."""
        with self._lock:
            if not self._waiting:
                self._idle.append(asleep)
                return None
            job = self._waiting.popleft()
            self._waiting_bytes -= job.size
            self._running[job.work] = time.monotonic()
            self._start_spare_thread()
        return job

    def _run(self, job: Job) -> bool:
        """False if this thread has left with a search, and the lane has no more need of it."""
        work, ticket = job.work, Ticket(self._searches, partial(self._let_go, job.work))
        work.record.lap("queue")
        work.await_search = ticket.take_place
        result = perform(job.operation, work)
        work.await_search = None
        ticket.give_back()
        with self._lock:
            if stays := self._running.pop(work, None) is not None:
                self._count(-1)
            elif stays := not self._idle and self._started < self._threads:
                self._started += 1
        job.finish(result)
        return stays

    def _let_go(self, work: Work) -> None:
        """The work goes on in its thread, but neither counts here any longer."""
        with self._lock:
            if self._running.pop(work, None) is not None:
                self._count(-1)
                self._started -= 1
                self._start_spare_thread()
                self._wake(len(self._waiting))

    def _count(self, change: int) -> None:
        self._admitted += change
        if (queued := max(0, self._admitted - self._threads)) != self._reported:
            self._reported = queued
            self._gauge.set(queued)


class QuickLane(Lane):
    """For jobs that are mostly Python and mostly brief. It takes turns with the event loop.

    If two threads ran such work at once, each kernel call and each system call would pass the GIL to the other core and
    back, which costs a small request more than its work does. So the loop stands still for a moment while one thread
    does all the jobs that it has just read. While any job has proved slow, it is an ordinary lane.
    """

    _has_turn = False

    def _announce(self) -> None:
        if self._is_slow():
            self._wake(1)
        elif not self._has_turn:
            self._has_turn = True
            self._take_turn_after(_ROUNDS_BEFORE_A_TURN)

    def _is_slow(self) -> bool:
        return bool(self._running) and time.monotonic() - next(iter(self._running.values())) > _SLOW_JOB

    def _take_turn_after(self, rounds: int) -> None:
        if rounds:
            asyncio.get_running_loop().call_soon(self._take_turn_after, rounds - 1)
            return
        with self._lock:
            self._has_turn = bool(self._waiting) and not self._is_slow()
            if not self._has_turn:
                self._wake(len(self._waiting))
                return
            last, seconds = self._waiting[-1], min(len(self._waiting) * _QUICK_JOB, _LONGEST_TURN)
            self._wake(0 if self._running else 1)
        last.unfinished.acquire(timeout=seconds)
        self._take_turn_after(_ROUNDS_BEFORE_A_TURN)
