"""A small set of rules that cannot hold together, in fields and in words."""

from typing import Any, NamedTuple

from solvers.kernels.arrays import Flags


class Conflict(NamedTuple):
    cause: str  # whole sentences
    advice: str  # a sentence on what to change
    blocking: dict[str, Any]
    needy: Flags  # by member: its minimum takes part
    tight: Flags  # its maximum does
    missing: int = 1  # at least so many units of those minimums cannot be had
    rivalry: tuple[str, ...] = ()  # the cause as a contest, in clauses, for minimums that stand for a plan's own counts
