"""A small set of rules that cannot hold together, in fields and in words."""

from typing import Any, NamedTuple

from solvers.kernels.arrays import Flags, Indices, Values
from solvers.model import big_integers


class Conflict(NamedTuple):
    cause: str  # whole sentences
    advice: str  # a sentence on what to change
    blocking: dict[str, Any]
    needy: Flags  # by member: its minimum takes part
    tight: Flags  # its maximum does
    missing: int = 1  # at least so many units of those minimums cannot be had
    rivalry: tuple[str, ...] = ()  # the cause as a contest, in clauses, for minimums that stand for a plan's own counts


class Party(NamedTuple):
    """One side of a conflict: rules and pairs, each with the count that it demands or allows."""

    rules: Indices
    rule_counts: Values
    pairs: Indices
    pair_counts: Values
    size: int | None  # the size, if it is on this side

    @property
    def total(self) -> int:
        return big_integers.total(self.rule_counts) + big_integers.total(self.pair_counts) + (self.size or 0)
