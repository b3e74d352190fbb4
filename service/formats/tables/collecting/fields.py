"""Reads a member's limits, hours, times and tags."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from service.formats.tables.collecting.pool import Cell, Pool
from service.formats.tables.collecting.values import Numbers
from service.formats.tables.headings import Side, other
from service.formats.tables.lists import items_of, separator_in
from service.formats.tables.marks import BLANKS, Level, level_of
from service.formats.tables.numbers import Number
from service.formats.tables.refusals import Option, bad_cell
from service.formats.tables.sheet import Broken
from service.formats.tables.table import Table
from service.formats.tables.times import Interval, UnclearDateError, date_order_in, intervals_of, is_date
from service.runtime.errors import quoted
from solvers.model.problem import LARGEST_COUNT

_COUNTS = ("min", "max", "needs", "sections", "min_if_used", "seats")
_SIGNED = ("priority", "use_cost")
_ADDING = (*_COUNTS, "min_hours", "max_hours")
_NO_LIMIT = ("unlimited", "no limit", "any", "inf", "infinity", "∞")
_RANGE = re.compile(r"([0-9]{1,6}) ?(?:[-\u2013]|to) ?([0-9]{1,6})")
_TIME_PARTS = ("days", "times", "start", "end")
_UNSCHEDULED = ("tba", "tbd", "online", "arranged", "async", "asynchronous")
_TIMES_HINT = 'Write times as "Mon Wed 9:00-10:15" or "2027-01-04 9:00-17:00".'


class FieldReader:
    def __init__(self, table: Table, numbers: Numbers, pool: Pool) -> None:
        self._table, self._numbers, self._pool = table, numbers, pool
        self.blanks: dict[tuple[Side, str], list[str]] = {}  # the members whose cell for a count is empty
        self.strangers: dict[str, None] = {}  # the unknown names among conflicts
        self._seen: set[tuple[Side, str]] = set()

    def read(self, side: Side, member: str, places: Mapping[str, list[Cell]], *, adds: bool = False) -> None:
        fields = self._fields(side, member, places)
        known = self._pool.members[side].fields[member]
        is_again = (side, member) in self._seen
        self._seen.add((side, member))
        for name, (value, cell) in fields.items():
            if adds and is_again and name in _ADDING and name in known:
                value = None if None in (value, known[name]) else value + known[name]
            elif known.get(name, value) != value:
                raise bad_cell(*cell, f", but {side} {quoted(member)} already has another `{name}`. Keep one.")
            known[name] = value
        for low, high in (("min", "max"), ("min_hours", "max_hours")):
            if low in fields and known.get(high) is not None and known[low] > known[high]:
                raise bad_cell(*fields[low][1], f", which is above the `{high}` of {known[high]}.")

    def _fields(self, side: Side, member: str, places: Mapping[str, list[Cell]]) -> dict[str, tuple[Any, Cell]]:
        fields: dict[str, tuple[Any, Cell]] = {}
        for name, cells in places.items():
            filled = [cell for cell in cells if _text_at(cell)]
            if not filled and name in ("max", "needs", "sections", "max_hours"):
                self.blanks.setdefault((side, name), []).append(member)
            if name == "conflicts" or (name == "unavailable" and self._name_tasks(filled)):
                self._forbid(side, member, filled)
            elif name == "max" and len(filled) == 1 and (ends := _RANGE.fullmatch(_text_at(filled[0]))):
                fields = {"min": (int(ends[1]), filled[0])} | fields | {"max": (int(ends[2]), filled[0])}
            elif filled and name not in _TIME_PARTS:
                fields[name] = (self._value(name, filled), filled[0])
        timed = [cell for name in _TIME_PARTS for cell in places.get(name, []) if _text_at(cell)]
        if timed and (times := self._times(places, timed[0])):
            fields["times"] = (times, timed[0])
        if "sections" in fields:
            self._pool.has_sections = True
            fields["max"] = fields.pop("sections")
        if needs := fields.pop("needs", None):
            fields = {"min": needs, "max": needs} | fields
        return fields

    def _name_tasks(self, cells: list[Cell]) -> bool:
        with suppress(ValueError):
            if self._has_times and all(intervals_of(_text_at(cell), whole_days=True) for cell in cells):
                return False
        names = [name for cell in cells for name in self._names_at("task", cell)]
        return all(self._pool.members["task"].find(name) and name not in self._slots for name in names)

    def _names_at(self, side: Side, cell: Cell) -> list[str]:
        text = _text_at(cell)
        return [text] if self._pool.members[side].find(text) else items_of(text, separator_in([text]))

    def _forbid(self, side: Side, member: str, cells: list[Cell]) -> None:
        """An unknown name is in no allowed pair, so it only gets a warning."""
        for cell in cells:
            for name in self._names_at(other(side), cell):
                if (partner := self._pool.members[other(side)].find(name)) is not None:
                    self._pool.forbid(side, member, partner)
                elif level_of(name) is not Level.NO:
                    self.strangers[name] = None

    def _value(self, name: str, cells: list[Cell]) -> Any:
        texts = list(map(_text_at, cells))
        if name == "slot":
            return " ".join(texts)
        if name in ("tags", "requires"):
            return list(dict.fromkeys(item for text in texts for item in items_of(text, separator_in([text]))))
        if name == "unavailable":
            return [each for cell in cells for each in self._unavailable(cell)]
        if name == "required":
            level = {"1": Level.YES, "0": Level.NO}.get(texts[0]) or level_of(texts[0])
            if level not in (Level.YES, Level.NO):
                raise bad_cell(*cells[0], ", but `required` is yes or no.")
            return level is Level.YES
        if name in ("max", "max_hours") and texts[0].casefold() in _NO_LIMIT:
            return None
        return sum(self.number(name, cell) for cell in cells)

    def number(self, name: str, cell: Cell) -> Number:
        text = _text_at(cell)
        hours, colon, minutes = text.partition(":")
        if name.endswith("hours") and colon and minutes in ("00", "15", "30", "45"):
            text = f"{hours}.{int(minutes) * 100 // 60:02}"
        number = self._numbers.read(text, cell, name)
        if number is None or (number < 0 and name not in _SIGNED):
            raise bad_cell(*cell, f", but `{name}` is a number{'' if name in _SIGNED else ', 0 or more'}.")
        if name in _COUNTS and (not isinstance(number, int) or number > LARGEST_COUNT):
            raise bad_cell(*cell, f", but `{name}` is a whole number of assignments. For parts of one, use hours.")
        return number

    def _times(self, places: Mapping[str, list[Cell]], cell: Cell) -> list[Interval]:
        days, times, start, end = ("; ".join(filter(None, map(_text_at, places.get(n, [])))) for n in _TIME_PARTS)
        if {days.casefold(), times.casefold(), start.casefold()} & set(_UNSCHEDULED):
            return []
        span = times or f"{start} - {end}"
        try:
            if not days and not times and not is_date(start):
                ends = [
                    self._numbers.read(_text_at(at), at) for name in ("start", "end") for at in places.get(name, [])
                ]
                if len(ends) == 2 and None not in ends:
                    return [dict(zip(("start", "end"), ends, strict=True))]
            return self._intervals(f"{days.replace(';', ',')} {span}", cell)
        except ValueError:
            whole = f"{days} {span}".strip()
            cause = "which is" if whole == _text_at(cell) else f"and {quoted(whole)} is"
            key, given = "task_fields", self._table.given.get("task_fields", {})
            options = [Option("Read no times.", {key: given | {name: [] for name in _TIME_PARTS if name in places}})]
            raise bad_cell(*cell, f", {cause} not a day with a start and an end. {_TIMES_HINT}", options) from None

    def _unavailable(self, cell: Cell) -> list[Interval | str]:
        """Times, if tasks have times. What is left must be a slot."""
        text = _text_at(cell)
        items = items_of(text, separator_in([text]))
        if all(item in self._slots for item in items):
            return list(items)
        if self._has_times:
            with suppress(ValueError):
                return list(self._intervals(text, cell, whole_days=True))
        given = self._table.given.get("worker_fields", {})
        option = Option("Do not read this column.", {"worker_fields": given | {"unavailable": []}})
        cause = (
            f"is neither a time nor a task's slot. {_TIMES_HINT}"
            if self._has_times
            else "is no task, nor any task's slot."
        )
        raise bad_cell(*cell, f", which {cause}", [option])

    def _intervals(self, text: str, cell: Cell, *, whole_days: bool = False) -> list[Interval]:
        try:
            return intervals_of(text, self._dates, whole_days=whole_days)
        except UnclearDateError:
            options = [Option(f"The {first} comes first.", {"dates": f"{first}-first"}) for first in ("day", "month")]
            raise bad_cell(
                *cell, ", whose day and month could be either way round.", options, "ambiguous_table"
            ) from None

    @cached_property
    def _dates(self) -> str | None:
        texts = [text for _, cells in self._table for text in cells.values()]
        return self._table.given.get("dates") or date_order_in(texts)

    @cached_property
    def _slots(self) -> set[str]:
        return {fields["slot"] for fields in self._pool.members["task"].fields.values() if "slot" in fields}

    @cached_property
    def _has_times(self) -> bool:
        return any("times" in fields for fields in self._pool.members["task"].fields.values())


def _text_at(cell: Cell) -> str:
    text = cell.table.sheet.rows.get(cell.row, {}).get(cell.column, "")
    if isinstance(text, Broken):
        raise bad_cell(*cell, ", which is an error.")
    return "" if text.casefold() in BLANKS else text
