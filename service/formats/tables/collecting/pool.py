"""All that the tables of one request have said so far."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from service.formats.tables.headings import Side
from service.formats.tables.names import Members
from service.formats.tables.numbers import Number
from service.formats.tables.refusals import Option, address_of, bad_cell
from service.formats.tables.sheet import Broken
from service.formats.tables.table import Table
from service.runtime.budget import Budget
from service.runtime.errors import enforce, quoted
from service.schemas.suggestions import did_you_mean

Value = Number | bool | None
"""Of a pair: its number; True if it is just allowed; None if it is forbidden."""

_BYTES_PER_PAIR, _BYTES_PER_MEMBER = 300, 900


class Cell(NamedTuple):
    table: Table
    row: int
    column: int

    def __str__(self) -> str:
        return f"cell {address_of(self.row, self.column)} of {self.table.sheet.title}"


@dataclass
class Pool:
    budget: Budget
    values: str | None  # what the numbers mean, if the request says so
    unlisted: str | None
    fields: dict[str, Any]  # of the instance, from the query and the layout
    members: dict[Side, Members] = field(default_factory=lambda: {"worker": Members("worker"), "task": Members("task")})
    pairs: dict[tuple[str, str], Value] = field(default_factory=dict)
    overriding: set[Table] = field(default_factory=set)  # tables that only forbid pairs, whatever others say
    pair_hours: dict[tuple[str, str], Number] = field(default_factory=dict)
    meaning: str | None = None  # of the pairs' numbers, once one has been read
    twins: dict[str, list[str]] = field(default_factory=dict)  # the further sections of a task, each with a row
    has_sections: bool = False
    said: dict[Table, list[str]] = field(default_factory=dict)  # sentences about how cells were read
    warnings: list[str] = field(default_factory=list)

    def say(self, table: Table, sentence: str) -> None:
        if sentence not in (sentences := self.said.setdefault(table, [])):
            sentences.append(sentence)

    def warn(self, table: Table, clause: str) -> None:
        self.warnings.append(f"In {table.sheet.title}, {clause}")

    def member(self, side: Side, name: str, cell: Cell, *, is_typed: bool = False) -> str | None:
        """The id for a name, or None if it is to be skipped. What respondents type is matched loosely."""
        members = self.members[side]
        if isinstance(name, Broken):
            raise bad_cell(*cell, f", which is an error where a {side}'s name should be.")
        if name in members.fields:
            return str(name)
        if (is_typed or members.listed_in) and (found := members.find(name)) is not None:
            return found
        if is_typed:
            name = members.usual(name)
        if members.listed_in not in (None, cell.table):
            if self.unlisted is None:
                raise self._unknown(members, name, cell)
            members.unlisted[name] = members.unlisted.get(name, 0) + 1
            if self.unlisted == "skip":
                return None
        self.budget.reserve(_BYTES_PER_MEMBER + 4 * len(name))
        enforce(self.budget.settings, "max_members", len(members.fields) + 1, f"The tables name {{}} {side}s or more")
        return members.add(name)

    def allow(self, side: Side, own: str, partner: str, value: Value, cell: Cell) -> None:
        pair = (own, partner) if side == "worker" else (partner, own)
        if pair not in self.pairs:
            self.budget.reserve(_BYTES_PER_PAIR)
        elif (old := self.pairs[pair]) != value:
            repeats = cell.table.given.get("repeats")
            if repeats is None:
                cause = f", but {quoted(pair[0])} with {quoted(pair[1])} already has another value."
                options = [Option(f"The {which} one counts.", {"repeats": which}) for which in ("first", "last")]
                raise bad_cell(*cell, cause, options, "ambiguous_table")
            if repeats == "first":
                return
            if repeats == "add" and not isinstance(old, bool | None) and not isinstance(value, bool | None):
                value += old
        elif cell.table.given.get("repeats") == "add" and not isinstance(value, bool | None):
            value += value
        self.pairs[pair] = value

    def forbid(self, side: Side, own: str, partner: str) -> None:
        """Whatever has been said of the pair."""
        self.budget.reserve(_BYTES_PER_PAIR)
        self.pairs[(own, partner) if side == "worker" else (partner, own)] = None

    def share_among_twins(self) -> None:
        """What is said of a task holds for each further row that has its name."""
        for (worker, task), value in list(self.pairs.items()) if self.twins else ():
            for twin in self.twins.get(task, ()):
                self.budget.stop.check()
                self.budget.reserve(_BYTES_PER_PAIR)
                self.pairs.setdefault((worker, twin), value)

    def _unknown(self, members: Members, name: str, cell: Cell) -> Exception:
        assert members.listed_in is not None
        side, hint = members.side, did_you_mean(name, members.fields)
        cause = f", but {members.listed_in.sheet.title} lists no {side} {quoted(name)}.{hint}"
        options = [
            Option("Leave out the names that are not listed.", {"unlisted": "skip"}),
            Option("Add them, with the default limits.", {"unlisted": "add"}),
        ]
        return bad_cell(*cell, cause, options, "unknown_names")
