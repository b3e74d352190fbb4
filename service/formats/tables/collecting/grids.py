"""Reads a grid of values, of marks, of bans or of hours."""

from service.formats.tables.collecting.pool import Cell
from service.formats.tables.collecting.reader import TableReader
from service.formats.tables.collecting.rows import named_rows
from service.formats.tables.collecting.values import PairValues
from service.formats.tables.marks import BLANKS, marks_a_ban
from service.formats.tables.names import column_names
from service.formats.tables.refusals import bad_cell
from service.formats.tables.sheet import Broken, letters_of
from service.formats.tables.table import listing
from service.runtime.errors import quoted


class GridReader(TableReader):
    def read_members(self) -> None:
        table, pool = self._table, self._pool
        if self._reading.shape == "hours":
            return self._hours()
        if table.forbids:
            return self._grid_of_bans()
        values = PairValues(table, self._reading, self._numbers, pool)
        has_parts = any(isinstance(mark, list) for mark in table.given.get("marks", {}).values())
        if has_parts:
            return self._grid_of_parts(values)
        partners, empty = self._column_members(), []
        for member, row in self._rows():
            for column in partners if values.fills_blanks else [c for c in row.cells if c in partners]:
                cell = Cell(table, row.number, column)
                if (value := values.of(row.cells.get(column, ""), cell)) is not None and not isinstance(value, list):
                    self._allow(member, partners[column], value, cell)
            if partners.keys().isdisjoint(row.cells) and not values.fills_blanks:
                empty.append(quoted(member))
        if empty:
            pool.warn(table, f"all cells are empty for {listing(empty)}, so none of them is assigned.")
        values.describe()
        return None

    def _grid_of_bans(self) -> None:
        partners = self._column_members()
        for member, row in self._rows():
            for column, text in row.cells.items():
                if column in partners and marks_a_ban(text):
                    self._pool.forbid(self._side, member, partners[column])

    def _hours(self) -> None:
        partners = self._column_members()
        for member, row in self._rows():
            for column in row.cells.keys() & partners.keys():
                if row.cells[column].casefold() not in BLANKS:
                    pair = (member, partners[column]) if self._side == "worker" else (partners[column], member)
                    self._pool.pair_hours[pair] = self._fields.number("hours", Cell(self._table, row.number, column))

    def _grid_of_parts(self, values: PairValues) -> None:
        """Each mark names parts of a task, such as the shifts of a day, and each part is a task of its own."""
        table, reading, pool = self._table, self._reading, self._pool
        marks = [mark for mark in table.given["marks"].values() if isinstance(mark, list)]
        parts = list(dict.fromkeys(part for mark in marks for part in mark))
        by_rows = self._side == "task"
        columns = self._column_members(parts if not by_rows else None)
        for row in named_rows(table, reading, pool):
            first = Cell(table, row.number, reading.names[0] if reading.names else 0)
            for name in [f"{row.name} {part}" for part in parts] if by_rows else [row.name]:
                if (member := pool.member(self._side, name, first)) is not None:
                    self._note_fields(self._side, member, row)
            for column in row.cells.keys() & columns.keys():
                cell = Cell(table, row.number, column)
                value = values.of(row.cells[column], cell)
                worker, task = (columns[column], row.name) if by_rows else (row.name, columns[column])
                for part in value if isinstance(value, list) else parts * (value is not None):
                    ends = pool.member("worker", worker, cell), pool.member("task", f"{task} {part}", cell)
                    if ends[0] is not None and ends[1] is not None:
                        pool.allow("worker", ends[0], ends[1], True if isinstance(value, list) else value, cell)
        values.describe()

    def _column_members(self, parts: list[str] | None = None) -> dict[int, str]:
        table, reading, found = self._table, self._reading, {}
        names, top = column_names(table, reading.columns), max(table.header, default=table.rows[0])
        seen: dict[str, int] = {}
        for column in reading.columns:
            if column not in names:
                if table.texts(column):
                    raise bad_cell(table, top, column, f", so that column of the grid has no {self._other}.")
                continue
            name = table.lowest[column] if isinstance(table.lowest.get(column), Broken) else names[column]
            if seen.setdefault(name, column) != column:
                raise bad_cell(table, top, column, f", as does column {letters_of(seen[name])}. Rename one of them.")
            for each in [name] if parts is None else [f"{name} {part}" for part in parts]:
                if (member := self._pool.member(self._other, each, Cell(table, top, column))) is not None:
                    found[column] = member if parts is None else name
                    places = {field: [Cell(table, row, column)] for field, row in reading.field_rows.items()}
                    self._places[self._other] += [(member, places)] * bool(places)
        return found
