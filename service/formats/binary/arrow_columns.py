"""One column of an Arrow stream, gathered from its batches: as ids or as numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.formats.binary.arrays import exact_numbers
from service.formats.binary.arrow_messages import Array, Batch
from service.formats.binary.arrow_types import (
    FLOATS,
    INTEGERS,
    STRINGS,
    Field,
    Strings,
    first_null,
    next_array,
    numbers_of,
    strings_of,
)
from service.formats.binary.flatbuffers import DamagedError
from service.formats.json.edges import Ends
from service.formats.json.spellings import number_ids
from service.formats.json.text import TextError
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, enforce, invalid, quoted
from solvers.kernels.arrays import Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.model.decimals import DIGITS, Decimals, join
from solvers.model.doubles import decimals_in_unit
from solvers.model.problem import ABSENT

_TYPES = {
    "ids": ("strings or integers", (*INTEGERS, *STRINGS)),
    "numbers": ("integers, floats or decimals", (*INTEGERS, *FLOATS, "decimal128")),
    "counts": ("integers", INTEGERS),
}
_BYTES_PER_WORD, _BYTES_PER_LONG_DECIMAL = 60, 400
_MOST_SCALE = 300
_LONGEST_TEXT = 2**31  # positions in it have 32 bits
_SPACE, _QUOTE, _BACKSLASH = b' "\\'
_ESCAPE, _HEX = np.array(list(b"\\u00"), np.uint8), np.array(list(b"0123456789abcdef"), np.uint8)
_PADDING = 64  # before and after the text, since a scanner reads whole words


class Column:
    def __init__(self, field: Field, kind: str, budget: Budget) -> None:
        """The kind is "ids", "numbers" or "counts"."""
        self.name, self._field, self._budget = field.name, field, budget
        self._type, self._is_coded = field.type, field.dictionary is not None
        self._values: list[Any] = []  # for each batch, or for each dictionary: an array, or strings
        self._codes: list[NDArray[Any]] = []
        self._rows = self._words = self._first_word = 0
        wanted, types = _TYPES[kind]
        found = "dictionary" if self._is_coded and kind != "ids" else field.type
        if found not in types:
            raise invalid(("edges",), f"The column {quoted(self.name)} has the type {found}. It takes {wanted}.")

    def add_words(self, batch: Batch) -> None:
        """From a batch that replaces or extends the column's dictionary."""
        array = next_array(batch, self._type)
        if first_null(array) is not None:
            raise self._fault(self._rows, "has a null in its dictionary")
        self._budget.reserve(array.rows * _BYTES_PER_WORD)
        self._keep(array)
        self._first_word, self._words = self._first_word if batch.is_delta else self._words, self._words + array.rows

    def add(self, array: Array) -> None:
        if (null := first_null(array)) is not None:
            raise self._fault(self._rows + null, "is null. Leave out a pair that is not allowed")
        if not self._is_coded:
            self._keep(array)
        elif array.rows:
            codes = numbers_of(array, self._field.code_type)
            if codes.min() < 0 or int(codes.max()) >= self._words - self._first_word:
                raise DamagedError(f"the column {quoted(self.name)} points outside its dictionary")
            self._codes.append(codes.astype(np.int32) + self._first_word if self._first_word else codes)
        self._rows += array.rows

    def _keep(self, array: Array) -> None:
        self._values.append((strings_of if self._type in STRINGS else numbers_of)(array, self._type))

    def ids(self) -> Ends:
        if not self._rows:
            return Ends(np.empty(0, np.int32), [])
        if self._type in STRINGS:
            ends = self._spelt()
            return _in_order_of_use(ends.number[_joined(self._codes, np.int32)], ends.ids) if self._is_coded else ends
        values = _joined(self._values)
        values = values[_joined(self._codes, np.int32)] if self._is_coded else values
        if values.min() >= 0 and (span := int(values.max()) + 1) <= 4 * len(values):
            return _in_order_of_use(values, np.arange(span))
        distinct, number = np.unique(values, return_inverse=True)
        return _in_order_of_use(number, distinct)

    def integers(self) -> NDArray[Any]:
        return _joined(self._values) if self._rows else np.empty(0, np.int64)

    def numbers(self) -> Decimals | None:
        if not self._rows:
            return None
        values = _joined(self._values)
        numbers = self._decimals(values) if self._type == "decimal128" else exact_numbers(values, self._budget)
        if (is_missing := numbers.digits == ABSENT).any():
            raise self._fault(int(is_missing.argmax()), "is NaN or infinite. Leave out a pair that is not allowed")
        return numbers

    def _decimals(self, halves: Values) -> Decimals:
        low, high, scale = halves[:, 0].copy(), halves[:, 1], self._field.scale
        if abs(scale) > _MOST_SCALE:
            raise self._fault(0, f"has a scale of {scale}")
        if (high == low >> 63).all() and low.min() > -(10**DIGITS) and low.max() < 10**DIGITS:
            return decimals_in_unit(low, scale)
        self._budget.reserve(len(low) * _BYTES_PER_LONG_DECIMAL)
        wholes = ((top << 64) + bottom for top, bottom in zip(high.tolist(), low.view(np.uint64).tolist(), strict=True))
        return Decimals.of([join(whole, -scale) for whole in wholes], self._budget.stop)

    def _spelt(self) -> Ends:
        """Strings are written as JSON, whose scanner numbers them and checks their encoding."""
        parts: list[Strings] = self._values
        count, settings = sum(len(part.lengths) for part in parts), self._budget.settings
        size = sum(int(part.lengths.sum()) for part in parts) + 2 * count + 2 * _PADDING
        enforce(settings, "max_body_bytes", size, "The ids take {} bytes")  # views may all show one long string
        size += (len(_ESCAPE) + 1) * sum(_count_escapes(*part) for part in parts)
        enforce(settings, "max_body_bytes", size, "The ids take {} bytes")
        if size >= _LONGEST_TEXT:
            raise invalid(("edges",), f"The column {quoted(self.name)} has over 2 GB of text. Give it a dictionary.")
        self._budget.reserve(2 * size)
        spelt, (starts, ends) = np.zeros(size, np.uint8), np.empty((2, count), np.int32)
        at, row = _PADDING, 0
        while parts:
            self._budget.stop.check()
            part = parts.pop(0)
            at, row = _spell(*part, spelt, at, starts[row:], ends[row:]), row + len(part.lengths)
        try:
            ids = number_ids(spelt, starts, ends, settings.max_members, self._budget.stop)
        except TextError:
            raise invalid(("edges",), f"The column {quoted(self.name)} has text that is not UTF-8.") from None
        enforce(settings, "max_members", len(ids), "The edges name {} ids or more")
        return Ends(starts, ids)

    def _fault(self, row: int, fault: str) -> ApiError:
        return invalid(("edges", row), f"The column {quoted(self.name)} {fault}.")


def _joined(parts: list[NDArray[Any]], dtype: Any = None) -> NDArray[Any]:
    return parts[0] if len(parts) == 1 else np.concatenate(parts, dtype=dtype, casting="unsafe")


def _in_order_of_use(number: NDArray[Any], ids: Sequence[str | int] | NDArray[Any]) -> Ends:
    """Without the ids that no edge names."""
    first_use = np.full(len(ids), len(number), np.int32)
    first_use[number[::-1]] = np.arange(len(number) - 1, -1, -1, dtype=np.int32)
    used = np.flatnonzero(first_use < len(number))
    used = used[first_use[used].argsort()]
    first_use[used] = np.arange(len(used))
    return Ends(
        first_use[number], ids[used].tolist() if isinstance(ids, np.ndarray) else [ids[k] for k in used.tolist()]
    )


def warm_up() -> None:
    nothing = Strings(np.zeros(0, np.uint8), *np.zeros((2, 0), np.int64))
    _spell(*nothing, nothing.text, _count_escapes(*nothing), *np.zeros((2, 0), np.int32))


@inlined
def _needs_escape(byte: int) -> bool:
    return (byte < _SPACE) | (byte == _QUOTE) | (byte == _BACKSLASH)


@kernel
def _count_escapes(text: Bytes, firsts: Values, lengths: Values) -> int:
    count = 0
    for index in range(len(lengths)):
        for byte in text[firsts[index] : firsts[index] + lengths[index]]:
            count += _needs_escape(byte)
    return count


@kernel
def _spell(text: Bytes, firsts: Values, lengths: Values, spelt: Bytes, at: int, starts: Indices, ends: Indices) -> int:
    for index in range(len(lengths)):
        starts[index], spelt[at] = at, _QUOTE
        at += 1
        for byte in text[firsts[index] : firsts[index] + lengths[index]]:
            if _needs_escape(byte):
                for place in range(4):
                    spelt[at + place] = _ESCAPE[place]
                spelt[at + 4], spelt[at + 5] = _HEX[byte >> 4], _HEX[byte & 15]
                at += 6
            else:
                spelt[at] = byte
                at += 1
        spelt[at], ends[index] = _QUOTE, at + 1
        at += 1
    return at
