"""A bounded queue of jobs, and the threads that run them."""

import asyncio
import threading
import time
from collections import deque
from functools import partial
from typing import NamedTuple

from service.operations.catalogue import Operation, perform
from service.runtime.errors import ApiError, overloaded
from service.runtime.settings import Settings
from service.runtime.work import Work
from service.web import metrics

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

    def __init__(self, name: str, threads: int, settings: Settings) -> None:
        self._name, self._threads, self._settings = name, threads, settings
        self._waiting: deque[Job] = deque()
        self._waiting_bytes = 0
        self._admitted = 0  # waiting or running
        self._running: dict[Work, float] = {}  # when each started, the oldest first
        self._idle: list[threading.Lock] = []  # a thread sleeps until its lock is released
        self._lock = threading.Lock()
        self._gauge, self._reported = metrics.QUEUED.labels(name), 0
        self._started = 0
        self._start_spare_thread()

    def _start_spare_thread(self) -> None:
        if len(self._running) == self._started < self._threads:
            try:
                threading.Thread(target=self._serve, name=f"lane-{self._name}", daemon=True).start()
            except RuntimeError:  # a limit on threads or memory: those that exist do the work, and the next job retries
                if not self._started:
                    raise
            else:
                self._started += 1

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
            while self._run_next(asleep):
                pass

    def _run_next(self, asleep: threading.Lock) -> bool:
        """False if no job waits. The thread then counts as idle."""
        with self._lock:
            if not self._waiting:
                self._idle.append(asleep)
                return False
            job = self._waiting.popleft()
            self._waiting_bytes -= job.size
            self._running[job.work] = time.monotonic()
            self._start_spare_thread()
        self._run(job)
        return True

    def _run(self, job: Job) -> None:
        job.work.record.lap("queue")
        result = perform(job.operation, job.work)
        with self._lock:
            self._count(-1)
            del self._running[job.work]
        job.finish(result)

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
