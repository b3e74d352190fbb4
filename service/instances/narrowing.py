"""Finds the listed pairs that other fields rule out: `unavailable`, `requires` and the limits on a pair's cost."""

import numpy as np

from service.instances.arrays import distinct, entries_of, indices, keys_of, make_room, parts_of, positions, starts_of
from service.instances.members import Fields, Members
from service.instances.numbers import beyond
from service.instances.overlaps import in_time_away
from service.instances.tags import Tags
from service.instances.times import Calendar
from service.runtime.budget import Budget
from service.runtime.errors import invalid, quoted
from service.schemas.suggestions import did_you_mean
from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.kernels.lazy import lazy
from solvers.model import pairs
from solvers.model.decimals import Decimals
from solvers.model.problem import Problem

_MOST_WARNINGS = 5
_TIME_AWAY = ' Give an interval, such as {"days": ["Mon"], "start": "00:00", "end": "24:00"}.'
_BYTES_PER_PAIR = 32
_ENTRIES_PER_LABEL = 3  # as a Python object it takes the room of so many


class Narrowing:
    """Each method gives pair numbers of the problem."""

    def __init__(self, problem: Problem, workers: Members, tasks: Members, budget: Budget) -> None:
        self._problem, self._workers, self._tasks, self._budget = problem, workers, tasks, budget

    def in_closed_slots(self, warnings: list[str]) -> Indices:
        if not (stated := self._workers.stating("unavailable")):
            return NO_INDICES
        make_room(_ENTRIES_PER_LABEL * sum(map(len, stated.values())), self._budget)
        away = [(at, str(label)) for at, labels in stated.items() for label in labels if type(label) is not dict]
        if not away:
            return NO_INDICES
        slots: dict[str, int] = {}
        slot_of = np.zeros(len(self._tasks), np.int64)
        for at, label in self._tasks.stating("slot").items():
            slot_of[at] = slots.setdefault(str(label), len(slots) + 1)
        for label in [*dict.fromkeys(label for _, label in away if label not in slots)][:_MOST_WARNINGS]:
            hint = _TIME_AWAY if self._tasks.has("times") and not slots else did_you_mean(label, slots)
            effect = f"so being unavailable then changes nothing.{hint}"
            warnings.append(f"No {self._tasks.side.one} is in the slot {quoted(label)}, {effect}")
        closed = np.array([worker << 32 | slots[label] for worker, label in away if label in slots], np.int64)
        present, worker, task = self._ends
        return present[positions(distinct(closed), keys_of(worker, slot_of[task]))[1]]

    def in_time_away(self, calendar: Calendar | None) -> Indices:
        if calendar is None or not len(calendar.away.start):
            return NO_INDICES
        present, worker, task = self._ends
        return present[in_time_away(calendar, worker, task, self._budget)]

    def unqualified(self) -> Indices:
        if not (stated := self._tasks.stating("requires")):
            return NO_INDICES
        tags = Tags(self._workers, self._budget)
        owner, tag = parts_of(tags.resolve(stated, lambda at: self._tasks.place_of(at, "requires")))
        present, worker, task = self._ends
        pair, at = entries_of(starts_of(np.bincount(owner, minlength=len(self._tasks))), task, self._budget)
        lacks = np.zeros(len(present), np.bool_)
        lacks[pair[~positions(tags.held, keys_of(worker[pair], tag[at]))[1]]] = True
        return present[lacks]

    def priced_out(self, costs: Decimals | None, document: Fields, warnings: list[str]) -> Indices:
        least, most = document.get("min_pair_cost"), document.get("max_pair_cost")
        if least is None and most is None:
            return NO_INDICES
        if least is not None and most is not None and least > most:
            raise invalid(("min_pair_cost",), "The min_pair_cost is above the max_pair_cost, so no pair could be used.")
        if costs is None:
            warnings.append("No pair has a cost, so max_pair_cost and min_pair_cost take each as costing 0.")
            costs = Decimals(np.zeros(self._problem.pairs, np.int64))
        self._budget.reserve(len(costs) * _BYTES_PER_PAIR)
        found = [beyond(costs, limit, sign) for limit, sign in ((least, -1), (most, 1)) if limit is not None]
        return indices(found[0] | found[-1])

    @lazy
    def _ends(self) -> tuple[Indices, Indices, Indices]:
        """The allowed pairs, with their workers and tasks."""
        self._budget.reserve(self._problem.pairs * _BYTES_PER_PAIR)
        present = indices(pairs.allowed(self._problem))
        worker, task = pairs.ends(self._problem, present)
        return present, worker, task - np.int32(self._problem.workers)
