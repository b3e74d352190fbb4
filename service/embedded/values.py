"""Python values to JSON and back, without the loss of a digit."""

import json
import math
import numbers
from collections.abc import Iterable, Mapping
from datetime import date, time
from decimal import Decimal
from enum import Enum
from typing import Any, Self
from uuid import UUID

import numpy as np
import orjson
from numpy.typing import NDArray

from service.runtime.errors import Place, invalid
from solvers.library.inputs import array_of, is_missing_mark

_DIGITS_OF_A_DOUBLE = 15  # a decimal with no more always comes back from its double
_DEEPEST = 100


class LongFloat(float):
    """A number of an answer that has more digits than a float. It keeps them, for when the answer is verified."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = text
        return number

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.text,)


def values_in(body: bytes, decimals: bool) -> Any:
    return json.loads(body, parse_float=Decimal if decimals else _float_of)


def _float_of(text: str) -> float:
    number = float(text)
    is_short = len(text) <= _DIGITS_OF_A_DOUBLE and "e" not in text
    return number if is_short or repr(number) == text or Decimal(repr(number)) == Decimal(text) else LongFloat(text)


def body_of(document: object) -> bytes:
    """NaN and the infinities become null, and any other float the decimal that Python prints for it."""
    kept: dict[int, tuple[object, object]] = {}

    def simpler(value: object) -> object:
        """An iterator can be read only once, and may be needed twice."""
        if id(value) not in kept:
            kept[id(value)] = value, _simpler(value)
        return kept[id(value)][1]

    def plain(value: Any, place: Place) -> object:
        """For what orjson has no way to hand back: keys, long integers, and the place of a fault."""
        if len(place) > _DEEPEST:
            raise invalid(place[:3], "This nests too deep. Does it contain itself?")
        if isinstance(value, dict):
            return {_key_of(key, place): plain(item, (*place, str(key))) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item, (*place, at)) for at, item in enumerate(value)]
        if type(value) is int:
            return orjson.Fragment(str(Decimal(value)))
        try:
            return orjson.Fragment(orjson.dumps(value, option=orjson.OPT_PASSTHROUGH_DATACLASS))
        except TypeError:
            if isinstance(value, str):
                raise invalid(place, "This text has half of a surrogate pair.") from None
        try:
            return plain(simpler(value), place)
        except TypeError as error:
            raise invalid(place, str(error)) from None

    try:
        return orjson.dumps(document, default=simpler, option=orjson.OPT_NON_STR_KEYS)
    except TypeError:
        return orjson.dumps(plain(document, ()))


def _key_of(key: object, place: Place) -> str:
    key = key.value if isinstance(key, Enum) else key
    if isinstance(key, str | numbers.Integral | UUID):
        return str(key).encode(errors="replace").decode()
    raise invalid(place, f"A key is a string or an integer, not a {type(key).__name__}.")


def _simpler(value: Any) -> object:
    """One step towards what JSON has."""
    if is_missing_mark(value):
        return None
    if isinstance(value, LongFloat):
        return orjson.Fragment(value.text)
    if isinstance(value, Decimal):
        return orjson.Fragment(str(value)) if value.is_finite() else None
    if isinstance(value, float | np.floating):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.datetime64):
        return None if np.isnat(value) else value.astype("datetime64[us]").item()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, np.integer | np.bool_ | np.str_) and not isinstance(value, np.timedelta64):
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        return _simpler_array(array_of(value))
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)  # so that every run gives the same answer
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        return list(value)
    raise TypeError(f"A value of the type {type(value).__name__} has no meaning here. Use a number, a text or a list.")


def _simpler_array(array: NDArray[Any]) -> object:
    kind = array.dtype.kind
    if kind not in "iuf" or not array.ndim or not array.size:
        return list(array) if kind == "M" and array.ndim else array.tolist()
    native = np.ascontiguousarray(array, {"i": np.int64, "u": np.uint64, "f": np.float64}[kind])
    return orjson.Fragment(orjson.dumps(native, option=orjson.OPT_SERIALIZE_NUMPY))
