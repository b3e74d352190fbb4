"""Every rule of an instance besides its members' ranges, in one form, with what is needed to name it."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from service.instances.arrays import starts_of
from service.instances.numbers import narrowed
from solvers.kernels.arrays import NO_INDICES, NO_VALUES, NONE, Indices, Values
from solvers.model.decimals import Number
from solvers.model.problem import UNLIMITED
from solvers.model.rows import Rows, joined
from solvers.model.rules import Indicators


class RuleKind(IntEnum):
    """The comments say what a rule's `member` and `detail` are."""

    QUOTA = 0  # the one of `each`, or NONE; its position in `quotas`
    SLOT = 1  # the worker; the slot's number
    OVERLAP = 2  # the worker; a moment, in the calendar's steps
    HOURS = 3  # the worker
    SEATS = 4  # the task
    MIN_IF_USED = 5  # the worker or task; its `min_if_used`
    TOGETHER = 6  # the end that the two pairs share; the number of the link


class Labels(NamedTuple):
    """By rule. A member is given by its rule number."""

    kind: Indices = NO_INDICES
    member: Indices = NO_INDICES
    detail: Values = NO_VALUES

    def take(self, rules: Indices) -> "Labels":
        return Labels(self.kind[rules], self.member[rules], self.detail[rules])


class RuleTable(NamedTuple):
    """Rules over pairs and indicators, as in `solvers.model.rules`. Each one's variables ascend, and no weight is 0."""

    rows: Rows
    labels: Labels
    penalties: dict[int, Number]

    def take(self, rules: Indices) -> "RuleTable":
        rows, soft = self.rows.take(rules), np.isin(rules, [*self.penalties]).nonzero()[0]
        rows = rows._replace(weight=narrowed(rows.weight), low=narrowed(rows.low), high=narrowed(rows.high))
        penalties = {at: self.penalties[old] for at, old in zip(soft.tolist(), rules[soft].tolist(), strict=True)}
        return RuleTable(rows, self.labels.take(rules), penalties)


def table_of(
    kind: RuleKind,
    member: Indices,
    entries: tuple[Indices, Indices],
    weight: Values | None = None,
    *,
    detail: Values | Indices | int = 0,
    low: Values | int = 0,
    high: Values | int = UNLIMITED,
    exponent: Values | int = 0,
) -> RuleTable:
    """One rule for each `member`. The entries are each one's rule and variable, in ascending order of both."""
    rule, variable = entries
    if weight is None:
        weight = np.ones(len(rule), np.int64)
    elif not (counts := weight != 0).all():
        rule, variable, weight = rule[counts], variable[counts], weight[counts]
    zeros, first = np.zeros(len(member), np.int64), starts_of(np.bincount(rule, minlength=len(member)))
    rows = Rows(first, variable.astype(np.int32, copy=False), weight, zeros + exponent, zeros + low, zeros + high)
    return RuleTable(rows, Labels(np.full(len(member), kind, np.int32), member, zeros + detail), {})


def stacked(tables: Sequence[RuleTable]) -> RuleTable:
    if len(tables) < 2:
        return tables[0] if tables else table_of(RuleKind.QUOTA, NO_INDICES, (NO_INDICES, NO_INDICES))
    starts = np.cumsum([0, *(len(table.rows.low) for table in tables)]).tolist()
    penalties = {start + at: rate for start, t in zip(starts, tables, strict=False) for at, rate in t.penalties.items()}
    labels = Labels(*map(np.concatenate, zip(*(table.labels for table in tables), strict=True)))
    return RuleTable(joined([table.rows for table in tables]), labels, penalties)


class IndicatorList:
    """Gathers the indicators that rules ask for. One that stands for a member's use has no quota and no tag."""

    def __init__(self, pairs: int) -> None:
        self._next = pairs
        self.sets = Indicators()
        self.quota = self.tag = NO_INDICES

    def add(self, member: Indices, entries: tuple[Indices, Indices], tagged: tuple[Indices, Indices] | None) -> Indices:
        """The entries are each one's indicator, from 0 and ascending, and its pair. Returns their variables."""
        quota, tag = tagged or (np.full(len(member), NONE, np.int32),) * 2
        old, lengths = self.sets, np.bincount(entries[0], minlength=len(member))
        first = np.append(old.first, old.first[-1] + starts_of(lengths)[1:])
        self.sets = Indicators(first, np.append(old.pair, entries[1]), np.append(old.member, member))
        self.quota, self.tag = np.append(self.quota, quota), np.append(self.tag, tag)
        self._next += len(member)
        return np.arange(self._next - len(member), self._next, dtype=np.int32)
