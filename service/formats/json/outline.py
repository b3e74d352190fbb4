"""A compiled first look at a body: its depth, how many values it holds, and where its large parts lie.

It follows only strings and brackets. On text that is not JSON its findings may be nonsense, and that does no harm:
every byte is parsed afterwards, by a scanner or by the ordinary parser.
"""

from typing import NamedTuple

import numpy as np

from service.formats.json.tokens import BACKSLASH, CLOSE, CLOSE_OBJECT, COLON, COMMA, OPEN, OPEN_OBJECT, QUOTE, byte_at
from service.formats.json.wide_reads import STRIDE, count_ones, leading_zeros, places_of, trailing_zeros
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.stopping import Stop, stopped

_MOST_SPANS = 1 << 16
_TO_CLOSING = CLOSE - OPEN  # and likewise for braces
_CAPITAL_N, _CAPITAL_I, _SPACE = b"NI "


class Span(NamedTuple):
    """An array or an object. Positions are byte offsets. Only an array that is an instance's field has a key."""

    key_start: int  # the key's opening quote, or -1
    start: int  # the opening bracket
    end: int  # the closing bracket
    items: int  # with a key: at most so many elements
    leaves: int  # and at most so many values that hold no others, at any depth


class Outline(NamedTuple):
    spans: list[Span]  # in the order in which they end
    values: int  # about so many in the whole body
    halted_at: int  # the end; or a bracket that nests too deep or closes nothing, or a capital N or I outside a string
    is_unclosed: bool


def outline_of(body: Bytes, depth: int, deepest: int, long: int, stop: Stop) -> Outline:
    """Lists the arrays in the objects that lie `depth` brackets deep, and whatever is more than `long` bytes."""
    table = np.empty((min(len(body) // 2 + 1, _MOST_SPANS), len(Span._fields)), np.int64)
    tail, odd = np.zeros(STRIDE, np.uint8), len(body) % STRIDE
    tail[:odd] = body[len(body) - odd :]
    found, values, halted_at, still_open = _skim(body, tail, depth, long, np.empty(deepest, np.int64), table, stop.flag)
    stop.check()
    return Outline([Span(*row) for row in table[:found].tolist()], values, halted_at, still_open > 0)


@inlined
def _after_string(body: Bytes, at: int) -> int:
    at += 1
    while at < len(body) and byte_at(body, at) != QUOTE:
        at += 2 if byte_at(body, at) == BACKSLASH else 1
    return at + 1


@inlined
def _unescaped(quotes: int, backslashes: int, first_is_escaped: int) -> tuple[int, int]:
    """The quotes of a stride that no backslash escapes, and whether the next stride's first byte is escaped."""
    escaped, backslashes = first_is_escaped, backslashes & ~first_is_escaped
    while backslashes:
        lowest = backslashes & -backslashes
        if lowest < 0:
            return quotes & ~escaped, 1
        escaped |= lowest << 1
        backslashes &= ~(lowest | lowest << 1)
    return quotes & ~escaped, 0


@inlined
def _between(quotes: int) -> int:
    """Bit k is the parity of the quotes up to k: set from an opening quote to just before its closing one."""
    for power in range(6):
        quotes ^= quotes << (1 << power)
    return quotes


@inlined
def _marks(stride: Bytes, at: int) -> int:
    brackets = places_of(stride, at, OPEN) | places_of(stride, at, CLOSE)
    braces = places_of(stride, at, OPEN_OBJECT) | places_of(stride, at, CLOSE_OBJECT)
    return brackets | braces | places_of(stride, at, _CAPITAL_N) | places_of(stride, at, _CAPITAL_I)


@kernel
def _skim(
    body: Bytes, tail: Bytes, wanted: int, long: int, starts: Values, table: Values, flag: Bytes
) -> tuple[int, int, int, int]:
    """Takes a stride at a time as masks of bits, in the manner of simdjson (Langdale and Lemire, 2019).

    `tail` is the last stride, padded. `starts` is the stack of open brackets.
    """
    depth = found = commas = brackets = items = commas_before = is_escaped = in_string = 0
    string_start = key_start = -1
    for base in range(0, len(body), STRIDE):
        if stopped(flag):
            break
        stride, at = (body, base) if base + STRIDE <= len(body) else (tail, 0)
        quotes, is_escaped = _unescaped(places_of(stride, at, QUOTE), places_of(stride, at, BACKSLASH), is_escaped)
        inside = _between(quotes) ^ in_string
        in_string, openings = inside >> 63, quotes & inside
        marks, uncounted = _marks(stride, at) & ~inside, places_of(stride, at, COMMA) & ~inside
        while True:
            before = (marks & -marks) - 1  # all bits, once no mark is left
            commas += count_ones(uncounted & before)
            items += count_ones(uncounted & before) if depth == wanted + 1 else 0
            uncounted &= ~before
            if openings & before:
                string_start = base + 63 - leading_zeros(openings & before)
            if not marks:
                break
            position, marks = base + trailing_zeros(marks), marks & (marks - 1)
            byte = byte_at(body, position)
            if (byte == OPEN or byte == OPEN_OBJECT) and depth < len(starts):
                if depth == wanted:
                    is_field = byte == OPEN and _follows_colon(body, position)
                    key_start, items, commas_before = string_start if is_field else -1, 0, commas
                starts[depth], depth, brackets = position, depth + 1, brackets + 1
                continue
            if not depth or byte != byte_at(body, starts[depth - 1]) + _TO_CLOSING:
                return found, commas + brackets, position, depth
            depth -= 1
            key = key_start if depth == wanted else -1
            if (key >= 0 or position - starts[depth] > long) and found < len(table):
                row, found = table[found], found + 1
                row[0], row[1], row[2] = key, starts[depth], position
                row[3], row[4] = items + 1, commas - commas_before + 1
    return found, commas + brackets, len(body), depth


@inlined
def _follows_colon(body: Bytes, at: int) -> bool:
    at -= 1
    while at > 0 and byte_at(body, at) <= _SPACE:
        at -= 1
    return at > 0 and byte_at(body, at) == COLON


@kernel
def end_of_run(body: Bytes, at: int, least: int, end: int) -> tuple[int, int]:
    """From the start of an element: the first comma between elements at or after `least`, or else `end`.

    Also the number of commas and brackets on the way, which is about the number of values.
    """
    depth = values = 0
    while at < end:
        byte = byte_at(body, at)
        if byte == COMMA and depth <= 0 and at >= least:
            break
        opens = (byte == OPEN) | (byte == OPEN_OBJECT)
        depth += int(opens) - int((byte == CLOSE) | (byte == CLOSE_OBJECT))
        values += opens | (byte == COMMA)
        at = _after_string(body, at) if byte == QUOTE else at + 1
    return min(at, end), values
