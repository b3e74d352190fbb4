"""Many JSON values held as text, so that large requests and answers need no Python object for each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, overload

import numpy as np
import orjson

from service.decoding.tokens import BACKSLASH, COMMA, QUOTE
from solvers.arrays import Bytes, Values
from solvers.compiling import kernel

Id = str | int
_IDS_AT_ONCE = 1 << 15


class Texts(NamedTuple):
    """Value k is `text[starts[k] : starts[k + 1] - 1]`, and a comma follows each."""

    text: Bytes
    starts: Values

    def as_array(self, start: int, end: int) -> bytes:
        """Some of the values, at least one, as a JSON array."""
        return b"[%b]" % self.text[self.starts[start] : self.starts[end] - 1].tobytes()


def texts_in(arrays: Sequence[bytes], count: int) -> Texts:
    """The elements of JSON arrays that are not empty, have no spaces between tokens, and hold only scalars."""
    text = np.frombuffer(bytearray().join(array[1:-1] + b"," for array in arrays), np.uint8)
    starts = np.zeros(count + 1, np.int64)
    _find_starts(text, starts)
    return Texts(text, starts)


class Spellings(Sequence[Id]):
    """Distinct ids that are all integers or all strings without escapes, decoded only when asked for."""

    def __init__(self, texts: Texts) -> None:
        self.texts = texts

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
