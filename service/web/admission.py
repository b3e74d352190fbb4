"""Decides which requests run, which wait and which are turned away.

Each of three lanes, by the size of the body, has its own threads and its own bounded queue, so a small request never
waits behind a large one. A request that starts a search moves to a fourth.
"""

import asyncio
import threading

from service.formats.json.encodings import expected_size
from service.operations.catalogue import Operation
from service.runtime.budget import Memory
from service.runtime.errors import ApiError
from service.runtime.settings import Settings
from service.runtime.work import Work
from service.web import metrics
from service.web.lanes import Job, Lane, QuickLane
from service.web.searches import SearchLane

_SMALL_BYTES, _MEDIUM_BYTES = 1 << 15, 1 << 21
_SPARE_THREADS = 14


class Admission:
    """Used from the event loop."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.memory = Memory(settings.memory_budget, metrics.RESERVED_BYTES.set)
        self.in_flight = 0
        self.ready = False
        self.draining = False
        cores, searches = settings.cores, SearchLane(settings)
        # A small body can still imply long work, so that lane has threads to spare.
        self._lanes = (
            QuickLane("small", cores + _SPARE_THREADS, settings, searches),
            Lane("medium", cores, settings, searches),
            Lane("large", cores, settings, searches),
        )
        metrics.BUDGET_BYTES.set(settings.memory_budget)

    def refuse_if_draining(self) -> None:
        if self.draining:
            raise ApiError(503, "draining", "The server is shutting down. Send the request again.")

    def refuse_early(self, size: int) -> None:
        """Spares an upload whose stated size shows that it would be turned away."""
        self._lane_for(size).refuse_if_full(size)

    def submit(self, operation: Operation, work: Work) -> asyncio.Future[bytes | ApiError]:
        job = Job(operation, work, len(work.body), asyncio.get_running_loop().create_future(), threading.Lock())
        job.unfinished.acquire()
        self._lane_for(expected_size(work.body)).submit(job)
        return job.result

    def _lane_for(self, size: int) -> Lane:
        return self._lanes[(size > _SMALL_BYTES) + (size > _MEDIUM_BYTES)]
