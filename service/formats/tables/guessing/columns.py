"""What the columns of a table hold, and which of them name a row's member or give one of its fields."""

from collections import defaultdict
from functools import cached_property
from typing import get_args

from service.formats.tables.headings import SIDES, Side, other, rank_in, role_of
from service.formats.tables.marks import level_of
from service.formats.tables.numbers import is_number
from service.formats.tables.refusals import Option, ambiguous
from service.formats.tables.table import Reading, Table, joined, listed, references_to
from service.formats.tables.times import is_date
from service.schemas.tables import TaskField, WorkerField

FIELDS: dict[Side, tuple[str, ...]] = {"worker": get_args(WorkerField), "task": get_args(TaskField)}
TEXT_FIELDS = ("tags", "requires", "unavailable", "conflicts", "slot", "times", "days", "start", "end", "required")
NAMING = ("id", "name", "part", "email")

_SAMPLE, _SAMPLE_CELLS = 300, 30_000  # of a column, and of all columns
_IN_A_WORKERS_ROW = {"hours": "max_hours", "sections": "max", "needs": "max"}


class Columns:
    def __init__(self, table: Table) -> None:
        self.table, given = table, table.given
        self.given = {
            key: table.columns_at(given[key], key) for key in ("worker", "task", "columns", "show") if key in given
        }
        self.given_fields: dict[tuple[Side, str], list[int]] = {}
        self.given_rows: dict[tuple[Side, str], int] = {}
        for side in SIDES:
            for name, places in given.get(f"{side}_fields", {}).items():
                if type(first := next(iter(listed(places)), None)) is int:
                    self.given_rows[side, name] = first
                elif places != []:
                    self.given_fields[side, name] = table.columns_at(places, f"{side}_fields")
        filters = (table.columns_at(reference, "where") for reference in given.get("where", {}))
        self.taken = {each for some in (*self.given.values(), *self.given_fields.values(), *filters) for each in some}
        self.free = [column for column in table.roles if column not in self.taken]
        self._shares: dict[int, tuple[float, float]] = {}

    def kind(self, column: int) -> str:
        return self.table.roles[column].kind if column in self.table.roles else ""

    def of_kind(self, *kinds: str) -> list[int]:
        return [column for column in self.free if self.kind(column) in kinds and self.table.texts(column)]

    def sample(self, column: int) -> list[str]:
        return self.table.texts(column)[
            : max(_SAMPLE // 10, min(_SAMPLE, _SAMPLE_CELLS // (len(self.table.roles) or 1)))
        ]

    def numbers(self, column: int) -> float:
        """The share of its cells that are numbers."""
        return self._shares_of(column)[0]

    def values(self, column: int) -> float:
        """The share of its cells that are numbers, marks or ranks."""
        return self._shares_of(column)[1]

    def _shares_of(self, column: int) -> tuple[float, float]:
        if column not in self._shares:
            self.table.budget.stop.check()
            texts, marks = self.sample(column), self.table.given.get("marks", {})
            others = [text for text in texts if not is_number(text)]
            tick = self.table.tick_in(column)
            unknown = sum(not (level_of(text) or rank_in(text) or text in marks or text == tick) for text in others)
            self._shares[column] = (1 - len(others) / len(texts), 1 - unknown / len(texts)) if texts else (0, 0)
        return self._shares[column]

    def is_unique(self, columns: list[int]) -> bool:
        names = self.table.names(columns)
        return len(set(names)) == len(names)

    def is_complete(self, columns: list[int]) -> bool:
        return all(joined(cells, columns) for _, cells in self.table)

    def is_counter(self, column: int) -> bool:
        texts = self.table.texts(column)
        return any(texts == [str(number + first) for number in range(len(texts))] for first in (0, 1))

    @cached_property
    def _cells_of_nouns(self) -> set[int]:
        """Numbers under "Driver" or "Lab", to the right of a first column of names, are cells of a grid."""
        first = min(self.table.filled, default=0)
        if self.kind(first) in ("stamp", "detail") or self.values(first) >= 0.5 or not self.is_unique([first]):
            return set()
        return {column for column in self.of_kind("name") if self.values(column) >= 0.5}

    @cached_property
    def row_side(self) -> Side:
        """Whom the rows are about, unless each is a pair."""
        if named := [side for side in SIDES if side in self.given]:
            return named[0]
        if rows := [side for side, _ in self.given_rows]:
            return other(rows[0])
        roles = [self.table.roles[column] for column in self.of_kind(*NAMING) if column not in self._cells_of_nouns]
        if any(role.kind in ("part", "email") for role in roles) or self.of_kind("stamp"):
            return "worker"
        first = next(iter(self.table.filled), 0)
        if roles:
            return (
                roles[0].side if roles[0].kind == "name" else next((r.side for r in roles if r.side), None)
            ) or "worker"
        is_dated = all(map(is_date, self.sample(first)[-3:])) or self.kind(first) in ("days", "slot", "times")
        return "task" if is_dated else "worker"

    def namings(self, side: Side, without: list[int]) -> list[list[int]]:
        """The columns, or sets of columns, whose headings say that they name this side. The likeliest is first."""
        barred = set(without)
        own = [c for c in self.of_kind(*NAMING) if c not in barred and self.table.roles[c].side in (side, None)]
        parts = [column for column in own if self.kind(column) == "part"]
        if len(parts) == 1:  # "Vorname" beside "Name"
            parts = [column for column in own if self.kind(column) in ("part", "name")][:2]
        found = [parts] * bool(parts) + [[column] for column in own if column not in parts]
        personal = next((each for each in found if self._is_personal(each[0]) and self.is_complete(each)), None)
        return sorted(found, key=lambda each: self._unlikeliness(each, personal))

    def _is_personal(self, column: int) -> bool:
        """An address or a student's number tells who is who, however the names were typed."""
        if self.kind(column) == "email":
            return all("@" in text for text in self.sample(column))
        return self.kind(column) == "id" and self.table.roles[column].side is not None

    def _unlikeliness(self, columns: list[int], personal: list[int] | None) -> tuple[bool, bool, bool, int]:
        """A name is best, if it tells the same rows apart as a personal column does; or without one, all rows."""
        first, kind = columns[0], self.kind(columns[0])
        if personal is None:
            is_form_number = kind == "id" and bool(self.of_kind("stamp")) and self.is_counter(first)
            tells_apart = self.is_unique(columns) and not is_form_number
        else:
            counts = {len(set(self.table.names(each))) for each in (columns, personal, columns + personal)}
            tells_apart = len(counts) == 1
        is_last_resort = kind == "email" or (kind == "id" and self.is_counter(first))
        return not self.is_complete(columns), not tells_apart, is_last_resort, first

    def naming(self, side: Side, without: list[int]) -> list[int]:
        if side in self.given:
            return self.given[side]
        if found := self.namings(side, [*without, *self._cells_of_nouns]):
            return found[0]
        barred = set(without)
        rest = [
            c for c in self.free if c not in barred and self.table.texts(c) and self.kind(c) not in ("stamp", "note")
        ]
        rest = [c for c in rest[:4] if c < min(without, default=c + 1) or self.numbers(c) < 0.5]
        texts = [c for c in rest if self.values(c) < 0.5]
        if rest and rest[0] not in texts and self.kind(rest[0]) in FIELDS[side]:
            return texts[:1]
        is_weak = bool(rest) and (self.is_counter(rest[0]) or not self.is_unique(rest[:1]))
        before = [c for c in texts if all(self.values(left) < 0.5 for left in rest[1:] if left < c)]
        return ([c for c in before if is_weak and self.is_unique([c])] or rest)[:1]

    def finished(self, reading: Reading) -> Reading:
        """With the fields, and the columns to show, that the rest of the table offers."""
        reading.fields = dict(self.given_fields)
        reading.field_rows |= {name: row for (side, name), row in self.given_rows.items()}
        for side, name in (*self.given_fields, *self.given_rows):
            in_row = (side, name) in self.given_rows
            if (in_row and reading.shape != "grid") or (reading.shape != "pairs" and (side != reading.side) != in_row):
                where = (
                    "a row's number, which only a grid's columns can have" if in_row else f"a column of {reading.side}s"
                )
                raise self.table.invalid(f"`{name}` in `{side}_fields` is {where}.")
        used = reading.used()
        for (side, name), columns in self._fields(reading, [c for c in self.free if c not in used]).items():
            if name not in self.table.given.get(f"{side}_fields", {}):
                reading.fields[side, name] = self._one_of(columns, side, name)
        shown = [
            c for c in self.of_kind(*NAMING) if c not in used and not (self.is_counter(c) and self.kind(c) == "id")
        ]
        if reading.shape == "tasks":
            self._refuse_unknown_number(reading)
            shown += [c for c in self.of_kind("") if c not in used and self.numbers(c) < 0.5][: self._is_coded(reading)]
        reading.show = self.given.get("show", shown if reading.shape != "pairs" else [])
        return reading

    def _is_coded(self, reading: Reading) -> bool:
        return len(reading.names) == 1 and self.kind(reading.names[0]) == "id" and not self.of_kind("name")

    def _fields(self, reading: Reading, columns: list[int]) -> dict[tuple[Side, str], list[int]]:
        found = defaultdict(list)
        for column in columns:
            role, side = self.table.roles[column], reading.side
            if reading.shape == "pairs":  # only "Course capacity" says whose it is; "Max courses" is the worker's
                starts_with_noun = role_of(self.table.headings.get(column, " x").split()[0]).kind == "name"
                if role.kind in ("hours", "sections", "needs", "times", "days", "start", "end", "slot"):
                    side = "task"
                elif role.kind == "conflicts":
                    side = "worker"
                elif role.side is not None:
                    side = role.side if starts_with_noun else other(role.side)
                elif role.kind not in ("min_hours", "max_hours"):
                    if role.kind not in ("min", "max") or (owner := self._owner(reading, column)) is None:
                        continue
                    side = owner
            name = self.field_for(role.kind, side, self.numbers(column))
            if name and self.table.texts(column):
                found[side, name].append(column)
        if not {("task", "start"), ("task", "end")} <= found.keys():
            for name in ("start", "end", *(() if ("task", "times") in found else ("days",))):
                found.pop(("task", name), None)
        return found

    def _owner(self, reading: Reading, column: int) -> Side | None:
        """The only end of the pairs for which this column never changes."""
        ends = zip(SIDES, (reading.names, reading.partners), strict=True)
        owners = [
            side
            for side, names in ends
            if len({(joined(cells, names), cells.get(column)) for _, cells in self.table})
            == len(set(self.table.names(names)))
        ]
        return owners[0] if len(owners) == 1 else None

    def _refuse_unknown_number(self, reading: Reading) -> None:
        """In a list of tasks, it is most often the capacity."""
        used = reading.used()
        unknown = [c for c in self.of_kind("") if c not in used and self.numbers(c) > 0.5 and not self.is_counter(c)]
        if len(unknown) == 1 and not reading.fields and "task_fields" not in self.table.given:
            options = [
                Option(
                    "It is the most workers that each task takes.", {"task_fields": {"max": references_to(unknown)}}
                ),
                Option("It does not matter.", {"task_fields": {}}),
            ]
            raise ambiguous(self.table, f"nothing says what the numbers in {self.table.named(unknown)} are.", options)

    @staticmethod
    def field_for(kind: str, side: Side, numbers: float) -> str | None:
        name = _IN_A_WORKERS_ROW.get(kind, kind) if side == "worker" else kind
        if name == "required" and numbers > 0.5:
            name = "needs"
        if name not in FIELDS[side] or name == "priority" or (name == "times" and numbers > 0.5):
            return None  # a priority of 1 may be the highest or the lowest
        return name

    def _one_of(self, columns: list[int], side: Side, name: str) -> list[int]:
        """A task's "Max. students" is its limit, and its "Max. sessions" is something else."""
        fitting = [column for column in columns if self.table.roles[column].side == other(side)]
        if len(columns := fitting or columns) > 1 and name != "conflicts":
            key, given = f"{side}_fields", self.table.given
            options = [
                Option(f"It is in {self.table.named([c])}.", {key: given.get(key, {}) | {name: references_to([c])}})
                for c in columns
            ]
            raise ambiguous(self.table, f"several columns could be each {side}'s `{name}`.", options)
        return columns
