"""Lends idle cores to work that splits into independent parts.

Parts must not depend on each other or on which thread runs them, so that the result is the same with one core or many.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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
        self._lent = 0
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
        with self._lock:
            lent = max(0, min(parts - 1, self.count - max(self._occupied, 1) - self._lent))
            self._lent += lent
        if not lent:
            return [work(part) for part in range(parts)]

        results: dict[int, Result] = {}
        unclaimed = iter(range(parts))

        def drain() -> None:
            for part in unclaimed:
                results[part] = work(part)

        helpers = [self._helpers.submit(drain) for _ in range(lent)]
        try:
            drain()
        finally:
            errors = [helper.exception() for helper in helpers]  # waits, so that no part outlives the call
            with self._lock:
                self._lent -= lent
        for error in errors:
            if error is not None:
                raise error
        return [results[part] for part in range(parts)]


CORES = Cores(available())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=CORES.reset)
