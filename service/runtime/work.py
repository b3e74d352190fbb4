"""One request in flight. Only the outline of an operation takes all of it; each step takes the part that it uses."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

from service.runtime.budget import Budget, Memory
from service.runtime.clock import Clock
from service.runtime.record import Record
from service.runtime.settings import Settings


class File(NamedTuple):
    name: str  # empty for a request's whole body
    content: bytes


class Work:
    """Use as a context manager: leaving it gives the memory back and ends the watch on its clock."""

    def __init__(self, settings: Settings, memory: Memory | None = None, parent: "Work | None" = None) -> None:
        self.request_id = ""
        self.body = bytearray()
        self.gzipped = False
        self.files: list[File] = []  # in place of a body, from the command line or the library
        self.arrays: dict[str, Any] = {}  # from the library: matrices of the instance, which its JSON body leaves out
        self.query: dict[str, Any] = {}
        self.accept = ""  # the Accept header
        self.media_type = "application/json"  # of the answer
        self.remarks: list[str] = []  # about an answer that is a sheet, for the command line to print
        seconds = settings.default_time_limit if parent is None else parent.clock.seconds
        self.clock: Clock = Clock(seconds, settings.max_time_limit, None if parent is None else parent.clock)
        self.budget: Budget = Budget(settings, memory or Memory(settings.memory_budget), self.clock.stop)
        self.record: Record = Record(None if parent is None else parent.record.solves)
        self.await_search: Callable[[Clock], None] | None = None if parent is None else parent.await_search

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.release()

    def release(self) -> None:
        self.clock.end()
        self.budget.release()
        self.body, self.files = bytearray(), []

    def part(self) -> "Work":
        """For one item of a batch. It has a clock of its own, and also stops when this work does."""
        part = Work(self.budget.settings, self.budget.memory, self)
        part.start_clock()
        return part

    def before_search(self) -> None:
        """Call before work whose cost the body's size does not tell. In a server, it waits for a place for that."""
        if self.await_search is not None:
            self.record.lap("parse")
            self.await_search(self.clock)
            self.record.lap("queue")

    def start_clock(self) -> None:
        self.clock.start()
        self.record.start()
