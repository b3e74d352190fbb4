"""Numbers a set of ids. `1` and `"1"` are the same id, spelt as it was first written."""

from collections.abc import Callable, Sequence
from itertools import repeat

import numpy as np

from service.formats.json.texts import Id, Spellings, Texts, pieces_of, texts_of
from service.instances.id_table import IdTable
from service.runtime.errors import MOST_FAULTS, Fault, Place, quoted, refuse_any
from service.schemas.suggestions import did_you_mean
from solvers.kernels.arrays import NONE, Indices
from solvers.kernels.lazy import lazy
from solvers.kernels.stopping import Stop

MANY_IDS = 20_000
"""A longer roster is held as text, with a compiled table. As Python objects, an id takes 150 bytes."""


class Roster:
    """Closed if its ids were given. An open one starts empty, and takes in the ids that the pairs name."""

    def __init__(self, noun: str, ids: Sequence[Id] | None, stop: Stop) -> None:
        self.noun = noun
        self.is_open = ids is None
        self.ids: Sequence[Id] = ()
        self._stop = stop
        if ids is not None:
            self.close(ids)

    def __len__(self) -> int:
        return len(self.ids)

    def close(self, ids: Sequence[Id]) -> None:
        """Call before any look-up."""
        is_bulky = isinstance(ids, list) and len(ids) > MANY_IDS
        self.ids, self.is_open = Spellings(texts_of(ids, self._stop)) if is_bulky else ids, False

    @lazy
    def texts(self) -> Texts:
        """The ids as they stand in an answer."""
        return texts_of(self.ids, self._stop)

    def refuse_repeats(self, key: str) -> None:
        """`key` is where the ids were listed."""
        if len(self.ids) <= MANY_IDS and len(self._positions) == len(self.ids):
            return
        firsts, faults = self.lookup(self.ids), []
        for at in (firsts != np.arange(len(firsts))).nonzero()[0][:MOST_FAULTS].tolist():
            message = f"The {self.noun} {quoted(self.ids[at])} is listed twice: it is also at /{key}/{firsts[at]}."
            faults.append(Fault((key, at), message))
        refuse_any(faults, "duplicate_id")

    def lookup(self, names: Sequence[Id]) -> Indices:
        """The number of each name, or NONE."""
        if len(self.ids) > MANY_IDS or (len(names) > MANY_IDS and self.ids):
            return self._table.find(texts_of(names, self._stop))
        numbers: list[int] = []
        for piece in pieces_of(names, self._stop):
            numbers += map(self._positions.get, map(str, piece), repeat(NONE))
        return np.array(numbers, np.int32)

    def resolve(self, names: Sequence[Id], place_of: Callable[[int], Place]) -> Indices:
        """The number of each name. An unknown one is refused, at the place of its index."""
        numbers = self.lookup(names)
        if len(unknown := (numbers == NONE).nonzero()[0]):
            hinted = MOST_FAULTS if len(self.ids) < 1000 else 2
            ranked = enumerate(unknown[:MOST_FAULTS].tolist())
            refuse_any([Fault(place_of(at), self.unknown(names[at], k < hinted)) for k, at in ranked], "unknown_id")
        return numbers

    def adopt(self, names: Sequence[Id], place_of: Callable[[int], Place]) -> Indices:
        """As `resolve`, for the ids that the pairs name. This closes an open roster."""
        if not self.is_open:
            return self.resolve(names, place_of)
        if isinstance(names, Spellings) and names.are_distinct:
            self.close(names)
            return np.arange(len(names), dtype=np.int32)
        firsts = Roster(self.noun, names, self._stop).lookup(names)
        is_first = firsts == np.arange(len(names))
        self.close([names[at] for at in is_first.nonzero()[0].tolist()])
        return (np.cumsum(is_first, dtype=np.int32) - np.int32(1))[firsts]

    def unknown(self, name: Id, hint: bool = True) -> str:
        message = f"There is no {self.noun} {quoted(name)}."
        if isinstance(self.ids, range) and self.ids:
            return f"{message} Without a list of them, the {self.noun}s are numbered 0 to {len(self.ids) - 1}."
        return message + did_you_mean(name, self.ids) if hint else message

    @lazy
    def _positions(self) -> dict[str, int]:
        """The first position of each id."""
        return dict(zip(map(str, self.ids[:][::-1]), range(len(self.ids) - 1, -1, -1), strict=True))

    @lazy
    def _table(self) -> IdTable:
        return IdTable(self.texts, self._stop)
