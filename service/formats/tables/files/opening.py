"""Picks a file's reader by its first bytes. Its name says nothing."""

import re
from bisect import bisect_left, bisect_right

from service.formats.tables.files.archive import Archive, damage_refused
from service.formats.tables.files.delimited import read_delimited
from service.formats.tables.files.encodings import evident_encoding
from service.formats.tables.files.ods import CONTENT, read_ods
from service.formats.tables.files.xlsx import WORKBOOK, read_xlsx
from service.formats.tables.sheet import Allowance, Sheet, unreadable
from service.runtime.work import File

TABLE_TYPES = (
    "text/csv",
    "text/tab-separated-values",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "application/vnd.oasis.opendocument.spreadsheet",
)

_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"%PDF-": "a PDF file",
    b"\x1f\x8b": "a gzip file",
}
_JSON = re.compile(r"""\s*(?:\{|\[\s*(?:[-\[\]{"'0-9]|true|false|null|None|NaN|\Z))""")
_PROSE = re.compile(r"(?:\s*(?:#|//|```).*\n|\s*/\*(?s:.*?)\*/)*+")  # what people leave before JSON
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)
_CELL_BREAK = re.compile(r"[,;\t|]")


def starts_like_json(head: bytes) -> bool:
    text = _start_of(head)
    return bool(_JSON.match(text, found.end() if (found := _PROSE.match(text)) else 0))


def starts_like_a_table(head: bytes) -> bool:
    """Text needs two lines and a delimiter, so that a slip in JSON still gets the message that JSON would."""
    if head.startswith((_ZIP, *_OTHER_FORMATS)):
        return True
    text = _start_of(head).strip()
    has_rows = "\n" in text or "\r" in text or len(text) > 2000
    return has_rows and bool(_CELL_BREAK.search(text)) and not starts_like_json(head)


def sheets_of(file: File, allowance: Allowance, encoding: str | None, delimiter: str | None) -> list[Sheet]:
    for magic, what in _OTHER_FORMATS.items():
        if file.content.startswith(magic):
            raise unreadable(file.name, f"it is {what}. Save it as plain XLSX, ODS or CSV.")
    if file.content.startswith(_ZIP):
        return _workbook(file, allowance)
    if starts_like_json(file.content[:4000]):
        raise unreadable(file.name, "it is JSON, not a table. An instance in JSON is solved as it is, on its own.")
    if _MARKUP.match(_start_of(file.content[:400])):
        raise unreadable(file.name, "it is a web page or XML. Open it in a spreadsheet, and save it as XLSX or CSV.")
    return [read_delimited(file, allowance, encoding, delimiter)]


def _start_of(head: bytes) -> str:
    return head.decode(evident_encoding(head) or "utf-8", "replace").replace("\0", "")


def _workbook(file: File, allowance: Allowance) -> list[Sheet]:
    with damage_refused(file.name):
        archive = Archive(file, allowance)
        if WORKBOOK not in archive and CONTENT not in archive:
            raise unreadable(file.name, "it is a zip file, but no XLSX or ODS workbook. Save it as one of those.")
        sheets = read_xlsx(archive) if WORKBOOK in archive else read_ods(archive)
    for sheet in sheets:
        _fill_merged_rows(sheet, allowance)
    return sheets


def _fill_merged_rows(sheet: Sheet, allowance: Allowance) -> None:
    """A cell that is merged downwards belongs to each of its rows that has anything else."""
    numbers = sorted(sheet.rows)
    sheet.rows = {number: sheet.rows[number] for number in numbers}
    for top, left, bottom, _ in sheet.merged:
        if text := sheet.rows.get(top, {}).get(left):
            for row in numbers[bisect_left(numbers, top + 1) : bisect_right(numbers, bottom)]:
                allowance.budget.stop.check()
                allowance.spend(len(text) + 20)
                sheet.rows[row] = dict(sorted((sheet.rows[row] | {left: text}).items()))
