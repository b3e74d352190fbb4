"""A compiled first look at a body: its depth, how many values it holds, and where its instances' arrays lie.

It follows only strings and brackets. On text that is not JSON its findings may be nonsense, and that does no harm:
every byte is parsed afterwards, by a scanner or by the ordinary parser.
"""

from typing import NamedTuple

import numpy as np

from service.decoding.tokens import BACKSLASH, CLOSE, CLOSE_OBJECT, COLON, COMMA, OPEN, OPEN_OBJECT, QUOTE, byte_at
from solvers.arrays import Bytes, Values
from solvers.compiling import inlined, kernel
from solvers.stopping import Stop, stopped

_MOST_ARRAYS = 1 << 15
_STRIDE = 64
_CAPITAL_N, _CAPITAL_I = b"NI"


class Array(NamedTuple):
    """An array that is the value of a key. Positions are byte offsets."""

    key_start: int  # its opening quote
    start: int  # the opening bracket
    end: int  # the closing bracket
    items: int  # at most so many elements
    leaves: int  # and at most so many values that hold no others, at any depth


class Outline(NamedTuple):
    arrays: list[Array]
    values: int  # about so many in the whole body
    halted_at: int  # the end of the body, or the first bracket that nests too deep or capital N or I outside a string


def outline_of(body: Bytes, depth: int, deepest: int, stop: Stop) -> Outline:
    """Lists the arrays in the objects that lie `depth` brackets deep."""
    table = np.empty((min(len(body) // 5 + 1, _MOST_ARRAYS), len(Array._fields)), np.int64)
    found, values, halted_at = _skim(body, depth, deepest, table, stop.flag)
    stop.check()
    return Outline([Array(*row) for row in table[:found].tolist()], values, halted_at)


@inlined
def _after_string(body: Bytes, at: int) -> int:
    at += 1
    while at < len(body) and byte_at(body, at) != QUOTE:
        at += 2 if byte_at(body, at) == BACKSLASH else 1
    return at + 1


@inlined
def _plain_commas(body: Bytes, at: int) -> int:
    """The commas in one stride, or -1 if it holds anything else of note. This compiles to vector instructions."""
    commas, notable = np.uint8(0), False
    for offset in range(_STRIDE):
        byte = byte_at(body, at + offset)
        commas = np.uint8(commas + (byte == COMMA))
        notable |= (byte == QUOTE) | (byte == OPEN) | (byte == CLOSE) | (byte == OPEN_OBJECT) | (byte == CLOSE_OBJECT)
        notable |= (byte == _CAPITAL_N) | (byte == _CAPITAL_I)
    return -1 if notable else int(commas)


@kernel
def _skim(body: Bytes, wanted: int, deepest: int, table: Values, flag: Bytes) -> tuple[int, int, int]:
    at = depth = found = commas = brackets = 0
    key_start = colon = start = -1  # `start` is that of the array being recorded
    items = commas_before = 0
    while at < len(body) and not stopped(flag):
        plain = _plain_commas(body, at) if at + _STRIDE <= len(body) else -1
        if plain >= 0 and depth != wanted:
            commas += plain
            items += plain if depth == wanted + 1 else 0
            at += _STRIDE
            continue
        stride_end = min(at + _STRIDE, len(body))
        while at < stride_end:
            byte = byte_at(body, at)
            if byte == QUOTE:
                key_start = at if depth == wanted else key_start
                at = _after_string(body, at)
                continue
            commas += byte == COMMA
            items += (byte == COMMA) & (depth == wanted + 1)
            if byte >= COLON:
                if byte == COLON:
                    colon = at
                elif byte == OPEN or byte == OPEN_OBJECT:
                    if byte == OPEN and depth == wanted and colon > key_start >= 0:
                        start, items, commas_before, colon = at, 0, commas, -1
                    depth += 1
                    brackets += 1
                    if depth > deepest:
                        return found, commas + brackets, at
                elif byte == CLOSE or byte == CLOSE_OBJECT:
                    depth -= 1
                    if depth == wanted and start >= 0 and byte == CLOSE and found < len(table):
                        row = table[found]
                        row[0], row[1], row[2], row[3], row[4] = (
                            key_start,
                            start,
                            at,
                            items + 1,
                            commas - commas_before + 1,
                        )
                        found += 1
                    start = start if depth > wanted else -1
                elif byte == _CAPITAL_N or byte == _CAPITAL_I:
                    return found, commas + brackets, at
            at += 1
    return found, commas + brackets, len(body)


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
