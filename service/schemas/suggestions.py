"""Finds the name that a user probably meant."""

import difflib
import unicodedata
from collections.abc import Collection
from itertools import islice

from service.runtime.errors import quoted

_MOST_SEARCHED = 100_000
_MOST_COMPARED = 300
_LONGEST = 80


def folded(name: str) -> str:
    """The same for names that differ only by case, spaces or Unicode form."""
    if not name.isascii():
        name = "".join(c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf")
    return "".join(name.split()).casefold()


def nearest(name: str | int, known: Collection[str | int]) -> str | int | None:
    wanted = folded(str(name)[:_LONGEST])
    candidates = list(islice(known, _MOST_SEARCHED))
    if len(candidates) > _MOST_COMPARED:  # one slip leaves one half of a name as it was
        head, tail = wanted[: len(wanted) // 2], wanted[len(wanted) // 2 :]
        texts = [(str(each)[:_LONGEST].casefold(), each) for each in candidates]
        candidates = [each for text, each in texts if text.endswith(tail)][: _MOST_COMPARED // 2]
        candidates += [each for text, each in texts if text.startswith(head)][: _MOST_COMPARED // 2]
    by_fold = {folded(str(each)[:_LONGEST]): each for each in reversed(candidates)}
    close = difflib.get_close_matches(wanted, by_fold, n=1, cutoff=0.5)
    return by_fold[close[0]] if close else None


def did_you_mean(name: str | int, known: Collection[str | int]) -> str:
    """A sentence to append to a message, or nothing."""
    found = nearest(name, known)
    return "" if found is None else f" Did you mean {quoted(found)}?"
