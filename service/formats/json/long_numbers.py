"""Reads the numbers that a scanner has only marked as long, DIGITS digits at a time."""

import numpy as np

from service.formats.json.tokens import MARKED, POINT, ZERO, byte_at, in_lowest_terms
from solvers.kernels.arrays import Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.stopping import Stop
from solvers.model.decimals import DIGITS, EXPONENT_RANGE, Decimals, Exponents, Number, Rest, rest_of

_LEAST_MARK = MARKED - EXPONENT_RANGE


def decimals_in(
    body: Bytes | None, digits: Values, exponents: Exponents, stored: dict[int, Number], stop: Stop
) -> Decimals:
    """From what a scanner of the body has written, and from what `decimals.store` has written and returned."""
    rest, other = None if body is None else _scanned_rest(body, digits, exponents, stop), rest_of(stored, stop)
    if rest is not None and other is not None:
        entries = np.append(rest.entries, other.entries)
        order = entries.argsort(kind="stable").astype(np.int32)
        return Decimals(digits, exponents, Rest(entries[order], rest.numbers.followed_by(other.numbers).take(order)))
    return Decimals(digits, exponents, rest or other)


def _scanned_rest(body: Bytes, digits: Values, exponents: Exponents, stop: Stop) -> Rest | None:
    if not (marks := _count_marks(exponents)):
        return None
    stop.check()
    entries, further, places = np.empty(marks, np.int32), np.empty(marks, np.int64), np.empty(marks, np.int16)
    count = _read_marked(body, digits, exponents, entries, further, places)
    return Rest(entries[:count], decimals_in(body, further[:count], places[:count], {}, stop)) if count else None


@kernel
def _count_marks(exponents: Exponents) -> int:
    count = 0
    for index in range(len(exponents)):
        count += exponents[index] > _LEAST_MARK
    return count


@inlined
def _leading(body: Bytes, at: int) -> tuple[int, int, int]:
    """Up to DIGITS digits, past any decimal point: the position after them, their value and their number."""
    value = length = 0
    while length < DIGITS:
        digit = byte_at(body, at) - ZERO
        if 0 <= digit <= 9:
            value, length = value * 10 + digit, length + 1
        elif digit != POINT - ZERO:
            break
        at += 1
    return at, value, length


@kernel
def _read_marked(
    body: Bytes, digits: Values, exponents: Exponents, entries: Indices, further: Values, places: Exponents
) -> int:
    """Replaces each mark by the leading digits. Where more follow, it lists the entry with a mark for those."""
    count = 0
    for index in range(len(digits)):
        if exponents[index] <= _LEAST_MARK:
            continue
        sign = -1 if digits[index] < 0 else 1
        at, value, length = _leading(body, abs(digits[index]))
        exponent = place = exponents[index] - MARKED - length + 1
        while byte_at(body, at) == ZERO or byte_at(body, at) == POINT:
            at, place = at + 1, place - (byte_at(body, at) == ZERO)
        if 0 < byte_at(body, at) - ZERO <= 9:
            entries[count], further[count], places[count] = index, sign * at, MARKED + place - 1
            count, value = count + 1, value + (sign < 0)
        else:
            value, exponent = in_lowest_terms(value, exponent, length)
        digits[index], exponents[index] = sign * value, exponent
    return count
