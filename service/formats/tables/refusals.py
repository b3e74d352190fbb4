"""Refusals that name a cell, and those that a layout can settle."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from service.formats.tables.sheet import letters_of
from service.formats.tables.table import Layout, Table
from service.runtime.errors import quoted


class Option(NamedTuple):
    description: str
    layout: Layout  # keys to add to the table's layout, or to the request's
    others: Sequence[tuple[Table, Layout]] = ()  # and to those of other tables


class TableError(Exception):
    """It becomes a 422 once each option has been made into a whole layout."""

    def __init__(self, table: Table, code: str, detail: str, options: Sequence[Option] = (), **extra: Any) -> None:
        super().__init__(detail)
        self.table, self.code, self.detail, self.options, self.extra = table, code, detail, options, extra


def ambiguous(table: Table, doubt: str, options: Sequence[Option]) -> TableError:
    return TableError(table, "ambiguous_table", f"In {table.sheet.title}, {doubt}", options)


def address_of(row: int, column: int) -> str:
    return f"{letters_of(column)}{row}"


def bad_cell(
    table: Table, row: int, column: int, cause: str, options: Sequence[Option] = (), code: str = "bad_cell"
) -> TableError:
    """`cause` goes on from "cell B7 holds TEXT" or "cell B7 is empty"."""
    sheet, address = table.sheet, address_of(row, column)
    text = sheet.rows.get(row, {}).get(column, "")
    detail = f"In {sheet.title}, cell {address} {f'holds {quoted(text)}' if text else 'is empty'}{cause}"
    cell = {"file": sheet.file[:80], "sheet": sheet.name[:40], "address": address, "text": text[:60]}
    return TableError(table, code, detail, options, cell=cell)
