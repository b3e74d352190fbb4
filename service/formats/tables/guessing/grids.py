"""The ways in which a table could be a grid."""

from collections import defaultdict
from dataclasses import replace

from service.formats.tables.guessing.columns import FIELDS, NAMING, TEXT_FIELDS, Columns
from service.formats.tables.headings import other, plain, question_and_item, role_of
from service.formats.tables.numbers import is_number
from service.formats.tables.refusals import Option, ambiguous
from service.formats.tables.table import Reading, joined

_ALSO_MEMBERS = ("", "name", "option", "choice", "slot", "days", "start", "end")  # "Lab" and "Day" may be tasks
_ALSO_PEOPLE = ("max", "min")
_MARK_LENGTH, _MOST_MARKS = 25, 8
_EDGE_ROWS = 6


def grids_in(columns: Columns, is_asked: bool = False) -> list[Reading]:
    side, table = columns.row_side, columns.table
    if "columns" in columns.given:
        chosen = columns.given["columns"]
        return [Reading("grid", side, columns.naming(side, chosen), columns=chosen)] if chosen else []
    names = columns.naming(side, [])
    is_unnamed = side not in columns.given and bool(names) and _may_be_cells(columns, names[0])
    readings = [Reading("grid", side, names, columns=group) for group in _groups(columns, names, is_asked)]
    if is_unnamed:
        unnamed = [Reading("grid", side, [], columns=group) for group in _groups(columns, [], is_asked)]
        are_ids = columns.is_unique(names) and all(text.isdigit() for text in table.texts(names[0]))
        readings = (readings if are_ids and (table.header or columns.is_counter(names[0])) else []) + unnamed
    return [replace(reading, is_plain=len(reading.columns) > 1) for reading in readings]


def _may_be_cells(columns: Columns, column: int) -> bool:
    """A first column of numbers, under a heading that could be a task's."""
    has_heading = column in columns.table.headings or not columns.table.header
    return has_heading and not columns.kind(column) and columns.values(column) > 0.9


def _groups(columns: Columns, names: list[int], is_asked: bool) -> list[list[int]]:
    table = columns.table
    free = [c for c in columns.free if c not in names and (c in table.headings or not table.header)]
    open_ones = [c for c in free if columns.kind(c) in _ALSO_MEMBERS]
    cells = [
        c
        for c in open_ones
        if columns.values(c) >= 0.5 and not (columns.kind(c) == "name" and c < min(names, default=0))
    ]
    cells = sorted({*cells, *_with_own_marks(columns, [c for c in open_ones if not columns.kind(c)], is_asked)})
    if not cells:
        return []
    questions = defaultdict(list)
    for column in open_ones:
        if question := question_and_item(table.headings.get(column, ""))[0]:
            questions[" ".join(question.split()[:4])].append(column)
    if groups := [group for group in questions.values() if len(group) > 1 and not set(cells).isdisjoint(group)]:
        return groups
    last_name = max((column for column in names if column < cells[0]), default=-1)
    return [
        [
            column
            for column in free
            if (cells[0] <= column <= cells[-1] and _belongs(columns, column))
            or (column > last_name and not columns.kind(column) and (columns.values(column) or not table.texts(column)))
        ]
    ]


def _belongs(columns: Columns, column: int) -> bool:
    """Of a column amid the grid's. Max may be a person there."""
    kind = columns.kind(column)
    is_known = kind in (*FIELDS["worker"], *FIELDS["task"], *NAMING, "total", "note", "stamp", "detail", "measure")
    return not is_known or kind in _ALSO_MEMBERS or plain(columns.table.headings[column]) in _ALSO_PEOPLE


def _with_own_marks(columns: Columns, candidates: list[int], is_asked: bool) -> list[int]:
    """Columns that share a few short texts, such as "high" and "low"."""
    texts = [c for c in candidates if columns.table.texts(c) and columns.values(c) < 0.5]
    marks = {text for column in texts for text in columns.sample(column) if not is_number(text)}
    cells = sum(len(columns.sample(column)) for column in texts)
    are_marks = (
        len(marks) <= _MOST_MARKS and all(len(mark) <= _MARK_LENGTH for mark in marks) and cells > 2 * len(marks)
    )
    shared = len(texts) > 1 and not set(columns.sample(texts[0])).isdisjoint(columns.sample(texts[-1]))
    return texts if (are_marks and shared) or (is_asked and len(texts) == len(candidates)) else []


def find_field_rows(columns: Columns, reading: Reading) -> None:
    """Rows such as "Capacity" at the top or the bottom of a grid are about its columns."""
    table, side = columns.table, other(reading.side)
    key, kept = f"{side}_fields", table.given.get("keep_rows", [])
    edges = table.rows[:_EDGE_ROWS] + table.rows[_EDGE_ROWS:][-_EDGE_ROWS:]
    for row in edges:
        cells = table.sheet.rows[row]
        label = joined(cells, reading.names) or next(iter(cells.values()))
        texts = [cells[column] for column in reading.columns if column in cells]
        numbers = sum(map(is_number, texts)) / max(len(texts), 1)
        name = columns.field_for(role_of(label).kind, side, numbers)
        if not name or kept == row or (isinstance(kept, list) and row in kept) or row in reading.field_rows.values():
            continue
        if name in table.given.get(key, {}) or name in reading.field_rows or (name in TEXT_FIELDS and numbers > 0.5):
            continue
        if plain(label) in _ALSO_PEOPLE and reading.side == "worker":
            if numbers < 1 or not _is_outermost(columns, reading, row):
                continue
            if min(map(columns.numbers, reading.columns)) > 1 / 2:
                options = [
                    Option(f"It is each {side}'s `{name}`.", {key: table.given.get(key, {}) | {name: row}}),
                    Option(f"It is a {reading.side}.", {key: table.given.get(key, {}) | {name: []}}),
                ]
                raise ambiguous(table, f'row {row}, "{label}", could be a limit or a name.', options)
        reading.field_rows[name] = row


def _is_outermost(columns: Columns, reading: Reading, row: int) -> bool:
    table = columns.table
    at = table.rows.index(row)
    return any(
        all(role_of(joined(table.sheet.rows[each], reading.names)).kind for each in rows)
        for rows in (table.rows[:at], table.rows[at + 1 :])
    )
