"""Warns of slots whose labels say that they clash, though only equal labels do."""

import re
from collections.abc import Iterable
from itertools import islice, pairwise
from typing import NamedTuple

from service.formats.json.texts import Id
from service.runtime.errors import quoted
from service.schemas.suggestions import folded

_MOST_LABELS, _LONGEST, _MOST_WARNINGS = 2000, 100, 5
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_OF_NAME = {day[:length]: at for at, day in enumerate(_DAYS) for length in range(3, len(day) + 1)}
_DAY_OF_CODE = {"m": 0, "mo": 0, "t": 1, "tu": 1, "w": 2, "we": 2, "r": 3, "th": 3, "f": 4, "fr": 4, "sa": 5, "su": 6}
_CODE = re.compile("|".join(sorted(_DAY_OF_CODE, key=len, reverse=True)))
_CLOCK = r"(\d{1,2})(?:[:.h](\d\d)|h)? ?(am|pm)?"
_RANGE = re.compile(rf"(?<![\d:./-]){_CLOCK} ?(?:-|\u2013|\u2014|to) ?{_CLOCK}(?![\d:/-])")
_WORD = re.compile(r"\w+")
_HALF_DAY = 12 * 60


class _Meeting(NamedTuple):
    start: int
    end: int
    label: str


def slot_warnings(slots: Iterable[Id]) -> list[str]:
    labels = [
        *islice(dict.fromkeys(slot for slot in slots if type(slot) is str and len(slot) <= _LONGEST), _MOST_LABELS)
    ]
    return _twins(labels)[:_MOST_WARNINGS] + _overlaps(labels)[:1]


def _twins(labels: list[str]) -> list[str]:
    """Those that differ only by case or spaces have a warning already, as ids."""
    firsts: dict[tuple[object, ...], str] = {}
    found = []
    for label in labels:
        words = _WORD.findall(label.casefold().replace("+", " plus "))
        first = firsts.setdefault(tuple(_DAY_OF_NAME.get(word, word.lstrip("0")) for word in words), label)
        if words and folded(first) != folded(label):
            found.append(
                f"The slots {quoted(first)} and {quoted(label)} count as two. If they are one, spell them alike."
            )
    return found


def _overlaps(labels: list[str]) -> list[str]:
    by_day: dict[object, list[_Meeting]] = {}
    for label in labels:
        if (found := _RANGE.search(text := label.casefold())) is not None:
            days = _days_in(text[: found.start()] + " " + text[found.end() :])
            if (meeting := _meeting(found, label, has_days=bool(days) and type(days[0]) is int)) is not None:
                for day in days:
                    by_day.setdefault(day, []).append(meeting)
    return [
        f"The slots {quoted(earlier.label)} and {quoted(later.label)} seem to overlap, but only equal slots clash."
        ' To keep overlaps apart, use "times".'
        for meetings in map(sorted, by_day.values())
        for earlier, later in pairwise(meetings)
        if (later.start < earlier.end and earlier[:2] != later[:2]) or _is_same_time(earlier, later)
    ]


def _is_same_time(one: _Meeting, other: _Meeting) -> bool:
    """As for "MWF 9:00-9:50" and "Mon 9:00-9:50", and not for two spellings of one label."""
    return one[:2] == other[:2] and not _twins([one.label, other.label]) and folded(one.label) != folded(other.label)


def _days_in(text: str) -> list[object]:
    """The days of the week, if that is all that it names; or else the text itself, which may be a date or a room."""
    days: list[object] = []
    for word in (words := _WORD.findall(text)):
        if word in _DAY_OF_NAME:
            days.append(_DAY_OF_NAME[word])
        elif "".join(codes := _CODE.findall(word)) == word:
            days += map(_DAY_OF_CODE.get, codes)
        elif word != "and":
            return [" ".join(words)]
    return [*dict.fromkeys(days)] or [""]


def _meeting(found: re.Match[str], label: str, has_days: bool) -> _Meeting | None:
    """Bare numbers such as "1-3" are hours only beside a day."""
    hour, minute, half, end_hour, end_minute, end_half = found.groups()
    if not (has_days or minute or end_minute or end_half) or max(int(hour), int(end_hour)) > 24:
        return None
    start, end = _minutes(hour, minute, half or end_half), _minutes(end_hour, end_minute, end_half)
    if end_half and not half and start > end:
        start -= _HALF_DAY  # as in "11-1pm"
    while end <= start:
        end += _HALF_DAY
    return _Meeting(start, end, label)


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    minutes = int(hour) * 60 + int(minute or 0)
    return minutes if half is None else minutes % _HALF_DAY + _HALF_DAY * (half == "pm")
