"""Excel's workbooks (ECMA-376). A formula counts as its saved result."""

import posixpath
import re
from datetime import datetime, timedelta
from typing import NamedTuple

from service.formats.tables.files.archive import Archive, Attributes, clock_of, moment_of, numeral_of
from service.formats.tables.sheet import Broken, Cells, Sheet, cleaned, column_at

WORKBOOK = "xl/workbook.xml"

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\[(?![hms]+\])[^\]]*\]|general|am/pm', re.IGNORECASE)
_BUILT_IN = {str(code): "d" for code in (*range(14, 18), 22, *range(27, 37), *range(50, 59))} | {
    str(code): "h" for code in (*range(18, 22), 45, 46, 47)
}
_TRUE = ("1", "true")


def read_xlsx(archive: Archive) -> list[Sheet]:
    links = [link for _, link in archive.elements("xl/_rels/workbook.xml.rels", "Relationship")]
    paths = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    by_type = {link["Type"].rpartition("/")[2]: paths[link["Id"]] for link in links}
    entries = archive.elements(WORKBOOK, "sheet", "workbookPr")
    is_1904 = any(entry.get("date1904") in _TRUE for _, entry in entries)
    strings = _shared_strings(archive, by_type.get("sharedStrings", "xl/sharedStrings.xml"))
    styles = _styles(archive, by_type.get("styles", "xl/styles.xml"))
    sheets = []
    for entry in (entry for tag, entry in entries if tag == "sheet"):
        is_hidden = entry.get("state", "visible") != "visible"
        sheet = Sheet(archive.file, cleaned(entry["name"]) or "?", is_hidden=is_hidden, saved_as="an XLSX workbook")
        reader = _SheetReader(sheet, archive, strings, styles, datetime(*(1904, 1, 1) if is_1904 else (1899, 12, 30)))
        archive.scan(paths[entry["id"]], reader.start, reader.end, reader.take)
        sheets.append(sheet)
    return sheets


class _Text:
    """Collects the text of `v` and `t` elements, less the phonetic guides."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._is_open = self._is_guide = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self._is_guide |= tag == "rPh"
        self._is_open = tag in ("v", "t") and not self._is_guide

    def end(self, tag: str) -> None:
        self._is_open = False
        self._is_guide &= tag != "rPh"

    def take(self, text: str) -> None:
        if self._is_open:
            self._pieces.append(text)

    def pop(self) -> str:
        text, self._pieces = "".join(self._pieces), []
        return cleaned(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


def _shared_strings(archive: Archive, path: str) -> list[str]:
    strings: list[str] = []
    text = _Text()

    def end(tag: str) -> None:
        text.end(tag)
        if tag == "si":
            strings.append(text.pop())
            archive.allowance.budget.reserve(100 + 2 * len(strings[-1]))

    if path in archive:
        archive.scan(path, text.start, end, text.take)
    return strings


class _Style(NamedTuple):
    meaning: str = ""  # of a number: "d" for a date, "h" for a time, or the zeros that pad it
    is_struck: bool = False


_PLAIN = _Style()


def _styles(archive: Archive, path: str) -> dict[str, _Style]:
    meanings, styles, is_in_cells = dict(_BUILT_IN), [], False
    fonts, struck = 0, set()
    for tag, entry in archive.elements(path, "numFmt", "font", "strike", "cellStyleXfs", "cellXfs", "xf", "dxfs"):
        if tag == "dxfs":
            break
        if tag == "font":
            fonts += 1
        elif tag == "strike":
            struck |= {str(fonts - 1)} if entry.get("val", "1") in _TRUE else set()
        elif tag == "numFmt":
            code = _LITERALS.sub("", entry.get("formatCode", "")[:255]).lower()
            is_date, is_time = re.search("[dy]|mmm", code), re.search("[hs]", code)
            padding = code if re.fullmatch("00+", code) else ""
            meanings[entry["numFmtId"]] = "d" if is_date else "h" if is_time else padding
        elif tag != "xf":
            is_in_cells = tag == "cellXfs"
        elif is_in_cells:
            styles.append(_Style(meanings.get(entry.get("numFmtId", "0"), ""), entry.get("fontId") in struck))
    return {str(at): style for at, style in enumerate(styles) if any(style)}


class _SheetReader(_Text):
    def __init__(
        self, sheet: Sheet, archive: Archive, strings: list[str], styles: dict[str, _Style], epoch: datetime
    ) -> None:
        super().__init__()
        self._sheet, self._budget = sheet, archive.allowance.budget
        self._strings, self._styles, self._epoch = strings, styles, epoch
        self._row, self._column = 0, -1
        self._cells: Cells = {}
        self._cell: Attributes = {}
        self._style, self._has_formula = _PLAIN, False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._has_formula = attributes, False
            self._style = self._styles.get(attributes.get("s", "0"), _PLAIN)
            self._column = _place_of(attributes["r"])[1] if "r" in attributes else self._column + 1
        elif tag == "row":
            self._row, self._column, self._cells = int(attributes.get("r", self._row + 1)), -1, {}
            if attributes.get("hidden") in _TRUE:
                self._sheet.hidden_rows.add(self._row)
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self._budget.reserve(200)
            self._sheet.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "f":
            self._has_formula = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self._budget.reserve(200)
            self._sheet.merged.append((*_place_of(first), *_place_of(last or first)))
        else:
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            if value := self._value(self.pop()):
                self._cells[self._column] = value
                self._sheet.struck += [(self._row, self._column)] * self._style.is_struck
        elif tag == "row":
            if not 0 < self._row < 1 << 24 or self._row in self._sheet.rows:
                raise ValueError("a row's number is wrong")
            self._sheet.add(self._row, dict(sorted(self._cells.items())), self._budget)
        else:
            super().end(tag)

    def _value(self, stored: str) -> str:
        kind = self._cell.get("t", "n")
        if not stored:
            return Broken("a formula without a saved result") if self._has_formula and kind == "n" else ""
        if kind == "n":
            return self._number(stored, self._style.meaning)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return "TRUE" if stored in _TRUE else "FALSE"
        return Broken(stored) if kind == "e" else stored

    def _number(self, stored: str, meaning: str) -> str:
        if meaning in ("d", "h") and 0 <= (days := float(stored)) < 2_000_000:
            is_clock = days < 1 or (meaning == "h" and days < 1000)
            return clock_of(days * 86400) if is_clock else moment_of(self._epoch + timedelta(days))
        number = numeral_of(stored)
        return number.zfill(len(meaning)) if meaning[:1] == "0" and number.isdigit() else number


def _place_of(address: str) -> tuple[int, int]:
    if not (found := _ADDRESS.fullmatch(address)):
        raise ValueError(address)
    return int(found[2]), column_at(found[1])
