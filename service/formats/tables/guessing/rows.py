"""Cuts a sheet into tables, and tells their data from totals, notes and repeated headings."""

import re
from bisect import bisect_right

from service.formats.tables.guessing.header import header_of, headings_of, is_aside, is_for_machines, known_headings
from service.formats.tables.headings import role_of
from service.formats.tables.marks import Level, level_of
from service.formats.tables.numbers import is_number
from service.formats.tables.sheet import Cells, Sheet, column_at, letters_of
from service.formats.tables.table import Layout, Table, listed
from service.runtime.budget import Budget
from service.schemas.suggestions import folded

_MOST_TABLES = 6  # on one sheet
_MOST_HEADER_ROWS = 10
_LIMITS = ("max", "min", "needs", "sections", "hours", "max_hours")
_NOTE = re.compile(r"[*#]|(?:notes?|source|legend|key|generated|exported|printed|last updated|page)\b|.*: ", re.I)
_TOTAL = re.compile(r"(?:grand |sub-?)?total\b[\w ()]{0,20}:?", re.IGNORECASE)
_ROW_RANGE = re.compile(r"([0-9]{1,8})(?:[-:]([0-9]{1,8}))?")


def tables_on(sheet: Sheet, given: Layout, budget: Budget) -> list[Table]:
    """One, unless further headings follow an empty row and the layout does not say where the table lies."""
    if "within" in given:
        first, last = (column_at(end[1:]) for end in given["within"].split(":"))
        sheet = sheet.between(first, last, budget)
    place = {key: given[key] for key in given.keys() & {"within"}}
    rows = [row for row in sheet.rows if row <= given.get("last_row", row)]
    tables: list[Table] = []
    while not tables or rows:
        table = _headed(sheet, place if tables else given, rows, budget)
        if above := [row for row in rows if row < min(table.header, default=0) and "header" not in table.given]:
            table.skipped["above the headings"] = above
        rows = rows[bisect_right(rows, max(table.header, default=0)) :]
        is_placed = "last_row" in given or len(tables) == _MOST_TABLES
        end = len(rows) if is_placed else _next_table(table, rows)
        if end < len(rows) or tables:
            table.guessed["last_row"] = rows[end - 1] if end else max(table.header, default=0)
        _sort_rows(table, rows[:end])
        tables.append(table)
        rows = rows[end:]
    return tables


def blocks_on(sheet: Sheet) -> list[Layout]:
    """Where a list of members stands to the right of a table, beyond an empty column: the place of each."""
    rows = list(sheet.rows)
    headings = sheet.rows[header_of(sheet, rows)[-1]]
    filled = {column for cells in sheet.rows.values() for column in cells}
    for first in list(headings)[2:]:
        if first - 1 not in filled and role_of(headings[first]).kind in ("name", "id") and first + 1 in headings:
            if any(role_of(text).kind in _LIMITS for column, text in headings.items() if column > first):
                ends = ((0, first - 1), (first, max(filled)))
                return [{"within": f"${letters_of(left)}:${letters_of(right)}"} for left, right in ends]
            break
    return []


def _headed(sheet: Sheet, given: Layout, rows: list[int], budget: Budget) -> Table:
    table = Table(sheet, given, budget, [], {}, {})
    if "header" not in given:
        table.header = header_of(sheet, rows) if rows else []
    elif (ends := listed(given["header"])) not in ([0], []):
        if not 0 <= ends[-1] - ends[0] < _MOST_HEADER_ROWS or ends[-1] not in sheet.rows or ends[0] < 1:
            raise table.invalid(f"`header` must be a filled row, or the first and last of up to {_MOST_HEADER_ROWS}.")
        table.header = list(range(ends[0], ends[-1] + 1))
    if table.header:
        table.headings, table.lowest = headings_of(sheet, table.header), sheet.rows[table.header[-1]]
    return table


def _next_table(table: Table, rows: list[int]) -> int:
    """Where it starts among the rows, with its title."""
    sheet = table.sheet
    for at in range(1, len(rows) - 1):
        if rows[at] - 1 not in sheet.rows:
            table.budget.stop.check()
            row = rows[at + (len(sheet.rows[rows[at]]) == 1)]
            cells = sheet.rows[row]
            is_new = row + 1 in sheet.rows and not (
                _repeats_header(table, cells) or any(map(is_number, cells.values()))
            )
            is_twin = len(cells) > 2 and list(cells.items())[1:] == list(table.lowest.items())[1 : len(cells)]
            if is_new and (is_twin or known_headings(sheet, row, rows[at : at + 7]) >= max(2, len(cells) // 2)):
                return at
    return len(rows)


def _repeats_header(table: Table, cells: Cells) -> bool:
    return cells == table.lowest


def _sort_rows(table: Table, rows: list[int]) -> None:
    skip, keep = (_rows_in(table, key, rows) for key in ("skip_rows", "keep_rows"))
    wanted = {
        column: {folded(str(text)) for text in listed(texts)}
        for reference, texts in table.given.get("where", {}).items()
        for column in _with_rows(table, rows).columns_at(reference, "where")
    }
    kinds, is_at_end = {}, True
    for row in reversed(rows):
        table.budget.stop.check()
        cells = table.sheet.rows[row]
        if row in skip or any(folded(cells.get(column, "")) not in texts for column, texts in wanted.items()):
            kinds[row] = "as the layout says"
        elif row not in keep and (kind := _kind_of(table, row, is_at_end, row == rows[0])):
            kinds[row] = kind
        else:
            is_at_end = False
    table.rows = [row for row in rows if row not in kinds]
    for row, kind in reversed(kinds.items()):
        table.skipped.setdefault(kind, []).append(row)


def _with_rows(table: Table, rows: list[int]) -> Table:
    return Table(table.sheet, table.given, table.budget, table.header, table.headings, table.lowest, rows[:100])


def _kind_of(table: Table, row: int, is_at_end: bool, is_first: bool) -> str | None:
    cells = table.sheet.rows[row]
    column, first = next(iter(cells.items()))
    if _repeats_header(table, cells) or is_for_machines(cells):
        return "as headings again"
    if is_aside(cells):
        return "as a note"
    if table.headings and column > max(table.headings):
        return "as lying outside the table"
    is_total = bool(_TOTAL.fullmatch(first)) or (is_at_end and role_of(first).kind == "total")
    if is_total and (is_at_end or role_of(first).kind == "total"):
        rest = list(cells.values())[1:]
        if all(is_number(text) or not any(map(str.isalpha, text)) or text == first for text in rest):
            return "as totals"
    is_set_apart = row - 1 not in table.sheet.rows
    is_prose = is_at_end and (_NOTE.match(first[:200]) or len(first.split()) > (3 if is_set_apart else 6))
    if is_prose and len(cells) == 1 < len(table.headings):
        return "as a note"
    if is_first and table.header and _holds_units(table, cells):
        return "as units"
    return None


def _holds_units(table: Table, cells: Cells) -> bool:
    below = table.sheet.rows.get(table.header[-1] + 2, {})
    if all(text[0] + text[-1] in ("()", "[]") and not level_of(text) for text in cells.values()):
        return not any(map(is_number, cells.values()))
    is_nameless = bool(below) and min(below) not in cells
    are_words = not any(is_number(text) or level_of(text) not in (None, Level.NO) for text in cells.values())
    return is_nameless and are_words and all(is_number(below.get(column, "0")) for column in cells)


def _rows_in(table: Table, key: str, rows: list[int]) -> set[int]:
    found: set[int] = set()
    for each in listed(table.given.get(key, [])):
        table.budget.stop.check()
        if not (ends := _ROW_RANGE.fullmatch(str(each))):
            raise table.invalid(f'`{key}` takes the numbers of rows, and ranges such as "40:45".')
        found.update(rows[bisect_right(rows, int(ends[1]) - 1) : bisect_right(rows, int(ends[2] or ends[1]))])
    return found
