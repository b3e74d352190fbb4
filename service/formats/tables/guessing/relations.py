"""Settles on a reading for each table of a request: one holds the pairs, and others list the names that it uses."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from service.formats.tables.guessing import doubts
from service.formats.tables.guessing.bans import only_forbids, settle_marking
from service.formats.tables.guessing.columns import NAMING, Columns
from service.formats.tables.guessing.grids import find_field_rows
from service.formats.tables.guessing.header import known_headings
from service.formats.tables.guessing.outliers import question_edges
from service.formats.tables.guessing.shapes import readings_of
from service.formats.tables.headings import SIDES, Side, other, role_of
from service.formats.tables.lists import items_of, separator_in
from service.formats.tables.marks import level_of
from service.formats.tables.names import column_names, first_words, loose, prefixes_of
from service.formats.tables.numbers import is_number
from service.formats.tables.refusals import Option, TableError, ambiguous
from service.formats.tables.sentences import outline_of
from service.formats.tables.table import Reading, Table

Names = dict[Side, set[str]]

_LISTS: dict[str, Side] = {"workers": "worker", "tasks": "task"}
_STRENGTH = {"choices": 4, "grid": 3, "pairs": 3, "lists": 3, "hours": 0}
_OF_TEXT = ("tags", "requires", "conflicts")
_MOST_KEYS = 30  # columns that are tried as a list's names
_IGNORE = {"shape": "ignore"}


def settle(tables: list[Table]) -> list[tuple[Table, Reading]]:
    columns = {table: Columns(table) for table in tables if table.rows and table.given.get("shape") != "ignore"}
    candidates = {table: readings_of(each) for table, each in columns.items() if table.given.get("shape") not in _LISTS}
    for table, readings in candidates.items():
        if "shape" in table.given and not readings:
            raise table.invalid(f'nothing looks like the shape "{table.given["shape"]}". Name its `columns`.')
    if any(each.of_kind("requires") for each in columns.values()):
        candidates = {t: [r for r in found if not _is_of_tags(columns[t], r)] for t, found in candidates.items()}
    settled: dict[Table, Reading] = {}
    names: Names = {"worker": set(), "task": set()}
    main = max(filter(candidates.get, candidates), key=lambda t: _strength(columns[t], candidates[t]), default=None)
    if main is not None:
        settled[main] = _turned(columns[main], _only(columns[main], candidates[main]), columns.values())
        names = _names_in(main, settled[main])
    for table in columns:
        if table is not main:
            settled[table] = _beside(columns[table], candidates.get(table, []), main, names)
    if all(reading.shape == "ignore" for reading in settled.values()) or (main is None and len(settled) == 1):
        raise _no_pairs(next(iter(columns), tables[0]))
    for table, reading in settled.items():
        _finish(columns[table], reading)
    doubts.question_units(settled)
    return [(table, settled.get(table, Reading("ignore"))) for table in tables]


def _finish(columns: Columns, reading: Reading) -> None:
    if reading.shape != "ignore":
        columns.finished(reading)
    if reading.shape == "grid":
        find_field_rows(columns, reading)
        question_edges(columns, reading)
        doubts.question_numbered_grid(columns.table, reading)
    if reading.shape in ("choices", "lists"):
        doubts.question_further_choices(columns, reading)
    settle_marking(columns.table, reading)


def _turned(main: Columns, reading: Reading, every: Iterable[Columns]) -> Reading:
    """A grid whose corner says nothing has tasks as its rows, if another table calls them or its columns so."""
    if reading.shape != "grid" or main.given.keys() & set(SIDES) or any(main.kind(c) in NAMING for c in reading.names):
        return reading
    names = _names_in(main.table, reading)
    for columns in (each for each in every if each is not main):
        limited = [other(side) for c in columns.of_kind("max") if (side := columns.table.roles[c].side)]
        for column in columns.of_kind("name", "id")[:1]:
            side = columns.table.roles[column].side or next(iter(limited), None)
            own = set(map(loose, columns.table.names([column])))
            if side and len(own & names[other(side)]) * 2 > len(own) and not own & names[side]:
                return replace(reading, side=other(reading.side))
    return reading


def _is_of_tags(columns: Columns, reading: Reading) -> bool:
    return (
        reading.shape == "lists" and "shape" not in columns.table.given and columns.kind(reading.columns[0]) == "tags"
    )


def _strength(columns: Columns, readings: list[Reading]) -> tuple[bool, bool, int, bool, int]:
    table, best = columns.table, max(readings, key=lambda reading: reading.is_plain)
    is_asked = any(key in table.given for key in ("shape", "columns"))
    has_limits = bool(columns.of_kind("max", "min", "sections", "needs", "hours"))
    is_list = has_limits and (columns.row_side == "task" or not best.is_plain)
    strength = _STRENGTH[best.shape] if best.is_plain and not is_list else 0
    return (
        not (only_forbids(table, best) or _holds_hours(table, best)),
        is_asked,
        strength,
        not is_list,
        len(table.rows) * max(1, len(best.columns)),
    )


def _only(columns: Columns, readings: list[Reading]) -> Reading:
    table = columns.table
    _refuse_doubtful_header(columns, readings)
    if len(readings) > 1:
        options = [Option(outline_of(table, reading), reading.outline()) for reading in readings]
        if all(reading.shape == "lists" for reading in readings):
            options.append(doubts.as_tiers(table, readings[0], sorted({c for each in readings for c in each.columns})))
        raise ambiguous(table, "the pairs can be read in more than one way.", options)
    return readings[0]


def _refuse_doubtful_header(columns: Columns, readings: list[Reading]) -> None:
    """The first row may be data, if it has no known heading and is like the rows below it."""
    table = columns.table
    if "header" in table.given or len(table.header) != 1 or min(table.filled) not in table.lowest:
        return
    row, (first, *rest) = table.header[0], table.lowest.items()
    if known_headings(table.sheet, row, table.rows[:5]):
        return

    def is_like_data(column: int, text: str) -> bool:
        if is_number(text) or level_of(text):
            return columns.values(column) > 0.5
        return text in others or any(item in others for item in items_of(text, separator_in([text])))

    others = {
        item
        for column in list(table.filled)[:_MOST_KEYS]
        for text in columns.sample(column)
        for item in items_of(text, separator_in([text]))
    }
    alike = sum(is_like_data(*cell) for cell in rest)
    counts_up = [text for _, text in rest] == [str(number + 1) for number in range(len(rest))] and len(rest) > 2
    if (alike * 2 >= len(rest) > 0 or first[1] in others) and not (counts_up and not is_number(first[1])):
        options = [
            Option(f"Row {row} holds headings.", {"header": row}),
            Option("There are no headings.", {"header": 0}),
        ]
        raise ambiguous(table, f"row {row} could be headings or data.", options)


def _names_in(table: Table, reading: Reading) -> Names:
    own = table.names(reading.names)
    if reading.shape == "pairs":
        partners = table.names(reading.partners)
    elif reading.shape in ("grid", "hours"):
        partners = list(column_names(table, reading.columns).values())
    else:
        texts = {(column, text) for column in reading.columns for text in table.texts(column)}
        separator, prefixes = table.given.get("separator"), {}
        if reading.shape == "lists":
            separator = separator or separator_in(text for _, text in texts)
            prefixes = prefixes_of(table, reading.columns)
        partners = [prefixes.get(column, "") + item for column, text in texts for item in items_of(text, separator)]
        if words := table.given.get("first_words"):
            partners = [first_words(name, words) for name in partners]
    return {reading.side: set(map(loose, set(own))), other(reading.side): set(map(loose, set(partners)))}


def _beside(columns: Columns, readings: list[Reading], main: Table | None, names: Names) -> Reading:
    """The reading of a table that is not the main one."""
    table, shape = columns.table, columns.table.given.get("shape")
    if readings and (shape or "columns" in table.given):
        return _only(columns, readings)
    if readings and only_forbids(table, readings[0]):
        return readings[0]
    if readings and _holds_hours(table, readings[0]):
        return replace(_only(columns, readings), shape="hours")
    found = _as_list(columns, names)
    rivals = [reading for reading in readings if reading.is_plain]
    if found and found.side == "task":  # its columns are details of tasks, unless they name the workers
        rivals = [each for each in rivals if _names_in(table, each)["worker"] & names["worker"]]
    elif found or not rivals:
        rivals = [each for each in rivals if _names_in(table, each)["task"] & names["task"]]
    if found and rivals and rivals[0].shape == "pairs" and columns.of_kind("max", "min", "sections", "needs"):
        rivals = []
    if rivals and main is not None:
        both = {"shape": rivals[0].shape}
        options = [
            Option(f"Read only {main.sheet.title}.", _IGNORE),
            Option(f"Read only {table.sheet.title}.", both, [(main, _IGNORE)]),
            Option("Read both, as one table.", both),
            *(Option(f"It lists the {side}s.", {"shape": f"{side}s"}) for side in ([found.side] if found else SIDES)),
        ]
        raise ambiguous(table, f"there are pairs, and there are also pairs in {main.sheet.title}.", options)
    if found and shape is None:
        _refuse_list_without_header(columns, found, names)
    return found or Reading("ignore")


def _refuse_list_without_header(columns: Columns, reading: Reading, names: Names) -> None:
    table = columns.table
    if (
        "header" not in table.given
        and reading.names
        and loose(table.lowest.get(reading.names[0], "")) in names[reading.side]
    ):
        fields = {f"{reading.side}_fields": {"max": "$B"}} if len(table.filled) == 2 and columns.numbers(1) else {}
        layout = reading.outline() | {"header": 0} | fields
        option = Option("It has no headings" + ", and column B is each one's `max`" * bool(fields) + ".", layout)
        raise ambiguous(table, f"row {table.header[0]} names a {reading.side}, where headings should be.", [option])


def _as_list(columns: Columns, names: Names) -> Reading | None:
    """By the column that has the most of the names that the pairs use, or else by its headings."""
    table, given = columns.table, columns.table.given
    stated = _LISTS.get(given.get("shape", "")) or next(
        (side for side in SIDES if side in given or f"{side}_fields" in given), None
    )
    said = next((table.roles[c].side for c in columns.of_kind("id", "name") if table.roles[c].side), None)
    titles = (role_of(title) for title in (table.sheet.name, table.sheet.file.rpartition(".")[0]))
    said = said or next((role.side for role in titles if role.side), None)
    said = said or (columns.row_side if not any(names.values()) and columns.of_kind("name", "part") else None)
    matches: Counter[tuple[Side, tuple[int, ...]]] = Counter()
    for side in [stated] if stated else SIDES:
        plain_ones = [
            [c] for c in columns.free[:_MOST_KEYS] if columns.kind(c) in ("", "name", "id") or columns.numbers(c) < 0.5
        ]
        for key in [columns.given[side]] if side in columns.given else columns.namings(side, []) + plain_ones:
            own = set(map(loose, table.names(key)))
            shared = len(own & names[side])
            is_by_chance = all(map(is_number, own)) and said != side and (said or key[:1] != [min(table.filled)])
            if shared * 2 >= min(len(own), len(names[side])) and shared and (stated or not is_by_chance):
                matches[side, tuple(key)] = shared
    if matches:
        best = [key for key, count in matches.items() if count == max(matches.values())]
        sides = {side for side, _ in matches}
        if len(sides) > 1 and said is None and len({key for _, key in matches}) == 1:
            options = [Option(f"It lists {side}s.", {"shape": f"{side}s"}) for side in SIDES]
            raise ambiguous(table, "the names could be those of workers or of tasks.", options)
        side, chosen_key = max((each for each in matches if each[0] == said), key=matches.__getitem__, default=best[0])
        return Reading(f"{side}s", side, list(chosen_key))
    has_fields = bool(columns.of_kind("max", "min", "sections", "needs", "hours", "max_hours", *_OF_TEXT))
    if chosen := stated or (said if has_fields or not any(names.values()) else None):
        return Reading(f"{chosen}s", chosen, columns.naming(chosen, []))
    return None


def _holds_hours(table: Table, reading: Reading) -> bool:
    titles = (table.headings.get(min(table.filled), ""), table.sheet.name, table.sheet.file.rpartition(".")[0])
    is_titled = any(role_of(title).kind == "hours" for title in titles)
    return reading.shape == "hours" or (is_titled and reading.shape == "grid" and reading.is_plain)


def _no_pairs(table: Table) -> TableError:
    if not table.rows:
        return TableError(table, "empty_table", f"In {table.sheet.title}, no rows of data are left to read.")
    if barring := [column for column, role in table.roles.items() if role.kind in ("conflicts", "unavailable")]:
        detail = f"In {table.sheet.title}, {table.named(barring)} can only rule pairs out."
        return TableError(table, "unknown_shape", f"{detail} Add a file that says who can do what, or lists the tasks.")
    empty = [column for column in table.headings if not table.texts(column)]
    detail = (
        f"In {table.sheet.title}, nothing looks like a grid, ranked choices, a pair in each row or a list in each cell."
        f"{f' Nothing stands in {table.named(empty)}.' if empty else ''}"
        " Give a layout with its `shape`, `header` and `columns`, or add the file that says who can do what."
    )
    return TableError(table, "unknown_shape", detail)
