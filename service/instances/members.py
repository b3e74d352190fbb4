"""The workers, tasks or nodes of an instance, with the rules that they state or get by default."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from service.instances.roster import Roster
from service.instances.words import PROFESSOR_COURSE, Side
from service.runtime.budget import Budget
from service.runtime.errors import Place, enforce, invalid
from solvers.kernels.arrays import Values
from solvers.model.decimals import Number
from solvers.model.problem import UNLIMITED

Fields = Mapping[str, Any]


class Members:
    def __init__(self, side: Side, document: Fields, budget: Budget) -> None:
        self.side = side
        self._stop = budget.stop
        self._defaults: Fields = document.get(side.defaults) or {}
        self._objects: dict[int, Fields] = {}  # position -> the member, if it is more than an id
        listed = document.get(side.many)
        if listed is not None:
            enforce(budget.settings, "max_members", len(listed), f"There are {{}} {side.many}")
            if dict in map(type, listed):
                self._objects = {at: member for at, member in enumerate(listed) if type(member) is dict}
                listed = [member["id"] if type(member) is dict else member for member in listed]
        self.roster = Roster(side.one, listed, budget.stop)
        if listed is not None:
            self.roster.refuse_repeats(side.many)

    def __len__(self) -> int:
        return len(self.roster)

    def stating(self, field: str) -> dict[int, Any]:
        """The field's value for each member that states it, by position."""
        if not self._objects:
            return {}
        return {at: member[field] for at, member in self._each_object() if member.get(field) is not None}

    def write_ranges(self, low: Values, high: Values) -> None:
        """The least and the most assignments of each member."""
        low[:], high[:] = self._range({}, (self.side.defaults,))
        for at, member in self._each_object():
            if self.side.low in member or self.side.high in member:
                low[at], high[at] = self._range(member, (self.side.many, at))

    def load_costs(self) -> list[list[Number]]:
        """For each member; or an empty list, if all are zero."""
        default: list[Number] = self._defaults.get("load_costs") or []
        stated = self.stating("load_costs")
        if not default and not stated:
            return []
        _refuse_decrease(default, (self.side.defaults, "load_costs"))
        for at, costs in stated.items():
            _refuse_decrease(costs, (self.side.many, at, "load_costs"))
        if not any(map(any, stated.values())) and not (any(default) and len(stated) < len(self)):
            return []
        return [stated.get(at, default) for at in range(len(self))]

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
        high = member.get(side.high, defaults.get(side.high, max(1, low)))
        if high is not None and high < low:
            source = (
                ""
                if not member or (side.low in member and side.high in member)
                else f" One comes from {side.defaults}."
            )
            raise invalid(place, f"The {side.low} of {low} is above the {side.high} of {high}.{source}")
        return low, UNLIMITED if high is None else high


def _first_stated(own: Any, default: Any, otherwise: Any) -> Any:
    return own if own is not None else default if default is not None else otherwise


def _refuse_decrease(costs: list[Number], place: Place) -> None:
    for index, (earlier, later) in enumerate(pairwise(costs), 1):
        if later < earlier:
            raise invalid((*place, index), "Load costs must never decrease, and this one is below the one before it.")
