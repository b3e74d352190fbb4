"""Numbers a set of ids. `1` and `"1"` are the same id, spelt as it was first written."""

from collections.abc import Callable, Iterator, Sequence
from itertools import repeat

import numpy as np
import orjson

from service.errors import MOST_FAULTS, Fault, Place, quoted, refuse_any
from service.suggestions import did_you_mean, folded
from service.texts import Id, Spellings, Texts, texts_in
from solvers.arrays import NONE, Indices, Values
from solvers.stopping import Stop

_IDS_AT_ONCE = 1 << 15
_MOST_WARNINGS = 5


class Roster:
    """Closed if its ids were given. An open one starts empty, and takes in the ids that the pairs name."""

    def __init__(self, noun: str, ids: Sequence[Id] | None, stop: Stop) -> None:
        self.noun = noun
        self.is_open = ids is None
        self.ids: Sequence[Id] = [] if ids is None else ids
        self._stop = stop
        self._table: dict[str, int] | None = None
        self._texts: Texts | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def refuse_repeats(self, key: str) -> None:
        """`key` is where the ids were listed."""
        if len(self._numbers()) < len(self.ids):
            firsts = self.lookup(self.ids)
            repeats = (firsts != np.arange(len(firsts))).nonzero()[0][:MOST_FAULTS].tolist()
            template = "The {} {} is listed twice: it is also at /{}/{}."
            faults = [
                Fault((key, at), template.format(self.noun, quoted(self.ids[at]), key, firsts[at])) for at in repeats
            ]
            refuse_any(faults, "duplicate_id")

    def lookup(self, names: Sequence[Id]) -> Indices:
        """The number of each name, or NONE."""
        table, numbers = self._numbers(), np.empty(len(names), np.int32)
        for start, piece in self._pieces(names):
            numbers[start : start + len(piece)] = list(map(table.get, map(str, piece), repeat(NONE)))
        return numbers

    def resolve(self, names: Sequence[Id], place_of: Callable[[int], Place]) -> Indices:
        """The number of each name. An unknown one is refused, at the place of its index."""
        numbers = self.lookup(names)
        if NONE in numbers:
            unknown = (numbers == NONE).nonzero()[0][:MOST_FAULTS].tolist()
            hinted = MOST_FAULTS if len(self.ids) < 1000 else 2
            faults = [Fault(place_of(at), self.unknown(names[at], rank < hinted)) for rank, at in enumerate(unknown)]
            refuse_any(faults, "unknown_id")
        return numbers

    def adopt(self, names: Sequence[Id], place_of: Callable[[int], Place]) -> Indices:
        """As `resolve`, for the ids that the pairs name. This closes an open roster."""
        if not self.is_open:
            return self.resolve(names, place_of)
        self.is_open, self.ids = False, names
        if isinstance(names, Spellings) or self._are_distinct(names):
            return np.arange(len(names), dtype=np.int32)
        firsts = self.lookup(names)
        is_first = firsts == np.arange(len(names))
        self.ids, self._table = [names[at] for at in is_first.nonzero()[0].tolist()], None
        return (np.cumsum(is_first, dtype=np.int32) - np.int32(1))[firsts]

    def unknown(self, name: Id, hint: bool = True) -> str:
        message = f"There is no {self.noun} {quoted(name)}."
        if isinstance(self.ids, range):
            return f"{message} Without a list of them, the {self.noun}s are numbered 0 to {len(self.ids) - 1}."
        return message + did_you_mean(name, self.ids) if hint else message

    def texts(self) -> Texts:
        """The ids as they stand in an answer."""
        if isinstance(self.ids, Spellings):
            return self.ids.texts
        if self._texts is None:
            self._texts = texts_in([orjson.dumps([*piece]) for _, piece in self._pieces(self.ids)], len(self.ids))
        return self._texts

    def lookalikes(self) -> list[str]:
        """Warnings about ids that differ only by case, spaces or Unicode form."""
        if len(self.ids) < 2 or isinstance(self.ids, range) or _are_folded(self.ids):
            return []
        if all(str not in set(map(type, piece)) for _, piece in self._pieces(self.ids)):
            return []
        hashes = self._hashes(self.ids, _folded_all)
        if not _has_repeats(hashes):
            return []
        order = hashes.argsort(kind="stable")
        twins = (hashes[order[1:]] == hashes[order[:-1]]).nonzero()[0]
        couples = [
            (self.ids[order[at]], self.ids[order[at + 1]]) for at in twins[order[twins + 1].argsort()[:_MOST_WARNINGS]]
        ]
        template = "The {}s {} and {} differ only by case, spaces or Unicode form, and count as two."
        return [
            template.format(self.noun, quoted(a), quoted(b)) for a, b in couples if folded(str(a)) == folded(str(b))
        ]

    def _numbers(self) -> dict[str, int]:
        """The first position of each id. Built on first use, since many requests never look an id up."""
        if self._table is None:
            table: dict[str, int] = {}
            for start, piece in reversed(list(self._pieces(self.ids))):
                self._stop.check()
                table.update(zip(map(str, reversed(piece)), range(start + len(piece) - 1, -1, -1), strict=False))
            self._table = table
        return self._table

    def _are_distinct(self, names: Sequence[Id]) -> bool:
        """By their hashes, which take a tenth of a table's memory. A chance collision only costs the shortcut."""
        return not _has_repeats(self._hashes(names, lambda piece: list(map(str, piece))))

    def _hashes(self, names: Sequence[Id], texts_of: Callable[[Sequence[Id]], list[str]]) -> Values:
        hashes = np.empty(len(names), np.int64)
        for start, piece in self._pieces(names):
            hashes[start : start + len(piece)] = list(map(hash, texts_of(piece)))
        return hashes

    def _pieces(self, names: Sequence[Id]) -> Iterator[tuple[int, Sequence[Id]]]:
        for start in range(0, len(names), _IDS_AT_ONCE):
            self._stop.check()
            yield start, names[start : start + _IDS_AT_ONCE]


def _has_repeats(hashes: Values) -> bool:
    ordered = np.sort(hashes)
    return bool(np.count_nonzero(ordered[1:] == ordered[:-1]))


def _are_folded(ids: Sequence[Id]) -> bool:
    """A quick test that no two can look alike: folding leaves their spellings as they are."""
    text = ids.texts.text.tobytes() if isinstance(ids, Spellings) else b" "
    return text.isascii() and b" " not in text and text.lower() == text


def _folded_all(names: Sequence[Id]) -> list[str]:
    """Folds them as one text where it can, which is several times faster than one by one."""
    joined = "\0".join(map(str, names))
    texts = folded(joined).split("\0") if joined.isascii() else []
    return texts if len(texts) == len(names) else [folded(str(name)) for name in names]
