"""The cells of one sheet, as text. Only filled cells are kept, so a stray cell far away costs no more than another."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

from service.runtime.budget import Budget
from service.runtime.errors import ApiError, enforce, shortened

Cells = dict[int, str]
"""A row's filled cells, left to right, by column from 0."""

MOST_COLUMNS = 1 << 14
_BYTES_PER_ROW, _BYTES_PER_CELL = 700, 250  # with what guessing keeps about each
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]{0,20}m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u2060\ufeff\ufffe\uffff\ud800-\udfff]"
)
_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")
_ERRORS = re.compile(
    r"#(?:N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|NV|WERT!|BEZUG!|#{3,})|Err:5\d\d"
)


class Numeral(str):
    """A cell that a workbook stores as a number. It has a decimal point, whatever the sheet's language."""

    __slots__ = ()


class Broken(str):
    """A cell that shows an error, or a formula that was saved without its result."""

    __slots__ = ()


@dataclass(eq=False)
class Sheet:
    file: str = ""
    name: str = ""  # empty in a text file
    rows: dict[int, Cells] = field(default_factory=dict)  # by the number that a spreadsheet shows, from 1
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    struck: list[tuple[int, int]] = field(default_factory=list)  # the row and column of each cell that is crossed out
    widths: dict[int, int] = field(default_factory=dict)  # in a text file: each row's fields, empty ones included
    delimiter: str = ""  # in a text file
    is_hidden: bool = False
    saved_as: str = ""  # "an XLSX workbook"
    file_number: int = 1
    number: int = 1  # in its file

    @property
    def title(self) -> str:
        file = shortened(self.file, 80) or "the file"
        return f'sheet "{shortened(self.name, 40)}" of {file}' if self.name else file

    def add(self, row: int, cells: Cells, budget: Budget) -> None:
        budget.stop.check()
        if cells:
            budget.reserve(_BYTES_PER_ROW + _BYTES_PER_CELL * len(cells) + 2 * sum(map(len, cells.values())))
            self.rows[row] = cells

    def between(self, first: int, last: int, budget: Budget) -> "Sheet":
        """Only these columns of it."""
        part = replace(self, rows={}, widths={})
        for row, cells in self.rows.items():
            part.add(row, {column: text for column, text in cells.items() if first <= column <= last}, budget)
        return part


class Allowance:
    """Counts what the files of one request unpack to."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self._bytes = budget, 0

    def spend(self, amount: int) -> None:
        self._bytes += amount
        enforce(self.budget.settings, "max_table_bytes", self._bytes, "The tables unpack to {} bytes or more")


def cleaned(text: str) -> str:
    """Without what nobody can see: outer spaces, control characters, and the ways to encode one accent or space."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text))).replace("\r\n", "\n")
    text = text.strip()
    return Broken(text) if text[:1] in "#E" and _ERRORS.fullmatch(text) else text


def letters_of(column: int) -> str:
    return (letters_of(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_at(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def unreadable(file: str, cause: str) -> ApiError:
    return ApiError(400, "unreadable_table", f"Cannot read {shortened(file, 80) or 'the file'}: {cause}")
