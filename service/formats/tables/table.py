"""A table on a sheet: its headings and its rows of data; and what a reading makes of its columns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from service.formats.tables.headings import Role, Side, rank_in, role_of
from service.formats.tables.lists import items_of, separator_in
from service.formats.tables.sheet import MOST_COLUMNS, Cells, Sheet, column_at, letters_of
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, quoted
from service.schemas.suggestions import did_you_mean, folded

Layout = dict[str, Any]

_LETTERS = re.compile(r"\$?([A-Za-z]{1,3})(?::\$?([A-Za-z]{1,3}))?")
_MOST_NAMED = 5
_SAMPLE = 100


@dataclass(eq=False)
class Table:
    sheet: Sheet
    given: Layout  # what the user said about it
    budget: Budget
    header: list[int]  # the rows of headings
    headings: dict[int, str]  # by column; several rows are joined
    lowest: dict[int, str]  # the last row of headings alone
    rows: list[int] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)  # rows that are not data, by what they are
    guessed: Layout = field(default_factory=dict)  # options that were settled while it was read

    def __iter__(self) -> Iterator[tuple[int, Cells]]:
        for row in self.rows:
            self.budget.stop.check()
            yield row, self.sheet.rows[row]

    @cached_property
    def filled(self) -> dict[int, list[str]]:
        """Each column's cells that are not empty."""
        columns = defaultdict(list)
        for _, cells in self:
            for column, text in cells.items():
                columns[column].append(text)
        return dict(sorted(columns.items()))

    @cached_property
    def roles(self) -> dict[int, Role]:
        """Of every column that has a heading, or is filled in most rows."""
        roles = {}
        common = (column for column, texts in self.filled.items() if len(texts) * 2 > len(self.rows) or not self.header)
        for column in sorted({*self.headings, *common}):
            self.budget.stop.check()
            role = role_of(self.lowest.get(column, ""))
            roles[column] = role if role.kind else role_of(self.headings.get(column, ""))
        if Role("option", None, 2) in roles.values():  # "First" beside "Second" is no first name
            roles |= {c: Role("option", None, 1) for c, text in self.lowest.items() if text.casefold() == "first"}
        for column in (column for column, role in roles.items() if role.kind == "ranks" and column > min(roles)):
            texts = self.texts(column)
            if texts and not separator_in(texts) and not any(sign.isdigit() for text in texts for sign in text):
                roles[column] = roles[column] if any(map(rank_in, texts)) else Role("detail")  # a lecturer's rank
        return roles

    @property
    def forbids(self) -> bool:
        """Whether the pairs that it marks or lists are the forbidden ones."""
        return (self.guessed | self.given).get("marked") == "forbidden"

    def tick_in(self, column: int) -> str | None:
        """Some forms head a check box with its question and then its option, which they repeat for a tick."""
        return self.lowest.get(column) if len(self.header) > 1 else None

    def sharing_names(self, columns: Iterable[int], others: Sequence[int]) -> list[int]:
        """The columns of which a fair share of what they list stands in those others too."""
        known = {item for column in others[:_SAMPLE] for item in self._items_in(column)}
        return [column for column in columns if (own := self._items_in(column)) and len(own & known) * 3 >= len(own)]

    def _items_in(self, column: int) -> set[str]:
        self.budget.stop.check()
        return {folded(item) for text in self.texts(column)[:_SAMPLE] for item in items_of(text, separator_in([text]))}

    def texts(self, column: int) -> list[str]:
        return self.filled.get(column, [])

    def names(self, columns: Sequence[int]) -> list[str]:
        return [name for _, cells in self if (name := joined(cells, columns))]

    def columns_at(self, references: str | int | list[str | int], key: str) -> list[int]:
        found = (column for each in listed(references) for column in self._columns_at(str(each), key))
        return list(dict.fromkeys(found))

    def _columns_at(self, reference: str, key: str) -> Iterable[int]:
        self.budget.stop.check()
        letters = _LETTERS.fullmatch(reference)
        if not (letters and reference[0] == "$"):
            found = self.headed(reference)
            if len(found) > 1:
                where = listing([f"${letters_of(column)}" for column in found])
                raise self.invalid(f"`{key}` names {quoted(reference)}, which heads {where}. Give one of those.")
            if found:
                return found
        if letters and (reference[0] == "$" or reference.isupper()):
            first, last = column_at(letters[1]), column_at(letters[2] or letters[1])
            if first <= last < MOST_COLUMNS and first <= max([*self.headings, *self.filled], default=0):
                return range(first, last + 1)
        hint = did_you_mean(reference, list(self.headings.values()))
        known = f" Its headings are {listing([quoted(text) for text in self.headings.values()])}." * bool(self.headings)
        raise self.invalid(f"`{key}` names the column {quoted(reference)}, which is not there.{hint or known}")

    def headed(self, heading: str) -> list[int]:
        return self._by_heading.get(folded(heading), [])

    @cached_property
    def _by_heading(self) -> dict[str, list[int]]:
        columns = defaultdict(list)
        for column, heading in self.headings.items():
            for text in {folded(heading), folded(self.lowest.get(column, heading))}:
                columns[text].append(column)
        return columns

    def invalid(self, cause: str) -> ApiError:
        return ApiError(422, "invalid_layout", f"In the layout of {self.sheet.title}, {cause}")

    def named(self, columns: Sequence[int]) -> str:
        """Such as `column B ("Name")` or `columns C to H`."""
        if len(columns) > 2 and list(columns) == list(range(columns[0], columns[-1] + 1)):
            return f"columns {letters_of(columns[0])} to {letters_of(columns[-1])}"
        names = [
            letters_of(column) + (f" ({quoted(self.headings[column])})" if column in self.headings else "")
            for column in columns[: _MOST_NAMED + 1]
        ]
        return f"column{'s' * (len(columns) != 1)} {listing(names, len(columns))}"


@dataclass
class Reading:
    """One way to read a table. Each row is a member of `side`; in the shape "pairs", it is a worker's pair."""

    shape: str
    side: Side = "worker"
    names: list[int] = field(default_factory=list)  # if none, rows are numbered
    partners: list[int] = field(default_factory=list)  # in the shape "pairs": the columns that name the task
    columns: list[int] = field(default_factory=list)
    fields: dict[tuple[Side, str], list[int]] = field(default_factory=dict)
    field_rows: dict[str, int] = field(default_factory=dict)  # in a grid: fields of its columns' members
    show: list[int] = field(default_factory=list)
    is_plain: bool = True  # its headings or cells leave no doubt that it holds pairs

    @property
    def has_pairs(self) -> bool:
        return self.shape in ("grid", "choices", "pairs", "lists", "hours")

    def used(self) -> set[int]:
        fields = (column for columns in self.fields.values() for column in columns)
        return {*self.names, *self.partners, *self.columns, *self.show, *fields}

    def outline(self) -> Layout:
        """The keys of a layout that tell it from other readings."""
        if self.shape == "ignore":
            return {"shape": "ignore"}
        layout = {"shape": self.shape, self.side: references_to(self.names)}
        if self.shape == "pairs":
            layout["task"] = references_to(self.partners)
        return layout | ({"columns": references_to(self.columns)} if self.has_pairs else {})


def references_to(columns: Sequence[int]) -> list[str]:
    runs = runs_in(columns)
    return [f"${letters_of(first)}" + (f":${letters_of(last)}" if last > first else "") for first, last in runs]


def runs_in(numbers: Iterable[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1] = (runs[-1][0], number)
        else:
            runs.append((number, number))
    return runs


def joined(cells: Cells, columns: Sequence[int]) -> str:
    if len(columns) == 1:
        return cells.get(columns[0], "")
    return " ".join(cells[column] for column in columns if column in cells)


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def listing(items: Sequence[str], count: int = 0) -> str:
    count = max(count, len(items))
    if count > _MOST_NAMED + 1:
        return f"{', '.join(items[:_MOST_NAMED])} and {count - min(len(items), _MOST_NAMED):,} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def rows_named(rows: Sequence[int]) -> str:
    runs = [str(first) if first == last else f"{first} to {last}" for first, last in runs_in(rows)]
    return f"row{'s' * (len(rows) != 1)} {listing(runs)}"
