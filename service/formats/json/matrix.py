"""Reads a matrix of numbers and nulls, by a compiled scanner where it can and from ordinary values elsewhere."""

from typing import Any, NamedTuple

import numpy as np

from service.formats.json.long_numbers import decimals_in
from service.formats.json.tokens import (
    CLOSE,
    COMMA,
    DECLINED,
    NULL,
    OPEN,
    after_element,
    after_space,
    after_word,
    byte_at,
    read_number,
    read_short_counts,
)
from service.formats.json.wide_reads import STRIDE, count_ones, places_of
from service.runtime.errors import MOST_FAULTS, Fault, counted
from service.schemas import values
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop, stopped
from solvers.model.decimals import Decimals, Exponents, Number, store
from solvers.model.problem import ABSENT

_UNKNOWN = -1
_WORTH_A_RUN = 4  # after a shorter run of plain integers, the rest of the row is read one cell at a time
_CELLS_AT_ONCE = 1 << 13
_SHARED_ABOVE = 1 << 19


class Matrix(NamedTuple):
    rows: int
    columns: int
    cells: Decimals  # row by row


class MatrixReader:
    """Gathers rows in order. After a fault it only looks for more faults."""

    BYTES_PER_CELL = 10

    def __init__(self, most_cells: int, stop: Stop) -> None:
        self.faults: list[Fault] = []
        self._stop = stop
        self._digits = np.empty(most_cells, np.int64)
        self._exponents = np.zeros(most_cells, np.int16)  # its pages stay untouched while all cells are whole
        self._rests: dict[int, Number] = {}
        self._body: Bytes | None = None
        self._rows, self._columns = 0, _UNKNOWN

    def scan(self, body: Bytes, at: int, end: int) -> int:
        """Reads rows until one is out of the ordinary. Returns its position, or `end + 1` after the last row."""
        self._body = body
        if self._columns == _UNKNOWN and end - at > _SHARED_ABOVE:
            at = self._scan_in_halves(body, at, end)
        at, self._rows, self._columns = self._scanned(body, at, end, end, self._rows, self._columns)
        return at

    def _scan_in_halves(self, body: Bytes, at: int, end: int) -> int:
        """Guesses the row at which the second half starts, and keeps that half if the first one ends there."""
        at, self._rows, self._columns = self._scanned(
            body, at, _row_after(body, at, at, end)[0], end, self._rows, self._columns
        )
        middle, skipped = _row_after(body, at, (at + end) // 2, end)
        if self._columns == _UNKNOWN or middle == end or (self._rows + skipped) * self._columns > len(self._digits):
            return at
        starts = (at, middle - 1, end, self._rows), (middle, end, end, self._rows + skipped)
        first, second = CORES.map(lambda half: self._scanned(body, *starts[half], self._columns), 2)
        if first[1] != self._rows + skipped or body[first[0] : middle].tobytes().strip(b" \t\n\r"):
            self._exponents[first[1] * self._columns :] = 0
            second = first
        at, self._rows, _ = second
        return at

    def _scanned(self, body: Bytes, at: int, last: int, end: int, rows: int, columns: int) -> tuple[int, int, int]:
        return _scan_rows(body, at, last, end, rows, columns, self._digits, self._exponents, self._stop.flag)

    def take(self, rows: list[Any]) -> None:
        for row in rows:
            if len(self.faults) >= MOST_FAULTS:
                return
            if not isinstance(row, list):
                self.faults.append(Fault((self._rows,), f"A row is a list of numbers, not {values.described(row)}."))
            elif self._columns in (_UNKNOWN, len(row)):
                self._columns = len(row)
                self._take_cells(row)
            else:
                advice = "A decimal comma splits a number in two, and a pair that is not allowed needs a null."
                entries = counted(len(row), "entry", "entries")
                message = f"The matrix is ragged: this row has {entries}, but the first has {self._columns:,}."
                self.faults.append(Fault((self._rows,), f"{message} {advice}"))
            self._rows += 1

    def result(self) -> Matrix | None:
        if self.faults:
            return None
        columns = max(self._columns, 0)
        count = self._rows * columns
        cells = decimals_in(self._body, self._digits[:count], self._exponents[:count], self._rests, self._stop)
        return Matrix(self._rows, columns, cells)

    def _take_cells(self, row: list[Any]) -> None:
        for start in range(0, len(row), _CELLS_AT_ONCE):
            self._stop.check()
            numbers: list[Number | None] = []
            for column, cell in enumerate(row[start : start + _CELLS_AT_ONCE], start):
                try:
                    numbers.append(None if cell is None else values.read_number(cell))
                except ValueError as error:
                    self.faults.append(Fault((self._rows, column), str(error)))
                    if len(self.faults) >= MOST_FAULTS:
                        return
            if not self.faults:
                self._rests |= store(numbers, self._rows * self._columns + start, self._digits, self._exponents)


@inlined
def _scan_row(body: Bytes, at: int, digits: Values, exponents: Exponents) -> tuple[int, int]:
    """The position after a row, and its number of cells."""
    if byte_at(body, at) != OPEN:
        return DECLINED, 0
    column, run = 0, _WORTH_A_RUN
    while True:
        if run >= _WORTH_A_RUN:
            at, run = read_short_counts(body, at, digits[column:])
            column += run
        if column == len(digits):
            break
        at = after_space(body, at + 1)
        if byte_at(body, at) == NULL[0]:
            at, whole, exponent = after_word(body, at, NULL), ABSENT, 0
        else:
            at, whole, exponent = read_number(body, at)
        if at == DECLINED:
            break
        digits[column] = whole
        if exponent:
            exponents[column] = exponent
        at = after_space(body, at)
        if byte_at(body, at) != COMMA:
            return at + 1 if byte_at(body, at) == CLOSE else DECLINED, column + 1
        column += 1
    return DECLINED, 0


@kernel
def _scan_rows(
    body: Bytes,
    at: int,
    last: int,
    end: int,
    rows: int,
    columns: int,
    digits: Values,
    exponents: Exponents,
    flag: Bytes,
) -> tuple[int, int, int]:
    """Reads the rows that open at or before `last`."""
    while at <= end and after_space(body, at) <= last and not stopped(flag):
        row = slice(rows * columns, (rows + 1) * columns) if columns != _UNKNOWN else slice(0, len(digits))
        after, found = _scan_row(body, after_space(body, at), digits[row], exponents[row])
        if after == DECLINED or after > end or (columns != _UNKNOWN and found != columns):
            break
        after = after_element(body, after, end)
        if after == DECLINED:
            break
        at, rows, columns = after, rows + 1, found
    return at, rows, columns


@kernel
def _row_after(body: Bytes, at: int, least: int, end: int) -> tuple[int, int]:
    """The first opening bracket at or after `least`, or else `end`; and how many others lie between `at` and it."""
    count = 0
    while at + STRIDE <= least:
        at, count = at + STRIDE, count + count_ones(places_of(body, at, OPEN))
    while at < end and (at < least or byte_at(body, at) != OPEN):
        at, count = at + 1, count + int(byte_at(body, at) == OPEN)
    return min(at, end), count
