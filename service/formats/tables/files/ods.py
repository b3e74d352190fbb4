"""OpenDocument spreadsheets. Equal neighbours are stored once with a count, and each copy counts towards the limit."""

import re
from datetime import datetime

from service.formats.tables.files.archive import Archive, Attributes, clock_of, moment_of, numeral_of
from service.formats.tables.sheet import MOST_COLUMNS, Broken, Cells, Sheet, cleaned

CONTENT = "content.xml"

_DURATION = re.compile(r"PT([0-9]+)H([0-9]+)M([0-9.]+)S")
_CELLS = ("table-cell", "covered-table-cell")
_ASIDES = ("annotation", "shapes", "frame", "tracked-changes", "dde-links")
_BYTES_PER_COPY = 20


def read_ods(archive: Archive) -> list[Sheet]:
    reader = _Reader(archive)
    archive.scan(CONTENT, reader.start, reader.end, reader.take)
    return reader.sheets


class _Reader:
    def __init__(self, archive: Archive) -> None:
        self.sheets: list[Sheet] = []
        self._file, self._allowance = archive.file, archive.allowance
        self._hiding_styles: set[str] = set()
        self._style = ""
        self._row = self._column = self._asides = self._paragraphs = 0
        self._of_row: Attributes = {}
        self._of_cell: Attributes = {}
        self._cells: Cells = {}
        self._pieces: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self._asides += tag in _ASIDES
        if self._asides:
            return
        if tag in _CELLS:
            self._of_cell, self._pieces = attributes, []
        elif tag in ("p", "line-break", "tab", "s"):
            self._paragraphs += tag == "p"
            spaces = " " * min(int(attributes.get("text:c", 1)), 20)
            self._pieces.append(spaces if tag == "s" else "\t" if tag == "tab" else "\n")
        elif tag == "table-row":
            self._of_row, self._column, self._cells = attributes, 0, {}
        elif tag == "table":
            name = cleaned(attributes.get("table:name", "")) or "?"
            is_hidden = attributes.get("table:style-name") in self._hiding_styles
            self._allowance.budget.reserve(2000)
            self.sheets.append(Sheet(self._file, name, is_hidden=is_hidden, saved_as="an ODS workbook"))
            self._row = 1
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._style)

    def take(self, text: str) -> None:
        if self._paragraphs and not self._asides:
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= tag in _ASIDES
        elif tag == "p":
            self._paragraphs -= 1
        elif tag in _CELLS:
            self._end_cell(self._value() if tag == "table-cell" else "")
        elif tag == "table-row":
            self._end_row()

    def _end_cell(self, value: str) -> None:
        copies = _count(self._of_cell, "number-columns-repeated")
        if value:
            if self._column + copies > MOST_COLUMNS:
                raise ValueError("too many columns")
            self._allowance.spend((copies - 1) * (len(value) + _BYTES_PER_COPY))
            self._cells.update(dict.fromkeys(range(self._column, self._column + copies), value))
            down, across = (_count(self._of_cell, f"number-{way}-spanned") - 1 for way in ("rows", "columns"))
            if down or across:
                self.sheets[-1].merged.append((self._row, self._column, self._row + down, self._column + across))
        self._column += copies

    def _end_row(self) -> None:
        sheet, copies = self.sheets[-1], _count(self._of_row, "number-rows-repeated")
        if self._cells:
            self._allowance.spend((copies - 1) * sum(len(cell) + _BYTES_PER_COPY for cell in self._cells.values()))
            for row in range(self._row, self._row + copies):
                sheet.add(row, dict(self._cells), self._allowance.budget)
                if self._of_row.get("table:visibility", "visible") != "visible":
                    sheet.hidden_rows.add(row)
        self._row += copies

    def _value(self) -> str:
        cell, shown = self._of_cell, cleaned("".join(self._pieces))
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error" or isinstance(shown, Broken):
            return Broken(shown or "an error")
        if kind in ("float", "percentage", "currency"):
            number = numeral_of(cell["office:value"])
            return shown if shown[:1] == "0" and shown.lstrip("0") == number else number
        if kind == "date":
            return moment_of(datetime.fromisoformat(cell["office:date-value"]))
        if kind == "time" and (time := _DURATION.fullmatch(cell["office:time-value"])):
            return clock_of(int(time[1]) * 3600 + int(time[2]) * 60 + float(time[3]))
        if kind == "boolean":
            return cell["office:boolean-value"].upper()
        if kind is None and "table:formula" in cell and not self._pieces:
            return Broken("a formula without a saved result")
        return shown or cleaned(cell.get("office:string-value", ""))


def _count(attributes: Attributes, name: str) -> int:
    if not 0 < (count := int(attributes.get(f"table:{name}", 1))) < 1 << 31:
        raise ValueError(name)
    return count
