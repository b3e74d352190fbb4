"""The names of the rules and indicators that are no member, whole quota or slot."""

from typing import NamedTuple

from service.instances.roster import Roster
from service.instances.rule_table import IndicatorList, Labels
from service.instances.times import TimeKind
from service.instances.together import Links
from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.kernels.stopping import Stop

NO_QUOTAS = Roster("quota", (), Stop())


class Slots(NamedTuple):
    """A rule for a worker and a slot that share a pair, ordered by worker and then by slot."""

    labels: Roster = Roster("slot", (), Stop())
    worker: Indices = NO_INDICES
    label: Indices = NO_INDICES


class Naming(NamedTuple):
    labels: Labels = Labels()  # of each rule after the members: the groups, and then the side rules
    quotas: Roster = NO_QUOTAS  # all that the request lists
    links: Links = Links(NO_INDICES, NO_INDICES, NO_INDICES)
    indicators: IndicatorList = IndicatorList(0)
    tags: Roster = Roster("tag", (), Stop())  # of the tasks, if an indicator has one
    time_kind: TimeKind | None = None
    time_exponent: int = 0
    rested: frozenset[int] = frozenset()  # the workers that have a min_rest
    counts: tuple[str, ...] = ()  # by quota: "assignments", "tags", "weights" or the word for hours
