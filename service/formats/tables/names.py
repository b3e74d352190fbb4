"""The workers, or the tasks, that tables name. Ids stay as typed; a looser spelling finds a name that is known."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from service.formats.tables.headings import Side, question_and_item
from service.formats.tables.sheet import letters_of
from service.formats.tables.table import Table
from service.schemas.suggestions import folded

_TIME_OF_DAY = re.compile(r"\d[:.h]\d\d|\d ?[ap]m", re.IGNORECASE)
_WHOLE = re.compile(r"^([0-9]+)[.,]0{1,2}$")
_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014", "''\"\"--")


class Members:
    def __init__(self, side: Side) -> None:
        self.side = side
        self.fields: dict[str, dict[str, Any]] = {}  # by id, in the order of their first mention
        self.labels: dict[str, dict[str, str]] = {}  # by heading, and then by id
        self.listed_in: Table | None = None
        self.respelt: dict[str, str] = {}  # the id for each text that was taken for one
        self.unlisted: dict[str, int] = {}  # how often each name that the list lacks was met
        self._by_loose: dict[str, str | None] = {}  # None if several ids fit
        self._usual: dict[str, str] = {}

    def add(self, name: str) -> str:
        if (name := str(name)) not in self.fields:
            self.fields[name] = {}
            key = loose(name)
            self._by_loose[key] = None if key in self._by_loose else name
        return name

    def expect(self, names: Iterable[str]) -> None:
        """Of the spellings of one name, the commonest becomes its id, or else the plainest."""
        counts = Counter(names)
        for name in sorted(counts, key=lambda name: (-counts[name], _oddness(name))):
            self._usual.setdefault(loose(name), name)

    def usual(self, name: str) -> str:
        if (usual := self._usual.get(loose(name), name)) != name:
            self.respelt[name] = usual
        return usual

    def knows(self, loose_name: str) -> bool:
        return loose_name in self._by_loose

    def find(self, name: str) -> str | None:
        if name in self.fields:
            return str(name)
        if name not in self.respelt and (found := self._by_loose.get(loose(name))) is not None:
            self.respelt[name] = found
        return self.respelt.get(name)


def loose(name: str) -> str:
    """The same for names that differ by case, spaces, a style of quote or a last full stop, and for 7 and 7.0."""
    return _WHOLE.sub(r"\1", folded(name).translate(_QUOTES).removesuffix("."))


def is_wordy(name: str) -> bool:
    """People type such a name, with slips. In a code, such as aB3, case may matter."""
    return len(name) > 2 and not any(map(str.isdigit, name))


def _oddness(name: str) -> tuple[bool, bool, int]:
    return not unicodedata.is_normalized("NFKC", name), name.isupper() or name.islower(), name.count(".")


def column_names(table: Table, columns: Sequence[int]) -> dict[int, str]:
    """The members that head a grid's columns: by the last row of headings, less a form's question, if that suffices."""
    if not table.header:
        return {column: letters_of(column) for column in columns}
    whole = {column: table.headings[column] for column in columns if column in table.headings}
    lowest = {column: table.lowest.get(column, heading) for column, heading in whole.items()}
    if len(table.header) > 1 and all(_TIME_OF_DAY.search(text) for text in lowest.values()):
        return whole
    parts = {column: question_and_item(text) for column, text in lowest.items()}
    questions = {question for question, _ in parts.values()}
    is_form = "" not in questions and len(questions) * 2 <= len(parts)
    items = {column: item for column, (_, item) in parts.items()} if is_form else lowest
    return next((names for names in (items, lowest) if len(set(names.values())) == len(names)), whole)


def prefixes_of(table: Table, columns: Sequence[int]) -> dict[int, str]:
    """Under "When? [Monday]", the item "morning" is the task "Monday morning"."""
    parts = {column: question_and_item(table.headings.get(column, "")) for column in columns}
    is_form = len(parts) > 1 and all(question for question, _ in parts.values())
    return {column: f"{item} " for column, (_, item) in parts.items() if is_form}


def first_words(name: str, count: int | None) -> str:
    return " ".join(name.split()[:count]).rstrip(":,") or name if count else name
