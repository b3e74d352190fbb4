"""Times as timetables write them: "Mon/Wed 9:00-10:15", "TTh 2-3:15pm", "2027-01-04 22:00 - 06:00"."""

import re
from datetime import date, datetime, timedelta
from typing import Any

from service.formats.tables.headings import plain

Interval = dict[str, Any]

WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DAY_NAMES = (
    "m mo mon monday montag lun lundi lunes seg segunda ma maandag",
    "t tu tue tues tuesday di dienstag mar mardi martes ter terca dinsdag",
    "w we wed weds wednesday mi mittwoch mer mercredi mie miercoles qua quarta wo woensdag",
    "r th thu thur thurs thursday do donnerstag jeu jeudi jue jueves qui quinta donderdag",
    "f fr fri friday freitag ven vendredi vie viernes sex sexta vr vrijdag",
    "sa sat saturday samstag sam samedi sab sabado za zaterdag",
    "u su sun sunday so sonntag dim dimanche dom domingo zo zondag",
)
_DAYS = {name: day for day, names in enumerate(_DAY_NAMES) for name in names.split()}
_DAYS |= {f"{name}s": day for name, day in _DAYS.items() if name.endswith("day")}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LETTERS = re.compile("mo|tu|we|th|fr|sa|su|[mtwrfu]")
_CLOCK = r"(\d{1,2})(?:[:.h]?(\d\d)(?::00)?|h)? ?(?:([ap])\.?m?\.?)?"
_DASH = r" ?(?:-|to|until|bis) ?"
_SPAN = re.compile(rf"(?<![\d/.:-]){_CLOCK}{_DASH}{_CLOCK}(?: uhr)?(?![\w/:-])", re.ASCII)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[ t]\d\d:\d\d(?::\d\d)?(?:z|[+-]\d\d:\d\d(?![\d:]))?", re.ASCII)
_NUMERIC_DATE = re.compile(r"(?:[a-z]+,? )?(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})", re.ASCII)
_LONGEST = 300
_WAKING_HOUR = 7  # nobody who writes "1-2" without am or pm means the night


class UnclearDateError(ValueError):
    """The day and the month could be either way round."""


def intervals_of(text: str, dates: str | None = None, *, whole_days: bool = False) -> list[Interval]:
    """Raises ValueError for a text that is not wholly times."""
    if len(text) > _LONGEST:
        raise ValueError(text)
    text = re.sub("[\u2010-\u2015]", "-", text.casefold())
    return [each for part in re.split(r"[;\n|]", text) if part.strip() for each in _part(part, dates, whole_days)]


def is_date(text: str) -> bool:
    return bool(_NUMERIC_DATE.fullmatch(text.casefold().partition(" ")[0]))


def date_order_in(texts: list[str]) -> str | None:
    """The order that a day above 12 proves."""
    found = [pair for text in texts for pair in re.findall(r"(?<![\d/-])(\d\d?)[/-](\d\d?)[/-]\d\d", text)]
    orders = {"day-first" for first, _ in found if int(first) > 12}
    orders |= {"month-first" for _, second in found if int(second) > 12}
    return orders.pop() if len(orders) == 1 else None


def _part(text: str, dates: str | None, whole_days: bool) -> list[Interval]:
    text = " ".join(text.split())
    if len(moments := _MOMENT.findall(text)) == 2 and _MOMENT.sub("", text).strip() in ("-", "/", "to"):
        start, end = (datetime.fromisoformat(moment.upper()).isoformat() for moment in moments)
        return [{"start": start, "end": end}]
    intervals, at, when = [], 0, ""
    for span in _SPAN.finditer(text):
        when = text[at : span.start()].strip(" ,:&") or when
        intervals.append(_interval(when, *_minutes(span), dates))
        at = span.end()
    if rest := text[at:].strip(" ,."):
        if not whole_days:
            raise ValueError(text)
        intervals.append(_interval(rest, 0, 0, dates))
    return intervals


def _minutes(span: re.Match[str]) -> tuple[int, int]:
    first, last = (int(span[at]) * 60 + int(span[at + 1] or 0) for at in (1, 4))
    if max(first, last) > 24 * 60 or any(int(span[at] or 0) > 59 for at in (2, 5)):
        raise ValueError(span[0])
    noon = 12 * 60
    start, end = (
        minutes % noon + noon * (half == "p") if half else minutes
        for minutes, half in ((first, span[3]), (last, span[6]))
    )
    if span[6] == "p" and not span[3] and start + noon < end:
        start += noon
    if not span[6] and span[4][0] != "0":  # "11-1" and "1:00-2:15" are on the twelve-hour clock
        if not span[3] and span[1][0] != "0" and start < _WAKING_HOUR * 60 and end < noon:
            start += noon
        if end < start < end + noon and start < 18 * 60:
            end += noon
    return start, end


def _interval(when: str, start: int, end: int, dates: str | None) -> Interval:
    if not re.search(r"\d", when):
        clocks = (f"{minutes // 60 % 24:02}:{minutes % 60:02}" for minutes in (start, end))
        return {"days": _days(when), **dict(zip(("start", "end"), clocks, strict=True))}
    midnight = datetime.combine(_date(when, dates), datetime.min.time())
    if not 1900 < midnight.year < 3000:
        raise ValueError(when)
    ends = (midnight + timedelta(minutes=start), midnight + timedelta(days=end <= start, minutes=end))
    return {"start": ends[0].isoformat(), "end": ends[1].isoformat()}


def _days(text: str) -> list[str]:
    if (span := re.fullmatch(rf"(\w{{2,}})\.?{_DASH}(\w{{2,}})\.?|(m)-(f)", text)) and all(
        name in _DAYS for name in span.groups() if name
    ):
        first, last = (_DAYS[name] for name in span.groups() if name)
        return [WEEK[(first + step) % 7] for step in range((last - first) % 7 + 1)]
    days: set[int] = set()
    for word in plain(text).split():
        if word in _DAYS:
            days.add(_DAYS[word])
        elif "".join(letters := _LETTERS.findall(word)) == word:
            days.update(_DAYS[letter] for letter in letters)
        elif word not in ("and", "und", "et", "y", "e", "en"):
            raise ValueError(text)
    if not days:
        raise ValueError(text)
    return [WEEK[day] for day in sorted(days)]


def _date(text: str, dates: str | None) -> date:
    if found := _NUMERIC_DATE.fullmatch(text):
        first, second, third = int(found[1]), int(found[3]), int(found[4])
        if len(found[1]) == 4:
            return date(first, second, third)
        if dates is None and found[2] != "." and first != second and max(first, second) <= 12:
            raise UnclearDateError(text)
        month_first = dates == "month-first" or (dates is None and second > 12)
        return date(third if third > 99 else 2000 + third, *((first, second) if month_first else (second, first)))
    words = plain(text).split()
    months = [_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS]
    (month,), (day, year) = months, sorted(int(word) for word in words if word.isdigit() and len(word) < 5)
    return date(year, month, day)
