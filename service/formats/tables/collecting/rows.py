"""Which member each row of a table is about, and which row counts when a member has several."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from service.formats.tables.collecting.pool import Cell, Pool
from service.formats.tables.numbers import is_number
from service.formats.tables.refusals import Option, address_of, bad_cell
from service.formats.tables.sheet import Broken, Cells
from service.formats.tables.table import Reading, Table, joined, listed, listing, rows_named
from service.runtime.errors import quoted

_MOST_HIDDEN = 100  # stretches of columns


class Row(NamedTuple):
    number: int
    name: str
    cells: Cells


def named_rows(table: Table, reading: Reading, pool: Pool) -> list[Row]:
    _check_unheaded(table, reading, pool)
    rows = list(_with_names(table, reading, pool))
    if not reading.names and table.header and reading.side not in table.given:
        pool.warn(table, f"no column names the {reading.side}s, so they are numbered from 1.")
    if hidden := [row.number for row in rows if row.number in table.sheet.hidden_rows]:
        pool.warn(table, f"the hidden {rows_named(hidden)} counted too. To leave rows out, use `skip_rows`.")
    _warn_of_the_discarded(table, reading, pool)
    if reading.shape == "pairs" or table.given.get("repeats") == "add":
        return rows
    if reading.shape == "tasks" and table.given.get("repeats") == "sections":
        return list(_as_sections(table, rows, pool))
    return _one_each(table, reading, rows, pool)


def _warn_of_the_discarded(table: Table, reading: Reading, pool: Pool) -> None:
    """People hide or cross out what no longer counts, and also what is merely done."""
    sheet, used, rows = table.sheet, reading.used(), {*table.header, *table.rows}
    spans = sheet.hidden_columns[:_MOST_HIDDEN]
    if hidden := [column for column in reading.columns if any(column in span for span in spans)]:
        pool.warn(table, f"the hidden {table.named(hidden)} counted too. To leave columns out, use `columns`.")
    if struck := [address_of(row, column) for row, column in sheet.struck if row in rows and column in used]:
        pool.warn(table, f"what is crossed out in {listing(struck)} counted too. Delete it, or use `skip_rows`.")


def _as_sections(table: Table, rows: list[Row], pool: Pool) -> Iterator[Row]:
    pool.say(table, 'Rows with one name are its sections: "NAME", "NAME (2)" and so on. A pair holds for them all.')
    seen: Counter[str] = Counter()
    for row in rows:
        seen[row.name] += 1
        if seen[row.name] == 1:
            yield row
        else:
            pool.twins.setdefault(row.name, []).append(name := f"{row.name} ({seen[row.name]})")
            yield row._replace(name=name)


def _check_unheaded(table: Table, reading: Reading, pool: Pool) -> None:
    """A comma too many in a text file moves a row's cells, and shows as a cell past the last heading."""
    if not table.header:
        return
    known, widths, strays = {*table.roles, *reading.used()}, table.sheet.widths, []
    width = max(widths.get(row, 0) for row in table.header)
    for row, cells in table:
        if width and max(cells) >= width and width in cells and width not in reading.used():
            cause = ", past the last heading. Does a cell in this row have a delimiter and no quotes around it?"
            raise bad_cell(table, row, width, cause, [_skipping(table, row)])
        strays += [address_of(row, column) for column in cells if column not in known]
    short = [row for row in table.rows if widths.get(row, width) <= max(reading.used(), default=0)]
    if short and len(short) * 2 < len(table.rows):
        pool.warn(table, f"there are fewer cells in {rows_named(short)} than in the others. Is one missing?")
    if strays:
        pool.warn(table, f"nothing was read from {listing(strays)}, with no heading above.")


def _with_names(table: Table, reading: Reading, pool: Pool) -> Iterator[Row]:
    data = reading.used() - {*reading.names, *reading.show}
    about_columns, above, empty = set(reading.field_rows.values()), "", []
    for position, (row, cells) in enumerate(table, 1):
        if row in about_columns:
            continue
        name = joined(cells, reading.names) if reading.names else str(position)
        for column in reading.names:
            if isinstance(cells.get(column), Broken):
                raise bad_cell(table, row, column, f", which is an error where a {reading.side}'s name should be.")
        if name := name or (above if table.given.get("fill_down") else ""):
            yield Row(row, above := name, cells)
        elif data.isdisjoint(cells) or (row == table.rows[-1] and _adds_up(table, cells, data)):
            empty.append(row)
        else:
            options = [_skipping(table, row)]
            if above:
                options.append(Option("An empty name repeats the one above it.", {"fill_down": True}))
            raise bad_cell(table, row, reading.names[0], f", so row {row} has no {reading.side}.", options)
    if empty:
        pool.warn(table, f"{rows_named(empty)} had no {reading.side}'s name, and did not count.")


def _adds_up(table: Table, cells: Cells, data: set[int]) -> bool:
    """A last row of totals that has no label."""

    def is_sum(column: int) -> bool:
        *above, total = (text.replace(",", ".") for text in table.texts(column))
        try:
            return abs(sum(map(float, above)) - float(total)) < 1e-6
        except ValueError:
            return total == str(len(above))

    return len(table.rows) > 2 and all(is_number(cells[column]) and is_sum(column) for column in data & cells.keys())


def _skipping(table: Table, row: int) -> Option:
    return Option(f"Leave out row {row}.", {"skip_rows": [*listed(table.given.get("skip_rows", [])), row]})


def _one_each(table: Table, reading: Reading, rows: list[Row], pool: Pool) -> list[Row]:
    kept: dict[str, Row] = {}
    data, repeats, dropped = reading.used(), table.given.get("repeats"), []
    for row in rows:
        if (earlier := kept.setdefault(row.name, row)) is row:
            continue
        is_copy = all(earlier.cells.get(column) == row.cells.get(column) for column in data)
        if repeats is None and not (is_copy and reading.has_pairs):
            raise _repeated(Cell(table, row.number, reading.names[0]), earlier, reading)
        if repeats == "last":
            kept[row.name] = row
        dropped.append(earlier if repeats == "last" else row)
    if dropped:
        names = listing([quoted(name) for name in dict.fromkeys(row.name for row in dropped)])
        left_out = rows_named(sorted(row.number for row in dropped))
        pool.warn(table, f"there is more than one row for {names}, so {left_out} did not count.")
    return list(kept.values())


def _repeated(cell: Cell, earlier: Row, reading: Reading) -> Exception:
    options = [Option(f"The {which} row with a name counts.", {"repeats": which}) for which in ("last", "first")]
    if reading.has_pairs:
        numbered = reading.outline() | {reading.side: [], "show": [f"${address_of(0, c)[:-1]}" for c in reading.names]}
        options.append(Option(f"Each row is a {reading.side} of its own, known by its place in the table.", numbered))
    else:
        options.append(Option("Their limits add up.", {"repeats": "add"}))
    if reading.shape == "tasks":
        options.append(Option("Each row is a section, with its own times and limits.", {"repeats": "sections"}))
    cause = f", and row {earlier.number} is also about {quoted(earlier.name)}."
    return bad_cell(*cell, cause, options, "ambiguous_table")
