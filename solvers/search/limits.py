"""When a search settles for less than a proved optimum, and how it counts its work."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from solvers.kernels.stopping import Stop

_LEAST_WORK = 0.02
"""Stands for what is done before any work is counted."""


class Limits(NamedTuple):
    seconds: float = math.inf  # for the search and its check together, from the call on
    max_gap: float = 0.0  # between the objective and its bound, relative to the objective


class NoPlanYetError(Exception):
    """The search ran out of time or of room for its proof, with neither a plan nor a proof that there is none."""


class OutOfTimeError(Exception):
    """Ends one stage of a search, which then reports what it has."""


class Effort:
    """Every choice of the search goes by `work`, so that it repeats. The clock can only end it."""

    def __init__(self, stop: Stop, deadline: float = math.inf) -> None:
        self.stop, self.deadline = stop, deadline  # by `time.monotonic`
        self._start = time.monotonic()
        self.work = 0.0  # an estimate of the seconds used, from counts of steps
        self.reserve = 0.0  # the seconds that checking the proofs so far will take

    @property
    def seconds_left(self) -> float:
        return self.deadline - self.reserve - time.monotonic()

    @property
    def slowness(self) -> float:
        """How many seconds a unit of work has taken so far, or 1 if that is more."""
        return max(1.0, (time.monotonic() - self._start) / (self.work + _LEAST_WORK))

    @contextmanager
    def share(self, share: float) -> Iterator[None]:
        """Leaves the rest of the time to what comes after."""
        deadline = self.deadline
        if share < 1 and deadline < math.inf:
            self.deadline -= max(self.seconds_left, 0) * (1 - share)
        try:
            yield
        finally:
            self.deadline = deadline

    def spend(self, work: float) -> None:
        self.work += work
        self.stop.check()
        if self.seconds_left < 0:
            raise OutOfTimeError
