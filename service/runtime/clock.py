"""A request's deadline, and the thread that stops its work when that has passed."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from numba.core import event

from service.runtime.errors import ApiError
from solvers.kernels.stopping import Stop

_TICK, _SLOW_TICK = 0.01, 0.04


class Watchdog(event.Listener):  # type: ignore[misc]
    """One thread that stops all work whose time is up.

    Clocks stand still while Numba compiles, so that a request that comes early waits for its kernel.
    """

    def __init__(self) -> None:
        self._compiling = 0
        self._watched: set[Clock] = set()
        self._awake = False
        self._lock = threading.Lock()

    def on_start(self, _: object) -> None:
        with self._lock:
            self._compiling += 1

    def on_end(self, _: object) -> None:
        with self._lock:
            self._compiling -= 1

    def watch(self, clock: "Clock") -> None:
        with self._lock:
            self._watched.add(clock)
            if not self._awake:
                with suppress(RuntimeError):  # at a limit on threads, the next request tries again
                    threading.Thread(target=self._patrol, name="watchdog", daemon=True).start()
                    self._awake = True

    def forget(self, clock: "Clock") -> None:
        self._watched.discard(clock)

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
            tick = _TICK if any(now - clock.started > _SLOW_TICK for clock in watched) else _SLOW_TICK
            for clock in watched:
                if self._compiling:
                    clock.started = min(now, clock.started + now - before)
                elif clock.is_overdue(now):
                    clock.abandon()


WATCHDOG = Watchdog()
event.register("numba:compiler_lock", WATCHDOG)


class Clock:
    """Sets `stop` once `seconds` have passed since it started, or once the outer clock has stopped."""

    def __init__(self, seconds: float, longest: float, outer: "Clock | None" = None) -> None:
        self.stop = Stop()
        self.seconds, self.longest = min(seconds, longest), longest
        self.started = time.monotonic()
        self.on_abandon: Callable[[], object] | None = None
        self._outer = outer

    def start(self) -> None:
        self.started = time.monotonic()
        WATCHDOG.watch(self)

    def end(self) -> None:
        WATCHDOG.forget(self)
        self.on_abandon = None

    def limit(self, seconds: float) -> None:
        self.seconds = min(seconds, self.longest)
        if self.is_overdue(time.monotonic()):
            self.abandon()

    def remaining(self) -> float:
        """In seconds. It is negative once the time is up."""
        own = self.started + self.seconds - time.monotonic()
        return own if self._outer is None else min(own, self._outer.remaining())

    def is_overdue(self, now: float) -> bool:
        return now - self.started > self.seconds or (self._outer is not None and self._outer.stop.flag[0] != 0)

    def abandon(self) -> None:
        self.stop.set()
        if (callback := self.on_abandon) is not None:
            callback()

    def out_of_time(self) -> ApiError:
        detail = f"The time limit of {self.seconds:g} s ran out, waiting included, and the work has stopped."
        return ApiError(504, "time_limit_exceeded", detail)
