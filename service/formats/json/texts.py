"""Many JSON values held as text, so that large requests and answers need no Python object for each."""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, overload

import numpy as np
import orjson

from service.formats.json.tokens import BACKSLASH, COMMA, QUOTE
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.stopping import Stop

Id = str | int

SEED = secrets.randbits(62) | 1
"""For hashes of ids. Clients do not know it, so they cannot send ids that all collide. No answer depends on it."""

_IDS_AT_ONCE = 1 << 15


class Texts(NamedTuple):
    """Value k is `text[starts[k] : starts[k + 1] - 1]`, and a comma follows each."""

    text: Bytes
    starts: Values

    def as_array(self, start: int, end: int) -> bytes:
        """Some of the values, at least one, as a JSON array."""
        return b"[%b]" % self.text[self.starts[start] : self.starts[end] - 1].tobytes()


def texts_in(arrays: Iterable[bytes], count: int) -> Texts:
    """The elements of JSON arrays that are not empty, have no spaces between tokens, and hold only scalars."""
    joined = bytearray()
    for array in arrays:
        joined += array[1:-1] + b","
    text, starts = np.frombuffer(joined, np.uint8), np.zeros(count + 1, np.int64)
    _find_starts(text, starts)
    return Texts(text, starts)


class Spellings(Sequence[Id]):
    """Ids that are decoded only when asked for. Their texts are as orjson would write them."""

    def __init__(self, texts: Texts, are_distinct: bool = False) -> None:
        self.texts, self.are_distinct = texts, are_distinct

    def __len__(self) -> int:
        return len(self.texts.starts) - 1

    @overload
    def __getitem__(self, index: int) -> Id: ...
    @overload
    def __getitem__(self, index: slice) -> list[Id]: ...
    def __getitem__(self, index: int | slice) -> Id | list[Id]:
        chosen = range(len(self))[index]
        if isinstance(chosen, int):
            return self[chosen : chosen + 1][0]
        ids: list[Id] = orjson.loads(self.texts.as_array(chosen.start, chosen.stop)) if chosen else []
        return ids

    def __iter__(self) -> Iterator[Id]:
        for start in range(0, len(self), _IDS_AT_ONCE):
            yield from self[start : start + _IDS_AT_ONCE]


def texts_of(ids: Sequence[Id], stop: Stop) -> Texts:
    if isinstance(ids, Spellings):
        return ids.texts
    return texts_in((orjson.dumps([*piece]) for piece in pieces_of(ids, stop)), len(ids))


def pieces_of(ids: Sequence[Id], stop: Stop) -> Iterator[Sequence[Id]]:
    for start in range(0, len(ids), _IDS_AT_ONCE):
        stop.check()
        yield ids[start : start + _IDS_AT_ONCE]


@inlined
def mixed(value: int) -> int:
    """One round of a hash."""
    return (value ^ value >> 32) * 0x1E3779B97F4A7C15


@kernel
def _find_starts(text: Bytes, starts: Values) -> None:
    at = count = 0
    in_string = False
    while at < len(text):
        in_string ^= text[at] == QUOTE
        if text[at] == COMMA and not in_string:
            count += 1
            starts[count] = at + 1
        at += 2 if text[at] == BACKSLASH else 1
