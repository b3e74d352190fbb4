"""One column of an Arrow stream, gathered from its batches: as ids or as numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.formats.binary.arrays import exact_numbers
from service.formats.json.edges import Ends
from service.formats.json.spellings import number_ids
from service.formats.json.text import TextError
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, enforce, invalid, quoted
from solvers.kernels.arrays import Bytes, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.model.decimals import DIGITS, Decimals, join
from solvers.model.doubles import decimals_in_unit
from solvers.model.problem import ABSENT

_INTEGERS = {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}
_DTYPES = {"half_float": "f2", "float": "f4", "double": "f8"} | {name: name for name in _INTEGERS}
_OFFSETS = {"string": np.int32, "large_string": np.int64}
_MOST_SCALE = 300
_QUOTE, _BACKSLASH = b'"\\'
_ESCAPE, _HEX = np.array(list(b"\\u00"), np.uint8), np.array(list(b"0123456789abcdef"), np.uint8)
_PADDING = 64  # a scanner reads whole words


class _Strings(NamedTuple):
    text: Bytes
    lengths: Values


class Column:
    def __init__(self, name: str, schema: Any, budget: Budget) -> None:
        """The schema is nanoarrow's."""
        self.name, self._budget, self._schema = name, budget, schema
        self._is_coded = schema.type.name == "DICTIONARY"
        self._type: str = (schema.value_type if self._is_coded else schema).type.name.lower()
        self._values: list[Any] = []  # for each batch, or for each dictionary: an array, or strings
        self._codes: list[NDArray[Any]] = []
        self._rows = self._coded = self._first_code = 0

    def require(self, kind: str) -> None:
        """The kind is "ids", "numbers" or "counts"."""
        allowed = {"ids": [*_INTEGERS, *_OFFSETS], "numbers": [*_DTYPES, "decimal128"], "counts": _INTEGERS}[kind]
        if self._type not in allowed or (self._is_coded and kind != "ids"):
            wanted = {"ids": "strings or integers", "numbers": "integers, floats or decimals"}.get(kind, "integers")
            found = "dictionary" if self._is_coded and kind != "ids" else self._type
            raise invalid(("edges",), f"The column {quoted(self.name)} has the type {found}. It takes {wanted}.")

    def add(self, array: Any, rows: int) -> None:
        """The array is nanoarrow's view, which it has validated."""
        if array.length != rows or array.offset:
            raise self._fault(self._rows, "does not have as many rows as its batch")
        if (null := _first_null(array)) is not None:
            raise self._fault(self._rows + null, "is null. Leave out a pair that is not allowed")
        if self._is_coded:
            self._add_coded(array)
        else:
            self._values.append(_values_of(array))
        self._rows += rows

    def _add_coded(self, array: Any) -> None:
        words, codes = _values_of(array.dictionary), _values_of(array).astype(np.int64)
        if _first_null(array.dictionary) is not None:
            raise self._fault(self._rows, "has a null in its dictionary")
        if codes.min() < 0 or codes.max() >= array.dictionary.length:
            raise self._fault(self._rows, "points outside its dictionary")
        if not self._values or not _are_equal(words, self._values[-1]):
            self._budget.reserve(sum(part.nbytes for part in words) if isinstance(words, tuple) else words.nbytes)
            self._budget.reserve(array.dictionary.length * 60)
            self._values.append(words)
            self._first_code, self._coded = self._coded, self._coded + array.dictionary.length
        self._codes.append(codes + self._first_code)

    def ids(self) -> Ends:
        if not self._rows:
            return Ends(np.empty(0, np.int32), [])
        if self._type in _OFFSETS:
            ends = self._spelt()
            return _in_order_of_use(ends.number[np.concatenate(self._codes)], ends.ids) if self._is_coded else ends
        values = np.concatenate(self._values)
        values = values[np.concatenate(self._codes)] if self._is_coded else values
        if values.min() >= 0 and (span := int(values.max()) + 1) <= 4 * len(values):
            return _in_order_of_use(values, np.arange(span))
        distinct, number = np.unique(values, return_inverse=True)
        return _in_order_of_use(number, distinct)

    def integers(self) -> NDArray[Any]:
        return np.concatenate(self._values) if self._rows else np.empty(0, np.int64)

    def numbers(self) -> Decimals | None:
        if not self._rows:
            return None
        values = np.concatenate(self._values)
        numbers = self._decimals(values) if self._type == "decimal128" else exact_numbers(values, self._budget)
        if (is_missing := numbers.digits == ABSENT).any():
            raise self._fault(int(is_missing.argmax()), "is NaN or infinite. Leave out a pair that is not allowed")
        return numbers

    def _decimals(self, halves: Values) -> Decimals:
        low, high, scale = halves[:, 0].copy(), halves[:, 1], self._schema.scale
        if abs(scale) > _MOST_SCALE:
            raise self._fault(0, f"has a scale of {scale}")
        if (high == low >> 63).all() and low.min() > -(10**DIGITS) and low.max() < 10**DIGITS:
            return decimals_in_unit(low, scale)
        self._budget.reserve(len(low) * 400)
        wholes = ((top << 64) + bottom for top, bottom in zip(high.tolist(), low.view(np.uint64).tolist(), strict=True))
        return Decimals.of([join(whole, -scale) for whole in wholes], self._budget.stop)

    def _spelt(self) -> Ends:
        """Strings are written as JSON, whose scanner numbers them and checks their encoding."""
        text, lengths = (np.concatenate(part) for part in zip(*self._values, strict=True))
        escapes = np.count_nonzero((text < 32) | (text == _QUOTE) | (text == _BACKSLASH))
        size = len(text) + 2 * len(lengths) + 5 * int(escapes) + _PADDING
        settings = self._budget.settings
        enforce(settings, "max_body_bytes", size, "The ids take {} bytes")
        self._budget.reserve(2 * size)
        spelt, (starts, ends) = np.zeros(size, np.uint8), np.empty((2, len(lengths)), np.int32)
        _spell(text, lengths, spelt, starts, ends)
        try:
            ids = number_ids(spelt, starts, ends, settings.max_members, self._budget.stop)
        except TextError:
            raise invalid(("edges",), f"The column {quoted(self.name)} has text that is not UTF-8.") from None
        enforce(settings, "max_members", len(ids), "The edges name {} ids or more")
        return Ends(starts, ids)

    def _fault(self, row: int, fault: str) -> ApiError:
        return invalid(("edges", row), f"The column {quoted(self.name)} {fault}.")


def _first_null(array: Any) -> int | None:
    if not array.null_count:
        return None
    is_valid = np.unpackbits(np.frombuffer(array.buffer(0), np.uint8), bitorder="little")[: array.length]
    return int(is_valid.argmin()) if len(is_valid) else 0


def _values_of(array: Any) -> Any:
    """They share the batch's memory, and keep it alive."""
    kind, count = array.storage_type, array.length
    if kind in _OFFSETS:
        offsets = np.frombuffer(array.buffer(1), _OFFSETS[kind], count + 1) if count else np.zeros(1, np.int64)
        lengths = np.diff(offsets.astype(np.int64))
        text = np.frombuffer(array.buffer(2), np.uint8) if lengths.any() else np.empty(0, np.uint8)
        text = text[max(int(offsets[0]), 0) : max(int(offsets[-1]), 0)]
        if lengths.min(initial=0) < 0 or lengths.max(initial=0) > len(text) or lengths.sum() != len(text):
            raise ValueError("the offsets of its strings are out of order")
        return _Strings(text, lengths)
    if kind == "decimal128":
        return np.frombuffer(array.buffer(1), np.int64, 2 * count).reshape(count, 2)
    return np.frombuffer(array.buffer(1), _DTYPES[kind], count)


def _are_equal(one: Any, other: Any) -> bool:
    return all(map(np.array_equal, one, other)) if isinstance(one, tuple) else np.array_equal(one, other)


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
    _spell(np.zeros(0, np.uint8), np.zeros(0, np.int64), np.zeros(0, np.uint8), *np.zeros((2, 0), np.int32))


@kernel
def _spell(text: Bytes, lengths: Values, spelt: Bytes, starts: Indices, ends: Indices) -> None:
    read = at = 0
    for index in range(len(lengths)):
        starts[index], spelt[at] = at, _QUOTE
        at += 1
        for byte in text[read : read + lengths[index]]:
            if byte < 32 or byte == _QUOTE or byte == _BACKSLASH:
                for place in range(4):
                    spelt[at + place] = _ESCAPE[place]
                spelt[at + 4], spelt[at + 5] = _HEX[byte >> 4], _HEX[byte & 15]
                at += 6
            else:
                spelt[at] = byte
                at += 1
        spelt[at], ends[index] = _QUOTE, at + 1
        read, at = read + lengths[index], at + 1
