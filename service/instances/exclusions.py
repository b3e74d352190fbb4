"""The pairs that a request lists and then rules out. The problem has lost them, but an explanation should name them."""

from collections.abc import Mapping
from typing import NamedTuple

from service.formats.json.texts import Id
from solvers.kernels.arrays import NO_INDICES, Indices


class Exclusions(NamedTuple):
    """Each list of pairs is given by the rule numbers of their two ends."""

    forbidden: tuple[Indices, Indices] = NO_INDICES, NO_INDICES
    unavailable: tuple[Indices, Indices] = NO_INDICES, NO_INDICES
    slot_of_task: Mapping[int, Id] = {}
    away: tuple[Indices, Indices] = NO_INDICES, NO_INDICES  # by an interval, where `unavailable` is by a slot
    unqualified: tuple[Indices, Indices] = NO_INDICES, NO_INDICES  # by `requires`
    priced_out: tuple[Indices, Indices] = NO_INDICES, NO_INDICES  # by `max_pair_cost` or `min_pair_cost`


NO_EXCLUSIONS = Exclusions()
