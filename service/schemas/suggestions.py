"""Finds the name that a user mistyped. No hint is better than a wrong one, so only one clear match counts."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from itertools import islice

from rapidfuzz.distance import OSA

from service.runtime.errors import quoted

_MOST_SEARCHED = 100_000
_MOST_COMPARED = 300
_LONGEST = 80
_SHORTEST_WITH_SLIPS = (3, 8)
"""A name of the first length may have one slip, and of the second two. Any more would make it another word."""

_SHORTEST_PART = 3
_NUMBER = re.compile(r"0*(\d+)")
_WORD = re.compile(r"[^\W_]+")


def folded(name: str) -> str:
    """The same for names that differ only by case, spaces or Unicode form."""
    if not name.isascii():
        name = "".join(c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf")
    return "".join(name.split()).casefold()


def bare(name: str) -> str:
    """Also the same for names that differ by accents or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:_LONGEST]))).casefold() or name[:_LONGEST]


def mistyped(name: str, known: Iterable[str]) -> list[str]:
    """The known names that are the fewest slips away. Another number is no slip: "room 12" is not "room 13"."""
    wanted, by_slips = bare(name), dict[int, list[str]]()
    numbers = _NUMBER.findall(name[:_LONGEST])
    for each in known:
        text = bare(each)
        allowed = sum(max(len(text), len(wanted)) >= length for length in _SHORTEST_WITH_SLIPS)
        slips = OSA.distance(wanted, text, score_cutoff=allowed)
        if slips <= allowed and (_NUMBER.findall(each[:_LONGEST]) == numbers or not slips):
            by_slips.setdefault(slips, []).append(each)
    return by_slips[min(by_slips)] if by_slips else []


def nearest(name: str | int, known: Collection[str | int]) -> str | int | None:
    """The one known name that it is a misspelling of, or else a shorter or a longer form of."""
    text, candidates = str(name)[:_LONGEST], {str(each): each for each in _candidates(str(name), known)}
    found = (
        [each for each in candidates if folded(each[:_LONGEST]) == folded(text)][:1]
        or mistyped(text, candidates)
        or [each for each in candidates if _is_part(text, each) or _is_part(each, text)]
    )
    return candidates[found[0]] if len(found) == 1 else None


def did_you_mean(name: str | int, known: Collection[str | int]) -> str:
    """A sentence to append to a message, or nothing."""
    found = nearest(name, known)
    return "" if found is None else f" Did you mean {quoted(found)}?"


def _candidates(name: str, known: Collection[str | int]) -> list[str | int]:
    candidates = list(islice(known, _MOST_SEARCHED))
    if len(candidates) <= _MOST_COMPARED:
        return candidates
    wanted = folded(name[:_LONGEST])
    head, tail = wanted[: len(wanted) // 2], wanted[len(wanted) // 2 :]  # one slip leaves one half as it was
    texts = [(str(each)[:_LONGEST].casefold().replace(" ", ""), each) for each in candidates]
    ending = [each for text, each in texts if text.endswith(tail)][: _MOST_COMPARED // 2]
    return ending + [each for text, each in texts if text.startswith(head)][: _MOST_COMPARED // 2]


def _is_part(short: str, long: str) -> bool:
    """Whether each of its words starts one of the other's: "Turing" of "Alan Turing", "Mon" of "Monday"."""
    parts, words = (_WORD.findall(name[:_LONGEST].casefold()) for name in (short, long))
    is_telling = any(len(part) >= _SHORTEST_PART and part.isalpha() for part in parts)
    return is_telling and all(
        any(word == part or (part.isalpha() and word.startswith(part)) for word in words) for part in parts
    )
