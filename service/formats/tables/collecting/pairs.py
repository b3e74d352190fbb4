"""Reads a table with a pair in each row."""

from service.formats.tables.collecting.pool import Cell
from service.formats.tables.collecting.reader import TableReader
from service.formats.tables.collecting.values import PairValues
from service.formats.tables.headings import SIDES
from service.formats.tables.marks import marks_a_ban
from service.formats.tables.names import is_wordy
from service.formats.tables.table import joined, rows_named
from service.runtime.errors import counted


class PairsReader(TableReader):
    def read_members(self) -> None:
        table, reading, pool = self._table, self._reading, self._pool
        values = PairValues(table, reading, self._numbers, pool)
        hours, blank = reading.fields.get(("task", "hours")), []
        bans = reading.columns if table.forbids else reading.fields.get(("worker", "conflicts"), [])
        for side, columns in zip(SIDES, (reading.names, reading.partners), strict=True):
            pool.members[side].expect(filter(is_wordy, table.names(columns)))
        for worker, row in self._rows():
            if not (name := joined(row.cells, reading.partners)):
                blank.append(row.number)
                continue
            cell = Cell(table, row.number, reading.partners[0])
            if (task := pool.member("task", self._shortened(name), cell, is_typed=is_wordy(name))) is None:
                continue
            self._note_fields("task", task, row)
            if hours and hours[0] in row.cells:
                pool.pair_hours[worker, task] = self._fields.number("hours", Cell(table, row.number, hours[0]))
            cell = Cell(table, row.number, reading.columns[0]) if reading.columns else cell
            if any(marks_a_ban(row.cells.get(column, "")) for column in bans) or (table.forbids and not bans):
                pool.forbid("worker", worker, task)
            elif not table.forbids:
                value = values.of(joined(row.cells, reading.columns), cell)
                if value is None and table in pool.overriding:
                    pool.forbid("worker", worker, task)
                self._allow(worker, task, True if isinstance(value, list) else value, cell)
        if blank:
            pool.warn(table, f"there is no task in {rows_named(blank)}.")
        lacking = len(table.rows) - len(blank) - len(table.texts(reading.columns[0])) if reading.columns else 0
        if lacking > 0 and not (values.fills_blanks or table.forbids):
            pool.warn(table, f"a pair without a value is forbidden, which holds for {counted(lacking, 'row')}.")
        values.describe()
