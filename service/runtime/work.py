"""One request's allowance of time and memory, and the record of where its time went."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, Self

from numba.core import event

from service.runtime.errors import ApiError, enforce, overloaded, too_large
from service.runtime.settings import MIB, Settings
from solvers.kernels.stopping import Stop

_TICK, _SLOW_TICK = 0.01, 0.04
_COPIES_OF_AN_ANSWER = 4
_LEAST_RESERVATION = 1 << 15  # so that a small request asks only once


class SolveRecord(NamedTuple):
    solver: str
    algorithm: str
    outcome: str
    pairs: int
    members: int


class Memory:
    """The bytes that requests in flight expect to use. A tenth is kept for small requests."""

    def __init__(self, budget: int, report: Callable[[int], None] = lambda reserved: None) -> None:
        self.budget = budget
        self.reserved = 0
        self._lock = threading.Lock()
        self._report = report  # told the bytes reserved, to the whole MiB

    def reserve(self, amount: int, held: int) -> None:
        """For a request that already holds `held` bytes."""
        needed = held + amount
        room = self.budget if needed <= self.budget // 100 else self.budget * 9 // 10
        if needed > room:
            what = f"The request needs about {needed:,} bytes of memory, a request may take nine tenths of the limit"
            raise too_large(what, "max_memory_bytes", self.budget)
        with self._lock:
            if self.reserved + amount > room:
                raise overloaded("other requests hold its memory")
            self._add(amount)

    def release(self, amount: int) -> None:
        with self._lock:
            self._add(-amount)

    def _add(self, amount: int) -> None:
        before, self.reserved = self.reserved, self.reserved + amount
        if before // MIB != self.reserved // MIB:
            self._report(self.reserved // MIB * MIB)


class Watchdog(event.Listener):  # type: ignore[misc]
    """One thread that stops all work whose time is up.

    Clocks stand still while Numba compiles, so that a request that comes early waits for its kernel.
    """

    def __init__(self) -> None:
        self._compiling = 0
        self._watched: set[Work] = set()
        self._awake = False
        self._lock = threading.Lock()

    def on_start(self, _: object) -> None:
        with self._lock:
            self._compiling += 1

    def on_end(self, _: object) -> None:
        with self._lock:
            self._compiling -= 1

    def watch(self, work: "Work") -> None:
        with self._lock:
            self._watched.add(work)
            if not self._awake:
                with suppress(RuntimeError):  # at a limit on threads, the next request tries again
                    threading.Thread(target=self._patrol, name="watchdog", daemon=True).start()
                    self._awake = True

    def forget(self, work: "Work") -> None:
        self._watched.discard(work)

    def _patrol(self) -> None:
        """It looks less often while all work is young, since each look takes the GIL from a busy thread."""
        idle_ticks, now, tick = 0, time.monotonic(), _TICK
        while True:
            time.sleep(tick)
            before, now = now, time.monotonic()
            with self._lock:
                watched = self._watched.copy()
                idle_ticks = 0 if watched else idle_ticks + 1
                if idle_ticks > 25:
                    self._awake = False
                    return
            tick = _TICK if any(now - work.started > _SLOW_TICK for work in watched) else _SLOW_TICK
            for work in watched:
                if self._compiling:
                    work.started = min(now, work.started + now - before)
                elif work.is_overdue(now):
                    work.abandon()


WATCHDOG = Watchdog()
event.register("numba:compiler_lock", WATCHDOG)


class Work:
    """Use as a context manager: leaving it gives the memory back and ends the watch on its clock."""

    def __init__(self, settings: Settings, memory: Memory | None = None, parent: "Work | None" = None) -> None:
        self.settings = settings
        self.stop = Stop()
        self.request_id = ""
        self.body = bytearray()
        self.gzipped = False
        self.seconds = min(settings.default_time_limit, settings.max_time_limit)
        self.started = self._lap_started = time.monotonic()
        self.phases: dict[str, float] = {}  # name -> seconds
        self.solves: list[SolveRecord] = [] if parent is None else parent.solves
        self.on_abandon: Callable[[], object] | None = None
        self._memory = memory or Memory(settings.memory_budget)
        self._parent = parent
        self._held = self._needed = self._answer_bytes = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.release()

    def release(self) -> None:
        WATCHDOG.forget(self)
        self._memory.release(self._held)
        self._held, self._needed, self.body, self.on_abandon = 0, 0, bytearray(), None

    def part(self) -> "Work":
        """For one item of a batch. It has a clock of its own, and also stops when this work does."""
        part = Work(self.settings, self._memory, self)
        part.seconds = self.seconds
        part.start_clock()
        return part

    def start_clock(self) -> None:
        self.started = self._lap_started = time.monotonic()
        WATCHDOG.watch(self)

    def limit_time(self, seconds: float) -> None:
        self.seconds = min(seconds, self.settings.max_time_limit)
        if self.is_overdue(time.monotonic()):
            self.abandon()

    def is_overdue(self, now: float) -> bool:
        return now - self.started > self.seconds or (self._parent is not None and self._parent.stop.flag[0] != 0)

    def abandon(self) -> None:
        self.stop.set()
        if (callback := self.on_abandon) is not None:
            callback()

    def out_of_time(self) -> ApiError:
        detail = f"The time limit of {self.seconds:g} s ran out, waiting included, and the work has stopped."
        return ApiError(504, "time_limit_exceeded", detail)

    def reserve(self, amount: int) -> None:
        """Call before allocating so many bytes. Refuses the request if they cannot be had."""
        if (lacking := self._needed + amount - self._held) > 0:
            self._memory.reserve(more := max(lacking, _LEAST_RESERVATION), self._held)
            self._held += more
        self._needed += amount

    def reserve_answer(self, length: int) -> None:
        """Call before writing so many more bytes of the answer."""
        self._answer_bytes += length
        enforce(self.settings, "max_answer_bytes", self._answer_bytes, "The answer needs {} bytes or more")
        self.reserve(length * _COPIES_OF_AN_ANSWER)

    @contextmanager
    def borrowed(self, amount: int) -> Iterator[None]:
        """As `reserve`, for memory that is free again after the block."""
        self.reserve(amount)
        try:
            yield
        finally:
            self._needed -= amount
            if (spare := self._held - self._needed - _LEAST_RESERVATION) > 0:
                self._held -= spare
                self._memory.release(spare)

    def lap(self, phase: str) -> None:
        """Charges the time since the last lap to a phase."""
        now = time.monotonic()
        self.phases[phase] = self.phases.get(phase, 0) + now - self._lap_started
        self._lap_started = now
