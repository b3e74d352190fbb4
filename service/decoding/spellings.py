"""Numbers the distinct spellings of ids in a body with a compiled hash table, so Python meets each only once."""

import secrets
from typing import NamedTuple

import numpy as np
import orjson

from service.decoding.text import TextError, parse
from service.decoding.tokens import CLOSE, COMMA, OPEN, byte_at
from solvers.arrays import Bytes, Indices
from solvers.compiling import inlined, kernel
from solvers.stopping import Stop, stopped

_SEED = secrets.randbits(62) | 1
"""Unknown to clients, who could otherwise send ids that all collide. Numbers do not depend on it."""

_MIX = np.uint64(0x9E3779B97F4A7C15)
_IDS_AT_ONCE = 1 << 15


class _Table(NamedTuple):
    key: np.ndarray[tuple[int], np.dtype[np.uint64]]  # slot -> the key of the spelling there, or 0 if it is empty
    number: Indices  # slot -> that spelling's number
    start: Indices  # number -> where it was first written
    end: Indices


def number_ids(body: Bytes, starts: Indices, ends: Indices, most: int, stop: Stop) -> tuple[Indices, list[str | int]]:
    """For each span the number of its spelling, in order of first use, and each spelling's id. Spans may be empty.

    It gives up soon after `most` spellings. The numbers overwrite `starts`.
    """
    done = count = 0
    table = _Table(np.zeros(0, np.uint64), starts[:0], starts[:0], starts[:0])
    while done < len(starts) and count <= most:
        table = _grown(table, count, min(max(4 * count, 1 << 12), len(starts)))
        done, count = _number_spans(body, starts, ends, done, count, table, _SEED, stop.flag)
        stop.check()
    ids: list[str | int] = []
    for first in range(0, count, _IDS_AT_ONCE):
        stop.check()
        span = slice(first, min(count, first + _IDS_AT_ONCE))
        ids += _decoded(body, table.start[span], table.end[span], stop)
    return starts, ids


def _grown(old: _Table, count: int, room: int) -> _Table:
    slots = 1 << (room + room // 2).bit_length()
    new = _Table(
        np.zeros(slots, np.uint64), np.empty(slots, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)
    )
    if count:
        new.start[:count], new.end[:count] = old.start[:count], old.end[:count]
        _move_slots(old, new, _SEED)
    return new


def _decoded(body: Bytes, starts: Indices, ends: Indices, stop: Stop) -> list[str | int]:
    text = np.empty(int((ends - starts).sum()) + len(starts) + 1, np.uint8)
    _write_list(body, starts, ends, text)
    try:
        ids: list[str | int] = orjson.loads(text.data)
        return ids
    except orjson.JSONDecodeError:
        return [
            _decoded_alone(body, start, end, stop) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        ]


def _decoded_alone(body: Bytes, start: int, end: int, stop: Stop) -> str | int:
    try:
        name: str | int = parse(body[start:end].tobytes(), stop)
        return name
    except TextError as error:
        error.position += start
        raise


@inlined
def _key_of(body: Bytes, start: int, end: int, seed: int) -> np.uint64:
    """A spelling of up to 7 bytes is its own key, so a match needs no look at the body. Longer keys are odd hashes."""
    key = np.uint64(1)
    if end - start <= 7:
        for at in range(start, end):
            key = key << np.uint64(8) | np.uint64(byte_at(body, at))
        return key << np.uint64(1)
    key = np.uint64(seed)
    for at in range(start, end):
        key = (key ^ key >> np.uint64(32) ^ np.uint64(byte_at(body, at))) * _MIX
    return key | np.uint64(1)


@inlined
def _home_of(key: np.uint64, slots: int, seed: int) -> int:
    mixed = key * np.uint64(seed)
    return np.int64((mixed ^ mixed >> np.uint64(32)) * _MIX >> np.uint64(32)) & (slots - 1)  # type: ignore[return-value]


@inlined
def _same_text(body: Bytes, start: int, end: int, other_start: int, other_end: int) -> bool:
    if end - start != other_end - other_start:
        return False
    difference = 0
    for offset in range(end - start):
        difference |= byte_at(body, start + offset) ^ byte_at(body, other_start + offset)
    return difference == 0


@kernel
def _number_spans(
    body: Bytes, starts: Indices, ends: Indices, done: int, count: int, table: _Table, seed: int, flag: Bytes
) -> tuple[int, int]:
    """Goes on from span `done` until the table is full."""
    while done < len(starts) and count < len(table.start) and not stopped(flag):
        start, end = starts[done], ends[done]
        if start < end:
            key = _key_of(body, start, end, seed)
            slot = _home_of(key, len(table.key), seed)
            while table.key[slot]:
                known = table.number[slot]
                if table.key[slot] == key and (
                    not key & np.uint64(1) or _same_text(body, start, end, table.start[known], table.end[known])
                ):
                    break
                slot = (slot + 1) & (len(table.key) - 1)
            if not table.key[slot]:
                table.key[slot], table.number[slot], table.start[count], table.end[count] = key, count, start, end
                count += 1
            starts[done] = table.number[slot]
        done += 1
    return done, count


@kernel
def _move_slots(old: _Table, new: _Table, seed: int) -> None:
    for index in range(len(old.key)):
        if old.key[index]:
            slot = _home_of(old.key[index], len(new.key), seed)
            while new.key[slot]:
                slot = (slot + 1) & (len(new.key) - 1)
            new.key[slot], new.number[slot] = old.key[index], old.number[index]


@kernel
def _write_list(body: Bytes, starts: Indices, ends: Indices, text: Bytes) -> None:
    length = 0
    for index in range(len(starts)):
        text[length] = COMMA if index else OPEN
        for at in range(starts[index], ends[index]):
            text[length + 1 + at - starts[index]] = body[at]
        length += 1 + ends[index] - starts[index]
    text[length] = CLOSE
