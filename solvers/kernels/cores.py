"""Lends idle cores to work that splits into independent parts.

Parts must not depend on each other or on which thread runs them, so that the result is the same with one core or many.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

Result = TypeVar("Result")


def available() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Cores:
    """Counts the cores in use. A thread that has not entered `occupied` is taken to hold one all the same."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.reset()

    def reset(self) -> None:
        """For a child after a fork, which has none of its parent's threads and would wait for them for ever."""
        self._occupied = 0
        self._loans: dict[object, int] = {}  # a call of `map` -> the cores that it has borrowed
        self._lock = threading.Lock()
        self._helpers = ThreadPoolExecutor(256, thread_name_prefix="helper")  # threads start only when needed

    @contextmanager
    def occupied(self) -> Iterator[None]:
        with self._lock:
            self._occupied += 1
        try:
            yield
        finally:
            with self._lock:
                self._occupied -= 1

    def map(self, work: Callable[[int], Result], parts: int) -> list[Result]:
        """`[work(0), ..., work(parts - 1)]`, computed by this thread and by any cores that are idle now."""
        loan = object()
        try:
            with self._lock:
                idle = self.count - max(self._occupied, 1) - sum(self._loans.values())
                lent = self._loans[loan] = max(0, min(parts - 1, idle))
            return self._shared(work, parts, lent) if lent else [work(part) for part in range(parts)]
        finally:
            with self._lock:
                self._loans.pop(loan, None)

    def _shared(self, work: Callable[[int], Result], parts: int, helpers: int) -> list[Result]:
        """A helper that starts late, or never, finds no part left, so only those at work are waited for."""
        results: dict[int, Result] = {}
        errors: list[BaseException] = []
        unclaimed = iter(range(parts))
        at_work = [threading.Lock() for _ in range(helpers)]

        def drain() -> None:
            for part in unclaimed:
                results[part] = work(part)

        def help_out(lock: threading.Lock) -> None:
            with lock:
                try:
                    drain()
                except BaseException as error:
                    errors.append(error)

        try:
            with suppress(RuntimeError):  # the system has no thread to spare, or the interpreter is shutting down
                for lock in at_work:
                    self._helpers.submit(help_out, lock)
            drain()
        finally:
            deque(unclaimed, maxlen=0)  # after an error, no further part starts
            for lock in at_work:
                with lock:  # no part outlives the call
                    pass
        if errors:
            raise errors[0]
        return [results[part] for part in range(parts)]


CORES = Cores(available())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=CORES.reset)
