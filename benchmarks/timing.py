"""How anything is timed: the best of a few runs, and for a peer in a child process that a time-out ends."""

import multiprocessing
import signal
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from benchmarks.instances import Outcome

MOST_RUNS = 5
ENOUGH_SECONDS = 0.5
"""No further run starts once the runs so far add up to this."""


class Timing(NamedTuple):
    seconds: float
    outcome: Outcome | None  # None if the run was ended after `seconds`


class Clock:
    """Times the block that it guards. If the block outlasts the limit, an alarm ends the whole process."""

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self.seconds = 0.0

    def __enter__(self) -> None:
        signal.setitimer(signal.ITIMER_REAL, self._limit)
        self._start = time.perf_counter()

    def __exit__(self, *error: object) -> None:
        self.seconds = time.perf_counter() - self._start
        signal.setitimer(signal.ITIMER_REAL, 0)


Peer = Callable[[Any, Clock], Outcome | None]
"""Solves an instance, with the work on the clock. Returns None if it cannot solve this one."""


def best_of_runs(run: Callable[[], float]) -> float:
    times = [run()]
    while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
        times.append(run())
    return min(times)


def time_peer(peer: Peer, instance: object, limit: float) -> Timing | None:
    """The child is forked, so it shares the instance's arrays. It reports each run as it ends."""
    context = multiprocessing.get_context("fork")
    reports = context.SimpleQueue()

    def run() -> float:
        clock = Clock(limit)
        outcome = peer(instance, clock)
        reports.put(outcome and Timing(clock.seconds, outcome))
        return clock.seconds

    child = context.Process(target=best_of_runs, args=(run,))
    child.start()
    child.join()
    if child.exitcode not in (0, -signal.SIGALRM):
        raise RuntimeError(f"{peer.__name__} failed with exit code {child.exitcode}")
    timings: list[Timing | None] = []
    while not reports.empty():
        timings.append(reports.get())
    return fastest(timings) if timings else Timing(limit, None)


def fastest(timings: Iterable[Timing | None]) -> Timing | None:
    return min(filter(None, timings), key=lambda timing: timing.seconds, default=None)
