"""Asks about the columns and rows at a grid's edge that are unlike the rest, such as years of service beside ranks."""

from dataclasses import replace

from service.formats.tables.guessing.columns import Columns
from service.formats.tables.headings import other, role_of
from service.formats.tables.marks import level_of
from service.formats.tables.numbers import evident
from service.formats.tables.refusals import Option, ambiguous
from service.formats.tables.sentences import outline_of
from service.formats.tables.table import Reading, Table, joined, listed
from service.runtime.errors import quoted

_DEEPEST = 4  # columns from an edge
_MOST_ROWS = 200  # that are compared
_LEAST_CELLS = 6  # fewer show no scale


def question_edges(columns: Columns, reading: Reading) -> None:
    table = columns.table
    if "marks" not in table.given:
        _question_rows(table, reading)
        if "columns" not in table.given:
            _question_columns(columns, reading)


def _question_columns(columns: Columns, reading: Reading) -> None:
    table, chosen = columns.table, reading.columns
    about_columns = set(reading.field_rows.values())
    rows = [table.sheet.rows[row] for row in table.rows[:_MOST_ROWS] if row not in about_columns]

    def texts_in(some: list[int]) -> list[str]:
        return [cells[column] for cells in rows for column in some if column in cells]

    def is_odd(column: int, rest: list[int]) -> bool:
        headings = [table.headings.get(each, "") for each in rest]
        is_question = table.headings.get(column, "").endswith("?") and not any("?" in text for text in headings)
        return len(rest) > 1 and (is_question or _is_unlike(texts_in([column]), texts_in(rest)))

    inner = chosen
    for step in (1, -1):
        inwards = inner[::step]
        odd = [depth for depth in range(min(_DEEPEST, len(inner))) if is_odd(inwards[depth], inwards[depth + 1 :])]
        inner = inwards[max(odd, default=-1) + 1 :][::step]
    ticks = {text for text in texts_in(chosen) if level_of(text)}
    named = [  # "Phone" and "Mail" may be duties
        column
        for column in (chosen[0] - 1, chosen[-1] + 1)
        if columns.kind(column) in ("detail", "email") and texts_in([column]) and ticks.issuperset(texts_in([column]))
    ]
    if doubtful := sorted({*chosen} - {*inner}) or named:
        rivals = [replace(reading, columns=some) for some in (inner, sorted({*chosen, *named}))]
        options = [Option(outline_of(table, each), each.outline()) for each in rivals]
        raise ambiguous(table, f"{table.named(doubtful)} may or may not be among the {other(reading.side)}s.", options)


def _question_rows(table: Table, reading: Reading) -> None:
    side, wanted = other(reading.side), set(reading.columns)
    rows = [row for row in table.rows if row not in reading.field_rows.values()]
    kept = listed(table.given.get("keep_rows", []))

    def texts_in(some: list[int]) -> list[str]:
        return [text for row in some for column, text in table.sheet.rows[row].items() if column in wanted]

    for row in dict.fromkeys(rows[:1] + rows[-1:]) if len(rows) > 2 else ():
        label, texts = joined(table.sheet.rows[row], reading.names), texts_in([row])
        counts_members = role_of(label).kind == "name" and label.endswith("s") and label.count(" ") == 0
        is_odd = counts_members or _is_unlike(texts, texts_in([each for each in rows[:_MOST_ROWS] if each != row]))
        if is_odd and row not in kept and texts and all(evident(text) is not None for text in texts):
            key = f"{side}_fields"
            options = [
                Option(f"Leave out row {row}.", {"skip_rows": [*listed(table.given.get("skip_rows", [])), row]}),
                Option(f"It is each {side}'s `max`.", {key: table.given.get(key, {}) | {"max": row}}),
                Option(f"It is a {reading.side}.", {"keep_rows": [*kept, row]}),
            ]
            raise ambiguous(table, f"row {row}, {quoted(label)}, does not look like a {reading.side}'s.", options)


def _is_unlike(texts: list[str], rest: list[str]) -> bool:
    """Numbers beside marks, or numbers far beyond a scale whose few values the rest repeat."""
    own, others = ([number for text in each if (number := evident(text)) is not None] for each in (texts, rest))
    if len(own) < max(2, len(texts)) or not rest:
        return False
    if not others:
        return all(map(level_of, rest))
    if len(others) < max(_LEAST_CELLS, 2 * len(set(others))) or not 0 < (top := max(others)) * 2 < max(own):
        return False
    return sum(number > top for number in own) * 2 > len(own)
