"""CSV and TSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from service.formats.tables.files.encodings import text_of
from service.formats.tables.sheet import Allowance, Sheet, cleaned, unreadable
from service.runtime.work import File

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}  # the earlier wins a tie
_SEP_LINE = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?:\r\n|\r|\n)', re.IGNORECASE)
_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports keep Excel from dropping the zeros of 007
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 200, 1 << 18


def read_delimited(file: File, allowance: Allowance, encoding: str | None, delimiter: str | None) -> Sheet:
    allowance.spend(len(file.content))
    with allowance.budget.borrowed(len(file.content) * 16):  # a line of bare commas becomes a list
        text, name, is_guess = text_of(file.name, file.content, encoding)
        if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000])) > 4 + len(text[:2000]) // 20:
            raise unreadable(file.name, "it is not a CSV, TSV, XLSX or ODS file.")
        if stated := _SEP_LINE.match(text):
            text = text[stated.end() :]
        delimiter = delimiter or (stated[1] if stated and stated[1] not in '"\r ' else _delimiter_of(text))
        between = _DELIMITERS.get(delimiter, f'"{delimiter}"')
        doubt = " (a guess: if accents look wrong, set `encoding`)" if is_guess else ""
        sheet = Sheet(file.name, delimiter=delimiter, saved_as=f"{name} text{doubt} with {between} between its cells")
        _fill(sheet, text.rstrip("\x1a"), delimiter, allowance)
    return sheet


def _fill(sheet: Sheet, text: str, delimiter: str, allowance: Allowance) -> None:
    number = 0
    try:
        for number, fields in enumerate(_rows_of(text + "\n\x1a", delimiter), 1):
            cells = {at: cell for at, field in enumerate(fields) if field and (cell := _cell_of(field))}
            sheet.add(number, cells, allowance.budget)
            if cells:
                sheet.widths[number] = len(fields)
            if (is_open := fields != ["\x1a"]) and "\n" in "".join(fields):
                _refuse_swallowed_rows(sheet, number, fields, delimiter)
    except csv.Error:
        cause = f"a cell in row {number + 1:,} is too long. Is its closing quote missing?"
        raise unreadable(sheet.file, cause) from None
    if is_open:  # the end mark did not come as a row of its own
        raise unreadable(sheet.file, f"a quote in row {number:,} is never closed. Is the file cut short?")


def _refuse_swallowed_rows(sheet: Sheet, number: int, fields: list[str], delimiter: str) -> None:
    """A stray quote runs on to the next one, and takes the rows between them into its cell."""
    usual = sheet.widths.get(number - 1, 0)
    for field in fields:
        first, *rest = field.split("\n")
        if rest and usual > 2 and all(line.count(delimiter) == usual - 1 for line in rest[:-1] or [first]):
            cause = f"a cell in row {number:,} holds whole rows. Is its closing quote missing?"
            raise unreadable(sheet.file, cause)


def _cell_of(field: str) -> str:
    if field[0] == "=" and (inner := _AS_TEXT.fullmatch(field)):
        field = inner[1]
    return cleaned(field)


def _rows_of(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != " ")


def _delimiter_of(text: str) -> str:
    """The one that gives the most rows the same width. The header counts too, so decimal commas and lists lose."""

    def fit(delimiter: str) -> tuple[int, bool]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(filter(None, _rows_of(text[:_SAMPLE_CHARACTERS], delimiter)), _SAMPLE_ROWS))
        rows = [row for row in rows if len(row) > 1]
        widths = Counter(len(row) for row in rows if not any(cell.count('"') % 2 for cell in row))
        alike = max(widths.values(), default=0)
        return len(rows) + alike, alike == len(rows)

    best = max(_DELIMITERS, key=fit)
    return best if fit(best)[0] else ","
