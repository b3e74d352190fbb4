"""Writes exact numbers and long lists as JSON, a piece at a time, so that memory stays low and work can be stopped."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import orjson

from solvers.arrays import Indices, Values
from solvers.decimals import EXACT, Decimals, Number, join
from solvers.stopping import Stop

Written = int | float | orjson.Fragment
"""A number in a form that orjson prints with exactly its digits."""

_ROWS_AT_ONCE = 1 << 13
_FEW = 24
_SAFE_IN_A_FLOAT = 10**15  # the shortest text of the nearest double is then the decimal itself
_EXACT_POWERS = np.array([10.0**k for k in range(23)])


def dumps(value: object) -> bytes:
    return orjson.dumps(value, default=_default, option=orjson.OPT_NON_STR_KEYS)


def text(number: Number) -> str:
    """Without an exponent, unless that would take more than twenty zeros."""
    reduced = EXACT.normalize(number)
    return f"{reduced:f}" if reduced.adjusted() > -20 and int(reduced.as_tuple().exponent) <= 20 else f"{reduced:e}"


def written(number: Number) -> Written:
    return number if type(number) is int and abs(number) < 2**63 else orjson.Fragment(text(number))


def scaled_list(digits: Values, exponent: int) -> list[Written]:
    """Each of the digits times 10^exponent."""
    if digits.dtype.hasobject or (exponent and len(digits) <= _FEW):
        return [_written_parts(whole, exponent) for whole in digits.tolist()]
    return _mixed_list(digits, np.full(len(digits), exponent)) if exponent else digits.tolist()


def decimal_list(numbers: Decimals, index: Indices, negate: bool) -> list[Written]:
    if numbers.long:
        exact = numbers.exact(index, numbers.finest)
        return scaled_list(-exact if negate else exact, numbers.finest)
    digits = -numbers.digits[index] if negate else numbers.digits[index]
    return _mixed_list(digits, numbers.exponents[index].astype(np.int64)) if len(numbers.exponents) else digits.tolist()


def in_pieces(count: int, rows: Callable[[slice], list[Any] | dict[Any, Any]], stop: Stop, weight: int = 1) -> object:
    """The list or object whose entries `rows` gives, one slice at a time. An entry is as long as `weight` rows."""
    at_once = max(1, _ROWS_AT_ONCE // weight)
    if count <= at_once:
        return rows(slice(count))
    joined = bytearray()
    for start in range(0, count, at_once):
        stop.check()
        piece = dumps(rows(slice(start, start + at_once)))
        if joined:
            joined[-1:] = b","
        joined += piece[1:] if joined else piece
    return orjson.Fragment(bytes(joined))


def _default(value: object) -> orjson.Fragment:
    if isinstance(value, Decimal):
        return orjson.Fragment(text(value))
    raise TypeError(f"cannot write {type(value).__name__}")


def _written_parts(digits: int, exponent: int) -> Written:
    if not -20 < exponent < 0:
        return written(join(digits, exponent))
    padded = str(abs(digits)).rjust(1 - exponent, "0")
    number = f"{'-' if digits < 0 else ''}{padded[:exponent]}.{padded[exponent:]}"
    return orjson.Fragment(number.rstrip("0").rstrip("."))


def _mixed_list(digits: Values, exponents: Values) -> list[Written]:
    """Most go by way of doubles: one division of two exact doubles is rounded correctly."""
    is_safe = (abs(digits) < _SAFE_IN_A_FLOAT) & (exponents <= 0) & (exponents > -len(_EXACT_POWERS))
    doubles = digits / _EXACT_POWERS[np.where(is_safe, -exponents, 0)]
    result = doubles.astype(object)
    is_whole = is_safe & (doubles == np.floor(doubles))
    result[is_whole] = doubles[is_whole].astype(np.int64)
    numbers: list[Written] = result.tolist()
    others = (~is_safe).nonzero()[0]
    for at, whole, exponent in zip(others.tolist(), digits[others].tolist(), exponents[others].tolist(), strict=True):
        numbers[at] = _written_parts(whole, exponent)
    return numbers
