"""Compiled readers of single JSON tokens, for the scanners of bulk arrays.

Each takes a position and returns the one after its token, or DECLINED. To decline is not to refuse: the element then
goes to the ordinary parser, which reads it or words the error. They run only inside an array whose closing bracket is
known to be there, and that bracket ends every loop that has no other bound.
"""

import numpy as np

from service.formats.json.wide_reads import STRIDE, WORD, places_of, trailing_zeros, word_at
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import inlined
from solvers.model.decimals import DIGITS

DECLINED = -1
OPEN, CLOSE, OPEN_OBJECT, CLOSE_OBJECT, COMMA, COLON, QUOTE, BACKSLASH = b'[]{},:"\\'
NULL = np.array(list(b"null"), np.uint8)
_SPACE, _TAB, _NEWLINE, _RETURN = b" \t\n\r"
ZERO, _MINUS, _PLUS, POINT, _SMALL_E = b"0-+.e"
_EACH_BYTE = 0x0101010101010101
_POWERS = 10 ** np.arange(WORD + 1, dtype=np.int64)
_WIDEST_EXPONENT = 250  # well inside the range that validation allows
_LONGEST = 140  # in digits, likewise

MARKED = 20_000
"""A number of over DIGITS digits is only marked, for `long_numbers`. In place of its digits stands the position of the
first, with the number's sign. In place of its exponent stands this, plus the power of ten of that first digit."""


@inlined
def byte_at(body: Bytes, at: int) -> int:
    """An unsigned index spares the test for a negative one."""
    return body[np.uint64(at)]  # type: ignore[no-any-return]


@inlined
def after_space(body: Bytes, at: int) -> int:
    while True:
        byte = byte_at(body, at)
        if byte > _SPACE or not (byte == _SPACE or byte == _NEWLINE or byte == _RETURN or byte == _TAB):
            return at
        at += 1


@inlined
def after_word(body: Bytes, at: int, word: Bytes) -> int:
    for offset in range(len(word)):
        if byte_at(body, at + offset) != word[offset]:
            return DECLINED
    return at + len(word)


@inlined
def after_element(body: Bytes, at: int, end: int) -> int:
    """Past the comma that follows an element of the bulk array, or past the array's closing bracket at `end`."""
    at = after_space(body, at)
    return at + 1 if at == end or byte_at(body, at) == COMMA else DECLINED


@inlined
def _strangers_in(word: int) -> int:
    """Of a word less its zeros: some high bits of each byte that was no digit."""
    return ((word & _EACH_BYTE * 15) + _EACH_BYTE * 6 | word) & ~(_EACH_BYTE * 15)


@inlined
def _value_of(word: int) -> int:
    """Of eight digits less their zeros."""
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF
    return (word * 10_000 + (word >> 32)) & 0xFFFFFFFF


@inlined
def read_short_counts(body: Bytes, at: int, values: Values) -> tuple[int, int]:
    """After an opening bracket or a comma: a run of integers of up to eight digits, each followed by a comma.

    Returns the last such comma and their number. It finds the commas first, so that no number waits for the one before.
    """
    count = 0
    for base in range(at + 1, len(body) - STRIDE - WORD, STRIDE):
        commas = places_of(body, base, COMMA)
        if not commas:
            break
        while commas:
            start, end = at + 1 + (byte_at(body, at + 1) == _SPACE), base + trailing_zeros(commas)
            word, length = word_at(body, start) ^ _EACH_BYTE * ZERO, end - start
            digits, has_leading_zero = word << (64 - 8 * length & 63), (length > 1) & (word & 255 == 0)
            if (
                (length < 1)
                | (length > WORD)
                | (_strangers_in(digits) != 0)
                | has_leading_zero
                | (count == len(values))
            ):
                return at, count
            values[np.uint64(count)] = _value_of(digits)
            at, count, commas = end, count + 1, commas & (commas - 1)
    return at, count


@inlined
def _read_digits(body: Bytes, at: int, value: int) -> tuple[int, int]:
    """Appends a run of digits to a value, eight at a time. It wraps round past 18 digits, so the caller counts them."""
    while at + WORD <= len(body):
        word = word_at(body, at) ^ _EACH_BYTE * ZERO  # a digit's byte is now its value
        count = trailing_zeros(_strangers_in(word)) >> 3
        if count:
            value = value * _POWERS[count] + _value_of(word << 64 - 8 * count)
        at += count
        if count < WORD:
            return at, value
    while 0 <= byte_at(body, at) - ZERO <= 9:
        at, value = at + 1, value * 10 + byte_at(body, at) - ZERO
    return at, value


@inlined
def read_integer(body: Bytes, at: int) -> tuple[int, int]:
    """Digits with no sign and no leading zero, and their value."""
    end, value = _read_digits(body, at, np.int64(0))  # type: ignore[arg-type]
    if end == at or end - at > DIGITS or (end - at > 1 and byte_at(body, at) == ZERO):
        return DECLINED, 0
    return end, value


@inlined
def read_number(body: Bytes, at: int) -> tuple[int, int, int]:
    """A number, bare or in quotes. Its digits and exponent are those of `decimals.split`, or a mark."""
    in_quotes = byte_at(body, at) == QUOTE
    negative = byte_at(body, at + in_quotes) == _MINUS
    start = at + in_quotes + negative
    at, digits = _read_digits(body, start, np.int64(0))  # type: ignore[arg-type]
    if at == start or (at - start > 1 and byte_at(body, start) == ZERO):
        return DECLINED, 0, 0
    exponent = 0
    if at - start > DIGITS or byte_at(body, at) == POINT or byte_at(body, at) | 32 == _SMALL_E:
        at, digits, exponent = _read_tail(body, start, at, digits)
    if at == DECLINED or (in_quotes and byte_at(body, at) != QUOTE):
        return DECLINED, 0, 0
    return at + in_quotes, -digits if negative else digits, exponent


@inlined
def _read_tail(body: Bytes, first: int, at: int, digits: int) -> tuple[int, int, int]:
    """The fraction and the exponent, after a whole part that starts at `first`."""
    exponent, length = 0, 0 if byte_at(body, first) == ZERO else at - first
    if byte_at(body, at) == POINT:
        start = significant = at + 1
        while not length and byte_at(body, significant) == ZERO:
            significant += 1
        at, digits = _read_digits(body, significant, digits)
        first, length, exponent = first if length else significant, length + at - significant, start - at
        if at == start:
            return DECLINED, 0, 0
    if byte_at(body, at) | 32 == _SMALL_E:
        sign = byte_at(body, at + 1)
        start = at + 1 + (sign == _MINUS or sign == _PLUS)
        at, power = _read_digits(body, start, np.int64(0))  # type: ignore[arg-type]
        if at == start or at - start > 4:
            return DECLINED, 0, 0
        exponent += -power if sign == _MINUS else power
    if abs(exponent) > _WIDEST_EXPONENT or length > _LONGEST:
        return DECLINED, 0, 0
    if length > DIGITS:
        return at, first, MARKED + exponent + length - 1
    digits, exponent = in_lowest_terms(digits, exponent, length)
    return at, digits, exponent


@inlined
def in_lowest_terms(digits: int, exponent: int, length: int) -> tuple[int, int]:
    """As `decimals.split` gives them."""
    if not digits:
        return 0, 0
    if exponent > 0 and length + exponent <= DIGITS:
        for _ in range(exponent):
            digits *= 10
        return digits, 0
    while exponent and digits % 10 == 0:
        digits, exponent = digits // 10, exponent + 1
    return digits, exponent


@inlined
def after_id(body: Bytes, at: int, end: int) -> int:
    """A string or an integer. What a string holds is checked later, once for each distinct id."""
    if byte_at(body, at) != QUOTE:
        negative = byte_at(body, at) == _MINUS
        after, value = read_integer(body, at + negative)
        return DECLINED if negative and not value else after
    at += 1
    if at + STRIDE <= end:
        at += trailing_zeros(places_of(body, at, QUOTE) | places_of(body, at, BACKSLASH))
    while at < end and byte_at(body, at) != QUOTE:
        at += 2 if byte_at(body, at) == BACKSLASH else 1
    return at + 1 if at < end else DECLINED
