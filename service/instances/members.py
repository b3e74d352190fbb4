"""The workers, tasks or nodes of an instance, with the rules that they state or get by default."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from service.formats.json.member_lists import Lists
from service.instances.roster import Roster
from service.instances.words import PROFESSOR_COURSE, Side
from service.runtime.budget import Budget
from service.runtime.errors import Place, enforce, invalid
from solvers.kernels.arrays import Values
from solvers.model.decimals import Number
from solvers.model.problem import UNLIMITED

Fields = Mapping[str, Any]

TAKEN_LISTS = "lists"
"""In a valid document, the key of the lists that a scanner has taken out of the workers."""

_UNSTATED = object()
_HOUR_LIMITS = ("min_hours", "max_hours", "min_credits", "max_credits")


class Members:
    def __init__(self, side: Side, document: Fields, budget: Budget, taken: Lists | None = None) -> None:
        self.side = side
        self._taken_fields, self._longest = (taken.fields, taken.longest) if taken else (frozenset(), 0)
        self._stop = budget.stop
        self._defaults: Fields = document.get(side.defaults) or {}
        self._objects: dict[int, Fields] = {}  # position -> the member, if it is more than an id
        listed = document.get(side.many)
        self.is_listed = listed is not None
        if listed is not None:
            enforce(budget.settings, "max_members", len(listed), f"There are {{}} {side.many}")
            if dict in map(type, listed):
                self._objects = {at: member for at, member in enumerate(listed) if type(member) is dict}
                listed = [member["id"] if type(member) is dict else member for member in listed]
        self.roster = Roster(side.one, listed, budget.stop)
        if listed is not None:
            self.roster.refuse_repeats(side.many)
        self._keys: set[str] = set().union(*self._objects.values())
        self.fields = {key for key, value in self._defaults.items() if value is not None} | self._taken_fields
        for key in self._keys:
            if any(member.get(key) is not None for member in self._objects.values()):
                self.fields.add(key)

    def __len__(self) -> int:
        return len(self.roster)

    def has(self, *fields: str) -> bool:
        """Whether any of these has a value, on a member or as a default."""
        return not self.fields.isdisjoint(fields)

    def stating(self, field: str) -> dict[int, Any]:
        """The field's value for each member that states it or gets it by default, in order of position."""
        if field not in self.fields:
            return {}
        own, default = self._own(field), self._defaults.get(field)
        return own if default is None else dict.fromkeys(range(len(self)), default) | own

    def longest_ranking(self) -> int:
        return max(map(len, self.stating("preferences").values()), default=self._longest)

    def limits(self, field: str) -> dict[int, Any]:
        """As `stating`, for a field whose null is no limit and so overrides the default."""
        stated = self.stating(field)
        if self._defaults.get(field) is None:
            return stated
        return {at: limit for at, limit in stated.items() if self._objects.get(at, {}).get(field, 0) is not None}

    def place_of(self, at: int, field: str) -> Place:
        """Where a member's value of the field is written."""
        is_own = field in self._taken_fields or self._objects.get(at, {}).get(field) is not None
        return (self.side.many, at, field) if is_own else (self.side.defaults, field)

    def ranges(self) -> tuple[Values, Values]:
        low, high = np.empty((2, len(self)), np.int64)
        self.write_ranges(low, high)
        return low, high

    def write_ranges(self, low: Values, high: Values) -> None:
        """The least and the most assignments of each member."""
        low[:], high[:] = self._range({}, (self.side.defaults,))
        deciding = {self.side.low, self.side.high, "min_if_used", *_HOUR_LIMITS}
        for at, member in self._each_object() if not deciding.isdisjoint(self._keys) else ():
            if not deciding.isdisjoint(member):
                low[at], high[at] = self._range(member, (self.side.many, at))

    def load_costs(self) -> list[list[Number]]:
        """For each member; or an empty list, if all are zero."""
        default: list[Number] = self._defaults.get("load_costs") or []
        stated = self._own("load_costs")
        if not default and not stated:
            return []
        _refuse_decrease(default, (self.side.defaults, "load_costs"))
        for at, costs in stated.items():
            _refuse_decrease(costs, (self.side.many, at, "load_costs"))
        if not any(map(any, stated.values())) and not (any(default) and len(stated) < len(self)):
            return []
        return [stated.get(at, default) for at in range(len(self))]

    def _own(self, field: str) -> dict[int, Any]:
        if field not in self._keys:
            return {}
        self._stop.check()
        return {at: own for at, member in self._objects.items() if (own := member.get(field)) is not None}

    def _each_object(self) -> Iterator[tuple[int, Fields]]:
        for at, member in self._objects.items():
            if not at % 4096:
                self._stop.check()
            yield at, member

    def _range(self, member: Fields, place: Place) -> tuple[int, int]:
        side, defaults = self.side, self._defaults
        if side is PROFESSOR_COURSE.right:
            sections = _first_stated(member.get("sections"), defaults.get("sections"), 1)
            return sections if _first_stated(member.get("required"), defaults.get("required"), False) else 0, sections
        low = _first_stated(member.get(side.low), defaults.get(side.low), 0)
        high = member.get(side.high, defaults.get(side.high, _UNSTATED))
        if high is _UNSTATED:
            high = self._usual_high(member, low)
        if high is not None and high < low:
            source = (
                ""
                if not member or (side.low in member and side.high in member)
                else f" One comes from {side.defaults}."
            )
            raise invalid(place, f"The {side.low} of {low} is above the {side.high} of {high}.{source}")
        return low, UNLIMITED if high is None else high

    def _usual_high(self, member: Fields, low: int) -> int | None:
        if self.fields.isdisjoint(("min_if_used", *_HOUR_LIMITS)):
            return max(1, low)
        if any(holder.get(field) is not None for holder in (member, self._defaults) for field in _HOUR_LIMITS):
            return None
        return int(max(1, low, _first_stated(member.get("min_if_used"), self._defaults.get("min_if_used"), 0)))


def _first_stated(own: Any, default: Any, otherwise: Any) -> Any:
    return own if own is not None else default if default is not None else otherwise


def _refuse_decrease(costs: list[Number], place: Place) -> None:
    for index, (earlier, later) in enumerate(pairwise(costs), 1):
        if later < earlier:
            raise invalid((*place, index), "Load costs must never decrease, and this one is below the one before it.")
