"""Writes out the rules that an instance's fields stand for, each exactly as it is stated."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from service.formats.json.texts import Id
from service.formats.json.writing import text
from service.instances.arrays import indices, keys_of, parts_of, rows_of
from service.instances.hours import Hours
from service.instances.members import Fields, Members
from service.instances.numbers import finest_of, in_steps
from service.instances.overlaps import any_overlap, overlaps_of
from service.instances.pair_index import PairIndex
from service.instances.quotas import Quotas
from service.instances.roster import Roster
from service.instances.rule_table import IndicatorList, RuleKind, RuleTable, stacked, table_of
from service.instances.times import Calendar
from service.instances.together import Links, links_of, together_table
from service.instances.words import Words
from service.runtime.budget import Budget
from service.runtime.errors import invalid, quoted
from solvers.kernels.arrays import NONE, Indices, Values
from solvers.kernels.lazy import lazy
from solvers.model import big_integers
from solvers.model.decimals import Decimals, Number
from solvers.model.problem import UNLIMITED, Problem

_BYTES_PER_PAIR = 64


class StatedRules(NamedTuple):
    low: Values  # of the members. Where seats count, a task's least has moved to the table.
    table: RuleTable
    indicators: IndicatorList
    use_costs: dict[int, Number]  # by indicator


@dataclass
class RuleFields:
    """The fields of a request with two sides that make rules, and the names that they bring."""

    words: Words
    document: Fields
    sides: tuple[Members, Members]
    calendar: Calendar | None
    budget: Budget

    def may_bind(self, problem: Problem) -> bool:
        """If not, a matrix need not become a list of pairs."""
        (workers, tasks), hours = self.sides, self.words.hours
        if self.document.get("quotas") or self.document.get("together") or tasks.has("slot"):
            return True
        if workers.has(f"min_{hours}", f"max_{hours}", "seats") or any(
            s.has("min_if_used", "use_cost") for s in self.sides
        ):
            return True
        if self.calendar is None or problem.high[: problem.workers].max(initial=0) <= 1:
            return False
        return problem.most is not None or any_overlap(self.calendar)

    @lazy
    def has_soft_quotas(self) -> bool:
        return any(quota.get("penalty") for quota in self.document.get("quotas") or ())

    def has_charges(self) -> bool:
        return self.has_soft_quotas or any(any(side.stating("use_cost").values()) for side in self.sides)

    @lazy
    def quotas(self) -> Quotas:
        return Quotas(self.document.get("quotas") or [], self.words, self.sides, self.budget)

    @lazy
    def quota_ids(self) -> Roster:
        ids = Roster("quota", [quota["id"] for quota in self.document.get("quotas") or ()], self.budget.stop)
        ids.refuse_repeats("quotas")
        return ids

    @lazy
    def slots(self) -> tuple[Roster, Indices]:
        """Their labels, and each task's or NONE."""
        stated, labels = self.sides[1].stating("slot"), Roster("slot", None, self.budget.stop)
        label_of = np.full(len(self.sides[1]), NONE, np.int32)
        names: list[Id] = [*stated.values()]
        label_of[[*stated]] = labels.adopt(names, lambda _: ())
        return labels, label_of

    @lazy
    def links(self) -> Links:
        return links_of(self.document.get("together") or [], self.sides)


class RuleWriter:
    """For a problem in list form, whose pairs may have hours of their own."""

    def __init__(self, fields: RuleFields, problem: Problem, own_hours: Decimals | None) -> None:
        self._fields, self._problem, self._own_hours, self._budget = fields, problem, own_hours, fields.budget
        self._workers, self._tasks = fields.sides
        self._index, self._indicators = PairIndex(problem, fields.budget), IndicatorList(problem.pairs)
        self._low, self._use_costs = problem.low.copy(), dict[int, Number]()

    def rules(self, is_complete: bool) -> StatedRules:
        """Unless it must be complete, it leaves out the overlaps of those who can have only one assignment."""
        fields = self._fields
        self._budget.reserve(self._problem.pairs * _BYTES_PER_PAIR)
        tables = [
            fields.quotas.table(self._index, lambda: self._hours, self._indicators) if len(fields.quota_ids) else None,
            self._slots(),
            self._overlaps(is_complete),
            self._hour_ranges(),
            self._seats(),
            self._uses(),
            together_table(fields.links, self._index) if len(fields.links.entry) else None,
        ]
        table = stacked([table for table in tables if table is not None])
        return StatedRules(self._low, table, self._indicators, self._use_costs)

    @lazy
    def _hours(self) -> Hours:
        return Hours(self._fields.words.hours, self._fields.sides, self._own_hours, self._budget.stop)

    def _slots(self) -> RuleTable | None:
        if not self._tasks.has("slot"):
            return None
        label = self._fields.slots[1][self._problem.task]
        pair = indices(label != NONE)
        self._budget.reserve(len(pair) * _BYTES_PER_PAIR * 2)
        keys = keys_of(self._index.worker[pair], label[pair])
        order = keys.argsort(kind="stable")
        is_first = np.diff(keys[order], prepend=NONE) != 0
        worker, label = parts_of(keys[order[is_first]])
        rule = is_first.cumsum(dtype=np.int32) - np.int32(1)
        return table_of(RuleKind.SLOT, worker, (rule, pair[order]), detail=label, high=1)

    def _overlaps(self, is_complete: bool) -> RuleTable | None:
        problem, calendar, worker = self._problem, self._fields.calendar, self._index.worker
        if calendar is None or not len(calendar.tasks.start):
            return None
        pair = indices(is_complete | (problem.high[worker] > 1))
        is_repeatable = np.zeros(len(pair), np.bool_) if problem.most is None else problem.most[pair] > 1
        sets = overlaps_of(calendar, worker[pair], problem.task[pair], is_repeatable, self._budget)
        entries = rows_of(sets.first), pair[sets.pair]
        return table_of(RuleKind.OVERLAP, worker[entries[1][sets.first[:-1]]], entries, detail=sets.moment, high=1)

    def _hour_ranges(self) -> RuleTable | None:
        word, workers = self._fields.words.hours, self._workers
        least, most = workers.stating(f"min_{word}"), workers.limits(f"max_{word}")
        if not least and not most:
            return None
        for at in sorted(least.keys() & most.keys()):
            if least[at] > most[at]:
                message = f"The min_{word} of {text(least[at])} is above the max_{word} of {text(most[at])}."
                raise invalid(
                    max((workers.place_of(at, f"{end}_{word}")[:-1] for end in ("min", "max")), key=len), message
                )
        counted = sorted(least.keys() | most.keys())
        rule, pair = self._index.of_workers(member := np.array(counted, np.int32))
        exponent = min(self._hours.exponent, finest_of([*least.values(), *most.values()]))
        weight = big_integers.shifted(
            self._hours.of(pair, member[rule], self._problem.task[pair]), self._hours.exponent - exponent
        )
        low, high = (in_steps([ends.get(at, 0) for at in counted], exponent) for ends in (least, most))
        high[~np.isin(member, [*most])] = UNLIMITED
        return table_of(RuleKind.HOURS, member, (rule, pair), weight, low=low, high=high, exponent=exponent)

    def _seats(self) -> RuleTable | None:
        """For the tasks that a worker with several seats can take."""
        problem, stated = self._problem, self._workers.stating("seats")
        if not stated:
            return None
        seats = np.ones(problem.workers, np.int64)
        seats[[*stated]] = [*stated.values()]
        task = np.unique(problem.task[seats[self._index.worker] > 1])
        (rule, pair), member = self._index.of_tasks(task), task + np.int32(problem.workers)
        self._low[member] = 0
        weight = seats[self._index.worker[pair]]
        return table_of(
            RuleKind.SEATS, member, (rule, pair), weight, low=problem.low[member], high=problem.high[member]
        )

    def _uses(self) -> RuleTable | None:
        """The rules of `min_if_used`. Their indicators also carry the use costs."""
        least = {member: count for member, count in self._by_member("min_if_used").items() if count > 1}
        costs = {member: cost for member, cost in self._by_member("use_cost").items() if cost}
        if not least and not costs:
            return None
        self._refuse_unreachable(least)
        used = np.array(sorted(least.keys() | costs.keys()), np.int32)
        variable = self._indicators.add(used, self._index.of_members(used), None)
        own = (variable - self._problem.pairs)[used.searchsorted([*costs])]
        self._use_costs = dict(zip(own.tolist(), costs.values(), strict=True))
        member, count = np.array([*least], np.int32), np.array([*least.values()], np.int64)
        rule, pair = self._index.of_members(member)
        ends = rule.searchsorted(np.arange(len(member)), "right")
        entries = (
            np.insert(rule, ends, np.arange(len(member))),
            np.insert(pair, ends, variable[used.searchsorted(member)]),
        )
        weight = np.insert(np.ones(len(pair), np.int64), ends, -count)
        return table_of(RuleKind.MIN_IF_USED, member, entries, weight, detail=count)

    def _by_member(self, field: str) -> dict[int, Any]:
        tasks = {self._problem.workers + at: value for at, value in self._tasks.stating(field).items()}
        return self._workers.stating(field) | tasks

    def _refuse_unreachable(self, least: dict[int, int]) -> None:
        """A max of 0 closes a member on purpose."""
        for member, count in least.items():
            if 0 < (high := int(self._problem.high[member])) < count:
                is_task = member >= self._problem.workers
                members, at = self._fields.sides[is_task], member - is_task * self._problem.workers
                whose = f"the {members.side.high} of {high} that {quoted(members.roster.ids[at])} has"
                raise invalid(members.place_of(at, "min_if_used"), f"The min_if_used of {count} is above {whose}.")
