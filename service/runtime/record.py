"""Where a request's time went and what it solved, for the metrics."""

import time
from typing import NamedTuple


class SolveRecord(NamedTuple):
    solver: str
    algorithm: str
    outcome: str
    pairs: int
    members: int


class Record:
    def __init__(self, solves: list[SolveRecord] | None = None) -> None:
        self.phases: dict[str, float] = {}  # name -> seconds
        self.solves = [] if solves is None else solves
        self._lap_started = time.monotonic()

    def start(self) -> None:
        self._lap_started = time.monotonic()

    def lap(self, phase: str) -> None:
        """Charges the time since the last lap to a phase."""
        now = time.monotonic()
        self.phases[phase] = self.phases.get(phase, 0) + now - self._lap_started
        self._lap_started = now
