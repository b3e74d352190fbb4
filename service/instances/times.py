"""Reads intervals of the three kinds onto one line of whole numbers."""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from service.formats.json.writing import text
from service.instances.arrays import starts_of
from service.instances.members import Fields, Members
from service.runtime.budget import Budget
from service.runtime.errors import Place, invalid, pointer
from service.schemas.members import Day
from service.schemas.values import described, read_number
from solvers.kernels.arrays import Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import Decimals, Number, join, split

TimeKind = Literal["numeric", "dated", "weekly"]

DAYS: tuple[str, ...] = get_args(Day)
DAY, WEEK = 1440, 7 * 1440
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::00)?|(24):(00)(?::00)?")
_DATE = re.compile(r"[0-9]{4}-[0-9W]|[0-9]{8}T")
_KINDS = {"numeric": "two numbers", "dated": "two date-times", "weekly": "weekly"}
_PLACES = 8  # of a minute, which tell any two microseconds apart
_BYTES_PER_SPAN = 300
_USUAL_REST, _SHORTEST_SHIFT = (8, 24), 360  # in hours, and in minutes


class Spans(NamedTuple):
    """Member m has the half-open spans `first[m]` to `first[m + 1] - 1`. A weekly one may end in the next week."""

    first: Indices
    start: Values
    end: Values


class Calendar(NamedTuple):
    """All of an instance's times, in units of 10^exponent: of a minute, unless they are numeric."""

    kind: TimeKind | None
    exponent: int
    tasks: Spans
    away: Spans  # by worker
    rest: Values  # by worker

    @property
    def period(self) -> int | None:
        return WEEK * 10**-self.exponent if self.kind == "weekly" else None


def calendar_of(workers: Members, tasks: Members, warnings: list[str], budget: Budget) -> Calendar:
    reader = _Reader(budget)
    firsts = reader.read(tasks, "times"), reader.read(workers, "unavailable")
    if len(reader.zones) > 1:
        warnings.append("Some date-times have a time zone and some have none. Those without one are read as UTC.")
    if reader.overnight is not None:
        advice = 'Times are on the 24-hour clock: write "13:00" for the afternoon, or "01:00" for the night.'
        warnings.append(f"The interval at {pointer(reader.overnight)} ends on the next day. {advice}")
    rests = workers.stating("min_rest")
    if reader.kind in ("weekly", "dated") and _is_in_hours(rests.values(), reader.ends[: 2 * firsts[0][-1]]):
        warnings.append('The "min_rest" is in minutes, and looks like hours. For 11 hours, write 660.')
    numbers = Decimals.of([*reader.ends, *rests.values()], budget.stop)
    budget.reserve(len(numbers) * numbers.largest.bit_length() // 2)
    exact = numbers.exact(np.arange(len(numbers), dtype=np.int32), numbers.finest)
    exact = big_integers.holding(exact, 4 * max(numbers.largest, WEEK * 10**-numbers.finest))
    rest = np.zeros(len(workers), exact.dtype)
    rest[list(rests)] = exact[len(reader.ends) :]
    of_tasks, of_workers = np.split(exact[: len(reader.ends)], [2 * firsts[0][-1]])
    spans = (Spans(first, ends[::2], ends[1::2]) for first, ends in zip(firsts, (of_tasks, of_workers), strict=True))
    return Calendar(reader.kind, numbers.finest, next(spans), next(spans), rest)


def _is_in_hours(rests: Collection[Number], ends: list[Number]) -> bool:
    """A break of some minutes suits classes, but not whole shifts."""
    if not ends or not _USUAL_REST[0] <= max(rests, default=0) <= _USUAL_REST[1]:
        return False
    return all(end - start >= _SHORTEST_SHIFT for start, end in zip(ends[::2], ends[1::2], strict=True))


def moment_in_words(kind: TimeKind | None, moment: Number) -> str:
    """Such as "Mon 10:00", "2027-03-01 14:00 UTC" or "7.5"."""
    if kind == "weekly":
        day, minute = divmod(int(moment) % WEEK, DAY)
        return f"{DAYS[day]} {minute // 60:02}:{minute % 60:02}"
    if kind == "dated":
        return f"{np.datetime64(int(moment // 1), 'm')} UTC".replace("T", " ", 1)
    return text(moment)


class _Reader:
    def __init__(self, budget: Budget) -> None:
        self.kind: TimeKind | None = None
        self.ends: list[Number] = []  # each span's start, and then its end
        self.zones: set[bool] = set()
        self.overnight: Place | None = None  # an interval such as "11:00" to "1:00"
        self._budget = budget
        self._first_place: Place = ()

    def read(self, members: Members, field: str) -> Indices:
        counts = np.zeros(len(members), np.int64)
        stated = members.stating(field)
        self._budget.reserve(sum(map(len, stated.values())) * _BYTES_PER_SPAN // 2)  # to refuse before the work
        for at, entries in stated.items():
            self._budget.stop.check()
            before = len(self.ends)
            for index, entry in enumerate(entries):
                if type(entry) is dict:
                    self._add(entry, (*members.place_of(at, field), index))
            counts[at] = spans = (len(self.ends) - before) // 2
            self._budget.reserve(spans * _BYTES_PER_SPAN)
        return starts_of(counts)

    def _add(self, interval: Fields, place: Place) -> None:
        days, start = interval.get("days"), interval["start"]
        is_dated = isinstance(start, str) and _DATE.match(start.lstrip())
        kind: TimeKind = "weekly" if days is not None else "dated" if is_dated else "numeric"
        read = _minute_of_day if kind == "weekly" else self._minute_of_date if kind == "dated" else _number
        start, end = _read(read, interval, "start", place), _read(read, interval, "end", place)
        if self.kind is None:
            self.kind, self._first_place = kind, place
        elif kind != self.kind:
            other = f"the one at {pointer(self._first_place)} is {_KINDS[self.kind]}"
            raise invalid(place, f"This interval is {_KINDS[kind]}, but {other}. An instance uses one kind of time.")
        if days is not None:
            self._add_weekly(days, int(start), int(end), place)
            if 0 < end < start < end + DAY // 2 and start < DAY * 13 // 24 and interval["end"][0] != "0":
                self.overnight = self.overnight or place
        elif end <= start:
            raise invalid((*place, "end"), "An interval ends after it starts. Its end is not part of it.")
        else:
            self.ends += start, end

    def _add_weekly(self, days: Sequence[str], start: int, end: int, place: Place) -> None:
        if not days:
            raise invalid((*place, "days"), "A weekly interval needs at least one day.")
        if start == DAY:
            raise invalid((*place, "start"), 'A day ends at "24:00". Start at "00:00" on the next one.')
        end += DAY * (end <= start)
        for day in map(DAYS.index, dict.fromkeys(days)):
            self.ends += day * DAY + start, day * DAY + end

    def _minute_of_date(self, value: object) -> Number:
        try:
            moment = datetime.fromisoformat(value.strip() if isinstance(value, str) else "")
        except ValueError:
            raise ValueError(f'Expected a date-time such as "2027-03-01T09:30", not {described(value)}.') from None
        self.zones.add(moment.tzinfo is None)
        microseconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - EPOCH) // timedelta(microseconds=1)
        return join(*split(join(-(-microseconds * 10**_PLACES // 60_000_000), -_PLACES)))


def _read(read: Callable[[Any], Number], interval: Fields, key: str, place: Place) -> Number:
    try:
        return read(interval[key])
    except ValueError as error:
        raise invalid((*place, key), str(error)) from None


def _number(value: object) -> Number:
    try:
        return read_number(value)
    except ValueError:
        if not isinstance(value, str):
            raise
        advice = 'A time of day needs "days" beside it.' if _CLOCK.fullmatch(value) else "Both ends are of one kind."
        raise ValueError(f"Expected a number or an ISO 8601 date-time, not {described(value)}. {advice}") from None


def _minute_of_day(value: object) -> int:
    minute = _clock_minute(value) if isinstance(value, str) and len(value) < 9 else None
    if minute is None:
        raise ValueError(f'With "days", expected a time from "00:00" to "24:00", not {described(value)}.')
    return minute


@lru_cache(2048)
def _clock_minute(time: str) -> int | None:
    match = _CLOCK.fullmatch(time)
    return None if match is None else int(match[1] or match[3]) * 60 + int(match[2] or match[4])
