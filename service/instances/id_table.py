"""A compiled hash table over a long list of ids. It compares their texts without quotes, so 1 finds "1"."""

import numpy as np

from service.formats.json.texts import SEED, Texts, mixed
from service.formats.json.tokens import QUOTE, byte_at
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import prefetch
from solvers.kernels.stopping import Stop, stopped

_LOOK_AHEAD = 32
_LOW_HALF = 0xFFFFFFFF


class IdTable:
    def __init__(self, ids: Texts, stop: Stop) -> None:
        self._ids, self._stop = ids, stop
        count = len(ids.starts) - 1
        self._slots = np.zeros(1 << (count + count // 3).bit_length(), np.int64)  # hash << 32 | position + 1, or 0
        self._search(ids, adds=True)

    def find(self, names: Texts) -> Indices:
        """The first position of each name among the ids, or NONE."""
        return self._search(names, adds=False)

    def _search(self, names: Texts, adds: bool) -> Indices:
        found, hashes = np.empty(len(names.starts) - 1, np.int32), np.empty(_LOOK_AHEAD, np.int64)
        _search(self._ids, self._slots, names, adds, hashes, found, SEED, self._stop.flag)
        self._stop.check()
        return found


@inlined
def _bare(texts: Texts, index: int) -> tuple[int, int]:
    """Where a text starts and ends, without its quotes."""
    quoted = int(byte_at(texts.text, texts.starts[index]) == QUOTE)
    return texts.starts[index] + quoted, texts.starts[index + 1] - 1 - quoted


@inlined
def _hash_of(texts: Texts, index: int, seed: int) -> int:
    start, end = _bare(texts, index)
    for at in range(start, end):
        seed = mixed(seed ^ byte_at(texts.text, at))
    return mixed(seed) >> 32 & _LOW_HALF >> 1


@inlined
def _are_equal(ids: Texts, position: int, names: Texts, index: int) -> bool:
    (id_start, id_end), (start, end) = _bare(ids, position), _bare(names, index)
    same = id_end - id_start == end - start
    for at in range(end - start if same else 0):
        same &= byte_at(ids.text, id_start + at) == byte_at(names.text, start + at)
    return same


@kernel
def _search(
    ids: Texts, slots: Values, names: Texts, adds: bool, hashes: Values, found: Indices, seed: int, flag: Bytes
) -> None:
    for start in range(0, len(found), _LOOK_AHEAD):
        if stopped(flag):
            return
        end = min(len(found), start + _LOOK_AHEAD)
        for index in range(start, end):
            hashes[index - start] = _hash_of(names, index, seed)
            prefetch(slots, hashes[index - start] & (len(slots) - 1))
        for index in range(start, end):
            wanted = hashes[index - start]
            slot = wanted & (len(slots) - 1)
            while slots[slot]:
                position = (slots[slot] & _LOW_HALF) - 1
                if slots[slot] >> 32 == wanted and _are_equal(ids, position, names, index):
                    break
                slot = (slot + 1) & (len(slots) - 1)
            if adds and not slots[slot]:
                slots[slot] = wanted << 32 | index + 1
            found[index] = (slots[slot] & _LOW_HALF) - 1 if slots[slot] else NONE
