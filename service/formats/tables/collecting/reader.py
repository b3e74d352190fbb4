"""Reads the members and fields that the rows of any table give."""

from collections.abc import Iterator

from service.formats.tables.collecting.fields import FieldReader
from service.formats.tables.collecting.pool import Cell, Pool, Value
from service.formats.tables.collecting.rows import Row, named_rows
from service.formats.tables.collecting.values import Numbers
from service.formats.tables.headings import SIDES, Side, other
from service.formats.tables.names import first_words, is_wordy
from service.formats.tables.sheet import letters_of
from service.formats.tables.table import Reading, Table, listing
from service.runtime.errors import quoted


class TableReader:
    """Members come first, from all tables, and then their fields, since a worker's may refer to the tasks'.

    This one reads a list of members. Each shape of pairs has a subclass.
    """

    def __init__(self, table: Table, reading: Reading, pool: Pool) -> None:
        self._table, self._reading, self._pool = table, reading, pool
        self._side, self._other = reading.side, other(reading.side)
        numeric = [c for columns in reading.fields.values() for c in columns]
        self._numbers = Numbers(table, numeric + reading.columns * (reading.shape in ("grid", "pairs", "hours")), pool)
        self._fields = FieldReader(table, self._numbers, pool)
        self._places: dict[Side, list[tuple[str, dict[str, list[Cell]]]]] = {side: [] for side in SIDES}

    def read_members(self) -> None:
        members = self._pool.members[self._side]
        members.listed_in = None
        for _ in self._rows():
            pass
        members.listed_in = self._table

    def read_fields(self, side: Side) -> None:
        adds = self._table.given.get("repeats") == "add" and self._reading.shape != "pairs"
        for member, places in self._places[side]:
            self._pool.budget.stop.check()
            self._fields.read(side, member, places, adds=adds)
        for (of, name), members in self._fields.blanks.items():
            key = "max_hours" if name == "max_hours" else "max"
            lacking = [quoted(m) for m in dict.fromkeys(members) if key not in self._pool.members[of].fields[m]]
            if of == side and lacking:
                self._pool.warn(self._table, f"`{name}` is empty for {listing(lacking)}, so the default holds.")
        if strangers := list(map(quoted, self._fields.strangers)):
            self._pool.warn(self._table, f"the conflicts with {listing(strangers)} name nothing that is known.")
            self._fields.strangers.clear()

    def _rows(self) -> Iterator[tuple[str, Row]]:
        table, reading = self._table, self._reading
        for row in named_rows(table, reading, self._pool):
            self._pool.budget.stop.check()
            cell = Cell(table, row.number, reading.names[0] if reading.names else 0)
            is_typed = reading.shape == "pairs" and is_wordy(row.name)
            if (member := self._pool.member(self._side, row.name, cell, is_typed=is_typed)) is not None:
                self._note_fields(self._side, member, row)
                for column in reading.show:
                    heading = table.headings.get(column, letters_of(column))
                    labels = self._pool.members[self._side].labels.setdefault(heading, {})
                    labels[member] = row.cells.get(column, "")
                yield member, row

    def _note_fields(self, side: Side, member: str, row: Row) -> None:
        of_the_pair = ("hours", "conflicts") if self._reading.shape == "pairs" else ()
        places = {
            name: [Cell(self._table, row.number, column) for column in columns]
            for (of, name), columns in self._reading.fields.items()
            if of == side and name not in of_the_pair
        }
        if places:
            self._pool.budget.reserve(200 * sum(map(len, places.values())))
            self._places[side].append((member, places))

    def _allow(self, own: str, partner: str, value: Value, cell: Cell) -> None:
        if self._table.forbids:
            self._pool.forbid(self._side, own, partner)
        else:
            self._pool.allow(self._side, own, partner, value, cell)

    def _shortened(self, name: str) -> str:
        return first_words(name, self._table.given.get("first_words"))
