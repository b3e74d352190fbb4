"""The memory of all requests in flight, and what one of them may use."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from service.runtime.errors import enforce, overloaded, too_large
from service.runtime.settings import MIB, Settings
from solvers.kernels.stopping import Stop

_COPIES_OF_AN_ANSWER = 4
_LEAST_RESERVATION = 1 << 15  # so that a small request asks only once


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


class Budget:
    """What ends a step that reads or writes too much: the operator's limits, the memory, and the flag to stop."""

    def __init__(self, settings: Settings, memory: Memory, stop: Stop) -> None:
        self.settings, self.memory, self.stop = settings, memory, stop
        self._held = self._needed = self._answer_bytes = 0

    def release(self) -> None:
        self.memory.release(self._held)
        self._held = self._needed = 0

    def reserve(self, amount: int) -> None:
        """Call before allocating so many bytes. Refuses the request if they cannot be had."""
        if (lacking := self._needed + amount - self._held) > 0:
            self.memory.reserve(more := max(lacking, _LEAST_RESERVATION), self._held)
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
                self.memory.release(spare)
