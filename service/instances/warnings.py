"""Warns of ids that look like slips: blank ones, and those that differ only by case, spaces or Unicode form."""

from collections.abc import Sequence

import numpy as np

from service.formats.json.texts import Id, Spellings, pieces_of
from service.formats.json.tokens import QUOTE
from service.instances.roster import Roster
from service.runtime.errors import quoted
from service.schemas.suggestions import folded
from solvers.kernels.stopping import Stop

_MOST_WARNINGS = 5


def warnings_about(roster: Roster, stop: Stop) -> list[str]:
    ids = roster.ids
    if isinstance(ids, range) or not len(ids):
        return []
    blank = f'There is a {roster.noun} named "", which counts like any other. Is it an empty cell?'
    return [blank] * _has_blank(ids) + _lookalikes_in(roster, stop)


def near_misses(unknown: Sequence[Id], key: str, roster: Roster, stop: Stop) -> list[str]:
    """For names under a key of the request that are not in the roster, and are ignored."""
    wanted: dict[str, Id] = {}
    for piece in pieces_of(unknown, stop):
        wanted.update(zip(_folded_all(piece), piece, strict=True))
    found = []
    for piece in pieces_of(roster.ids if wanted else (), stop):
        found += [(wanted[fold], own) for fold, own in zip(_folded_all(piece), piece, strict=True) if fold in wanted]
    template = "In {}, the unknown {} {} is ignored. Did you mean {}?"
    return [template.format(key, roster.noun, quoted(name), quoted(own)) for name, own in found[:_MOST_WARNINGS]]


def _has_blank(ids: Sequence[Id]) -> bool:
    if not isinstance(ids, Spellings):
        return "" in ids
    text, starts = ids.texts
    return QUOTE in text[starts[:-1][np.diff(starts) == len(b'"",')]]


def _lookalikes_in(roster: Roster, stop: Stop) -> list[str]:
    """It compares hashes of the folded ids, which take a tenth of the memory that a set of them would."""
    ids = roster.ids
    if len(ids) < 2 or _are_folded(ids):
        return []
    hashes = np.concatenate([np.array([*map(hash, _folded_all(piece))], np.int64) for piece in pieces_of(ids, stop)])
    ordered = np.sort(hashes)
    if not np.count_nonzero(ordered[1:] == ordered[:-1]):
        return []
    order = hashes.argsort(kind="stable")
    twins = np.flatnonzero(ordered[1:] == ordered[:-1])
    earliest = twins[order[twins + 1].argsort()[:_MOST_WARNINGS]]  # by position, since hashes differ between processes
    couples = [(ids[int(order[at])], ids[int(order[at + 1])]) for at in earliest]
    template = "The {}s {} and {} differ only by case, spaces or Unicode form, and count as two."
    return [template.format(roster.noun, quoted(a), quoted(b)) for a, b in couples if folded(str(a)) == folded(str(b))]


def _are_folded(ids: Sequence[Id]) -> bool:
    """A quick test that no two can look alike: folding would leave them all as they are."""
    if isinstance(ids, Spellings):
        text = ids.texts.text.tobytes()
        return text.isascii() and b" " not in text and b"\\" not in text and text.lower() == text
    return folded(joined := "".join(map(str, ids))) == joined and joined.isascii()


def _folded_all(names: Sequence[Id]) -> list[str]:
    """Folds them as one text where it can, which is several times faster than one by one."""
    joined = "\0".join(map(str, names))
    texts = folded(joined).split("\0") if joined.isascii() else []
    return texts if len(texts) == len(names) else [folded(str(name)) for name in names]
