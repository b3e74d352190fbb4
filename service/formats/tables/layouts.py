"""The layout of a request: reading it, finding the sheet that each entry names, and writing the one that was used."""

from operator import attrgetter
from typing import Any

import orjson

from service.formats.json.text import TextError, parse
from service.formats.json.writing import dumps
from service.formats.tables.files.opening import sheets_of
from service.formats.tables.guessing.rows import blocks_on, tables_on
from service.formats.tables.headings import other
from service.formats.tables.refusals import Option, TableError
from service.formats.tables.sheet import Allowance, Sheet
from service.formats.tables.table import Layout, Reading, Table, listed, listing, references_to
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, quoted, shortened
from service.runtime.work import File
from service.schemas import tables as schemas
from service.schemas.suggestions import folded
from service.schemas.validation import validate

_OF_A_TABLE = schemas.TableLayout.__annotations__.keys()
_PLACING = {"within", "shape", "worker", "task", "columns", "worker_fields", "task_fields"}
_LONGEST = 1 << 20
_MOST_BRACKETS = 5000
_MOST_SHEETS = 200
_MOST_OPTIONS, _OPTIONS_BYTES, _DETAIL_LENGTH = 6, 5000, 880  # a problem document is bounded


def layout_in(given: object, budget: Budget) -> Layout:
    """With every table's keys under `tables`."""
    if isinstance(given, str):
        try:
            if len(given) > _LONGEST or given.count("[") + given.count("{") > _MOST_BRACKETS:
                raise ApiError(422, "invalid_layout", "The layout is too long.")
            given = parse(given.encode(errors="replace"), budget.stop) if given.strip() else None
        except (TextError, RecursionError):
            raise ApiError(422, "invalid_layout", f"The layout is not JSON: {quoted(str(given))}.") from None
    try:
        layout: Layout = dict(validate(schemas.Layout, {} if given is None else given, budget.stop))
    except ApiError as error:
        raise ApiError(422, "invalid_layout", faults=error.under("layout").faults) from None
    own = {key: layout.pop(key) for key in _OF_A_TABLE if key in layout}
    layout["tables"] = [own | entry for entry in layout.get("tables", [])] or [own] * bool(own)
    return layout


def sheets_in(files: list[File], entries: list[Layout], budget: Budget) -> list[Sheet]:
    allowance, sheets = Allowance(budget), []
    for number, file in enumerate(files, 1):
        own = [entry for entry in entries if _is_named(entry.get("file", number), file.name, number)]
        encoding, delimiter = (next((e[key] for e in own if key in e), None) for key in ("encoding", "delimiter"))
        name = file.name or f"file {number}" * (len(files) > 1)
        found = sheets_of(File(name, file.content), allowance, encoding, delimiter)
        if not any(sheet.rows for sheet in found):
            raise ApiError(422, "empty_table", f"There is nothing in {shortened(name, 80) or 'the file'}.")
        for at, sheet in enumerate(found, 1):
            sheet.file_number, sheet.number = number, at
        sheets += [sheet for sheet in found if sheet.rows]
        if len(sheets) > _MOST_SHEETS:
            raise ApiError(422, "invalid_layout", f"There are more than {_MOST_SHEETS} sheets. Send only those needed.")
    return sheets


def tables_in(sheets: list[Sheet], entries: list[Layout], budget: Budget) -> list[Table]:
    """A hidden sheet is read only if the layout names it."""
    given: dict[Sheet, list[Layout]] = {sheet: [] for sheet in sheets}
    for entry in sorted(entries, key=lambda entry: ("sheet" not in entry, "file" not in entry)):
        given[_sheet_for(entry, given, budget)].append(entry)
    tables = []
    for sheet, own in given.items():
        is_open = len(own) < 2 and not any(entry.keys() & _PLACING for entry in own) and not sheet.is_hidden
        if is_open and (blocks := blocks_on(sheet)):
            own[:] = [next(iter(own), {}) | blocks[0], blocks[1]]
        for entry in own or [{"shape": "ignore"} if sheet.is_hidden else {}]:
            found = tables_on(sheet, entry, budget)
            tables += found[: 1 if len(own) > 1 or entry.get("shape") == "ignore" else None]
    return tables


def _is_named(wanted: str | int, name: str, number: int) -> bool:
    return wanted == number or folded(str(wanted)) in (folded(name), folded(name.replace("\\", "/").rpartition("/")[2]))


def _sheet_for(entry: Layout, given: dict[Sheet, list[Layout]], budget: Budget) -> Sheet:
    """Where it is not named, the first free sheet that has the headings which the entry uses."""
    sheets = list(given)
    for key, place in (("file", attrgetter("file", "file_number")), ("sheet", attrgetter("name", "number"))):
        if key in entry and entry[key] != "":
            known = listing(list(dict.fromkeys(quoted(place(s)[0] or place(s)[1]) for s in sheets)))
            if not (sheets := [sheet for sheet in sheets if _is_named(entry[key], *place(sheet))]):
                detail = f"The layout names the {key} {quoted(entry[key])}, but those with any cells are {known}."
                raise ApiError(422, "invalid_layout", detail)
    sheets.sort(key=lambda sheet: (bool(given[sheet]), sheet.is_hidden))
    places = [entry.get(key, []) for key in ("worker", "task", "columns")]
    places += [place for key in ("worker_fields", "task_fields") for place in entry.get(key, {}).values()]
    headings = [each for place in places for each in listed(place) if isinstance(each, str) and each[:1] != "$"]
    for sheet in sheets if len(sheets) > 1 and headings else ():
        if all(map(tables_on(sheet, {}, budget)[0].headed, headings)):
            return sheet
    return sheets[0]


def used_layout(table: Table, reading: Reading) -> Layout:
    layout = table.given | _place_of(table) | table.guessed
    layout = {key: value for key, value in layout.items() if key not in ("worker", "task", "columns")}
    if reading.shape == "ignore":
        return layout | reading.outline()
    layout |= {"header": [table.header[0], table.header[-1]] if table.header[1:] else sum(table.header)}
    layout |= reading.outline() | {"show": references_to(reading.show)}
    places: dict[tuple[str, str], Any] = {key: references_to(columns) for key, columns in reading.fields.items()}
    places |= {(other(reading.side), name): row for name, row in reading.field_rows.items()}
    for (side, name), place in places.items():
        layout[f"{side}_fields"] = layout.get(f"{side}_fields", {}) | {name: place}
    return layout


def _place_of(table: Table) -> Layout:
    sheet = table.sheet
    return {"file": sheet.file_number} | ({"sheet": sheet.name} if sheet.name else {})


def refusal_of(error: TableError, layout: Layout, tables: list[Table]) -> ApiError:
    """Each option becomes a whole layout, which the detail quotes too, as far as it has room."""
    readings = [
        {"description": shortened(option.description, 400), "layout": _with_option(layout, tables, error.table, option)}
        for option in error.options[:_MOST_OPTIONS]
    ]
    while len(dumps(readings)) > _OPTIONS_BYTES:
        readings.pop()
    detail = error.detail
    for shows_layouts in (True, False) if error.code != "values_needed" else ():
        offers = (
            f" ({at}) {each['description']}" + f" Layout: {dumps(each['layout']).decode()}" * shows_layouts
            for at, each in enumerate(readings, 1)
        )
        if len(whole := error.detail + "".join(offers)) <= _DETAIL_LENGTH:
            detail = whole
            break
    extra = {"readings": orjson.loads(dumps(readings))} if readings else {}
    return ApiError(422, error.code, detail, **error.extra, **extra)


def _with_option(layout: Layout, tables: list[Table], subject: Table, option: Option) -> Layout:
    whole = {key: value for key, value in (layout | option.layout).items() if key not in (*_OF_A_TABLE, "tables")}
    own = {key: value for key, value in option.layout.items() if key in _OF_A_TABLE}
    changes, entries = dict(option.others) | {subject: own}, []
    for table in tables:
        entry = table.given | changes.get(table, {})
        if "shape" in changes.get(table, {}) and ("worker" in changes[table] or "task" in changes[table]):
            entry = {key: value for key, value in entry.items() if key not in ("worker", "task")} | changes[table]
        if "last_row" in table.guessed:  # it shares its sheet
            entry = {"header": table.header[-1:], "last_row": table.guessed["last_row"]} | entry
        if entry:
            entries.append(entry if len(tables) == 1 else _place_of(table) | entry)
    if len(entries) == 1:
        return entries[0] | whole
    return ({"tables": entries} if entries else {}) | whole
