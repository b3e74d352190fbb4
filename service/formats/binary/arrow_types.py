"""What an Arrow schema says of a column, and the column's buffers as NumPy arrays that share their memory."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.formats.binary.arrow_messages import Array, Batch
from service.formats.binary.flatbuffers import DamagedError, Table
from solvers.kernels.arrays import Bytes, Values

INTEGERS = tuple(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))
FLOATS = ("half_float", "float", "double")
STRINGS = ("string", "large_string", "string_view")

_NAME, _TYPE_KIND, _TYPE, _ENCODING = 0, 2, 3, 4  # of a Field
_ENCODING_ID, _CODE_TYPE = range(2)
_DECIMAL_SCALE, _DECIMAL_BITS = 1, 2
_KINDS = {1: "null", 2: "int", 3: "float", 4: "binary", 5: "string", 6: "bool", 7: "decimal", 8: "date", 9: "time"}
_KINDS |= {10: "timestamp", 12: "list", 13: "struct", 18: "duration", 20: "large_string", 24: "string_view"}
_DTYPES = dict(zip(FLOATS, ("f2", "f4", "f8"), strict=True)) | {name: name for name in INTEGERS}
_OFFSETS = {"string": "i4", "large_string": "i8"}
_VIEW_BYTES, _LONGEST_INLINE = 16, 12
_LONGEST_NAME = 200


class Field(NamedTuple):
    name: str
    type: str  # of its values
    scale: int  # of a decimal
    dictionary: int | None  # if the batches hold codes for its values
    code_type: str

    @classmethod
    def of(cls, field: Table) -> "Field":
        name = str(field.text(_NAME)[:_LONGEST_NAME], errors="replace")
        kind, scale = _KINDS.get(field.number(_TYPE_KIND, "<B"), "that is not read"), 0
        if kind == "int":
            kind = _integer_type(field.table(_TYPE))
        elif kind == "float":
            kind = FLOATS[min(field.table(_TYPE).number(0, "<H"), 2)]
        elif kind == "decimal":
            decimal = field.table(_TYPE)
            kind, scale = f"decimal{decimal.number(_DECIMAL_BITS, '<i', 128)}", decimal.number(_DECIMAL_SCALE, "<i")
        if not field.has(_ENCODING):
            return cls(name, kind, scale, None, "")
        encoding = field.table(_ENCODING)
        code_type = _integer_type(encoding.table(_CODE_TYPE)) if encoding.has(_CODE_TYPE) else "int32"
        return cls(name, kind, scale, encoding.number(_ENCODING_ID, "<q"), code_type)


class Strings(NamedTuple):
    """Each lies inside the text."""

    text: Bytes
    starts: Values
    lengths: Values


def _integer_type(table: Table) -> str:
    if (name := f"{'' if table.number(1, '<B') else 'u'}int{table.number(0, '<i')}") not in INTEGERS:
        raise DamagedError("an integer has neither 8, 16, 32 nor 64 bits")
    return name


def next_array(batch: Batch, type_: str) -> Array:
    """For strings, and for any type of a fixed width."""
    return batch.next_array(3 if type_ in _OFFSETS else 2, is_variadic=type_ == "string_view")


def first_null(array: Array) -> int | None:
    if not array.nulls or not array.rows:
        return None
    is_valid = np.unpackbits(_items(array.buffers[0], "u1", -(-array.rows // 8)), count=array.rows, bitorder="little")
    return int(is_valid.argmin())


def numbers_of(array: Array, type_: str) -> NDArray[Any]:
    """A decimal is a row of its low and its high half."""
    if type_ == "decimal128":
        return _items(array.buffers[1], "i8", 2 * array.rows).reshape(array.rows, 2)
    return _items(array.buffers[1], _DTYPES[type_], array.rows)


def strings_of(array: Array, type_: str) -> Strings:
    if type_ == "string_view":
        return _viewed(array)
    text = np.frombuffer(array.buffers[2], np.uint8)
    offsets = _items(array.buffers[1], _OFFSETS[type_], array.rows and array.rows + 1).astype(np.int64)
    lengths = np.diff(offsets)
    if offsets.min(initial=0) < 0 or offsets.max(initial=0) > len(text) or lengths.min(initial=0) < 0:
        raise DamagedError("the offsets of its strings are out of order")
    return Strings(text, offsets[:-1], lengths)


def _viewed(array: Array) -> Strings:
    """A view holds a length, and then a short string itself, or else a prefix, a buffer's number and an offset."""
    views = _items(array.buffers[1], "u4", 4 * array.rows).reshape(array.rows, 4)
    lengths, starts = views[:, 0].astype(np.int64), np.arange(array.rows) * _VIEW_BYTES + 4
    bounds = np.cumsum([len(buffer) for buffer in array.buffers[1:]])
    long = np.flatnonzero(lengths > _LONGEST_INLINE)
    if (buffers := views[long, 2].astype(np.int64)).max(initial=-1) + 1 < len(bounds):
        starts[long] = bounds[buffers] + views[long, 3]
        if (starts[long] + lengths[long] <= bounds[buffers + 1]).all():
            return Strings(np.frombuffer(bytearray().join(array.buffers[1:]), np.uint8), starts, lengths)
    raise DamagedError("a string lies outside its buffer")


def _items(buffer: memoryview, dtype: str, count: int) -> NDArray[Any]:
    if count * np.dtype(dtype).itemsize > len(buffer):
        raise DamagedError("a buffer is too short for its rows")
    return np.frombuffer(buffer, dtype, count)
