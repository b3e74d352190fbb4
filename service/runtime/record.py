"""Where a request's time went and what it solved, for the metrics."""

import time
from decimal import Decimal
from typing import NamedTuple

SEARCH = "branch-and-price"


class SolveRecord(NamedTuple):
    solver: str
    algorithm: str
    outcome: str
    pairs: int
    members: int
    gap: float | None = None  # of a search that found a plan: the share of it that is not proved, from 0 to 1


def relative_gap(reached: Decimal | int, bound: Decimal | int | None) -> float:
    """From 0, where the bound is met, to 1, where there is none or it has the other sign."""
    if bound is None:
        return 1.0
    one, other = Decimal(reached), Decimal(bound)
    return 0.0 if one == other else min(1.0, float(abs(one - other) / max(abs(one), abs(other))))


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
