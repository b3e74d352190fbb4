"""Files to an instance: open them, find their tables, settle their readings, read the cells, and say what was done."""

from typing import Any, NamedTuple

from service.formats.query import Query, choice_in, fields_in, with_fields
from service.formats.received import Received
from service.formats.tables import review
from service.formats.tables.collecting.choices import ChoicesReader
from service.formats.tables.collecting.grids import GridReader
from service.formats.tables.collecting.pairs import PairsReader
from service.formats.tables.collecting.pool import Pool
from service.formats.tables.collecting.reader import TableReader
from service.formats.tables.collecting.values import MEANINGS
from service.formats.tables.document import document_of
from service.formats.tables.files.forms import parts_of, starts_like_a_form
from service.formats.tables.guessing.bans import only_forbids
from service.formats.tables.guessing.relations import settle
from service.formats.tables.layouts import layout_in, refusal_of, sheets_in, tables_in, used_layout
from service.formats.tables.refusals import TableError
from service.formats.tables.sentences import sentences_about
from service.formats.tables.sheet import letters_of
from service.formats.tables.table import Layout, Reading, Table
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, shortened
from service.runtime.work import File, Work

_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_LENGTH = 12, 200, 80
_READERS: dict[str, type[TableReader]] = {
    "grid": GridReader,
    "hours": GridReader,
    "pairs": PairsReader,
    "choices": ChoicesReader,
    "lists": ChoicesReader,
}


class Imported(NamedTuple):
    received: Received
    layout: Layout
    tables: list[Table]


def read_tables(work: Work, kind: str | None) -> Received:
    return imported(take_files(work), work.query, work.budget, kind).received


def take_files(work: Work) -> list[File]:
    """Takes the body out of the work. A form's other parts join the query."""
    body, work.body = bytes(work.body), bytearray()
    if work.files:
        return work.files
    if not starts_like_a_form(body):
        work.budget.reserve(len(body))
        return [File("", body)]
    files, fields = parts_of(body, work.budget)
    work.query = fields | work.query
    if not files:
        raise ApiError(422, "empty_table", "The form has no `file` part.")
    return files


def tables_of(files: list[File], layout: Layout, budget: Budget) -> list[Table]:
    return tables_in(sheets_in(files, layout["tables"], budget), layout["tables"], budget)


def imported(files: list[File], query: Query, budget: Budget, kind: str | None = None) -> Imported:
    layout = layout_in(query.get("layout"), budget)
    if values := choice_in(query, "values", tuple(MEANINGS)):
        layout["values"] = values
    fields = with_fields(layout.get("instance", {}), fields_in(query, budget.stop))
    pool = Pool(budget, layout.get("values"), layout.get("unlisted"), fields)
    tables = tables_of(files, layout, budget)
    try:
        readings = settle(tables)
        _collect(readings, pool)
    except TableError as error:
        raise refusal_of(error, layout, tables) from None
    sentences = [each for table, read in readings for each in sentences_about(table, read, pool.said.get(table, []))]
    sentences += review.summary_of(pool)
    review.warn_of_names(pool)
    for table, reading in readings:
        review.warn_of_typed_names(table, reading, pool)
        review.warn_of_the_unread(table, reading, pool)
    document = with_fields(document_of(pool, kind or layout.get("kind")), fields)
    labels = (pool.members["worker"].labels, pool.members["task"].labels)
    used = layout | {"tables": [used_layout(table, reading) for table, reading in readings]}
    return Imported(Received(document, pool.warnings, sentences, labels), used, tables)


def _collect(readings: list[tuple[Table, Reading]], pool: Pool) -> None:
    """Lists of members come first, so that names in pairs can be checked against them, and bans come last."""
    pool.overriding = {table for table, reading in readings if only_forbids(table, reading)}
    ordered = sorted(
        readings, key=lambda each: (each[1].has_pairs, each[1].shape == "hours", each[0] in pool.overriding)
    )
    ordered = [(table, reading) for table, reading in ordered if reading.shape != "ignore"]
    readers = [_READERS.get(reading.shape, TableReader)(table, reading, pool) for table, reading in ordered]
    for reader in readers:
        reader.read_members()
    for reader in readers:
        reader.read_fields("task")
    pool.said.setdefault(ordered[-1][0], []).extend(review.take_times_from_names(pool))
    pool.said[ordered[-1][0]] += review.take_places_from_names(pool)
    for reader in readers:
        reader.read_fields("worker")
    review.drop_idle_hours(pool)
    pool.share_among_twins()
    _refuse_if_empty(ordered, pool)


def _refuse_if_empty(readings: list[tuple[Table, Reading]], pool: Pool) -> None:
    allowing = [table for table, reading in readings if reading.has_pairs and table not in pool.overriding]
    has_lists = all(members.listed_in for members in pool.members.values())
    has_lists |= any(table.forbids and reading.columns for table, reading in readings)
    if (allowing or not has_lists) and all(value is None for value in pool.pairs.values()):
        table = (allowing or [readings[0][0]])[0]
        advice = 'If an empty cell allows a pair, give the layout {"marks": {"": true}}.'
        raise TableError(table, "empty_table", f"In {table.sheet.title}, no pair is allowed. {advice}")


def preview_of(table: Table) -> dict[str, Any]:
    sheet = table.sheet
    start: list[dict[str, Any]] = []
    for row, cells in sheet.rows.items():
        if len(start) == _PREVIEW_ROWS:
            break
        width = max((column + 1 for column in cells if column < _PREVIEW_COLUMNS), default=0)
        start.append({"row": row, "cells": [shortened(str(cells.get(at, "")), _PREVIEW_LENGTH) for at in range(width)]})
    headings = {letters_of(column): shortened(str(text), 200) for column, text in table.headings.items()}
    return {
        "file": sheet.file,
        "sheet": sheet.name,
        "rows": len(sheet.rows),
        "header": table.header,
        "headings": headings,
        "start": start,
    }
