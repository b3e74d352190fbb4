"""Turns cells into numbers, and into the values of pairs."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, get_args

from service.formats.tables.collecting.pool import Cell, Pool, Value
from service.formats.tables.headings import meaning_in, question_and_item, rank_in, role_of
from service.formats.tables.marks import Level, level_of
from service.formats.tables.numbers import Number, decimal_sign_in, evident, is_number, written
from service.formats.tables.refusals import Option, TableError, bad_cell
from service.formats.tables.sheet import Broken, Numeral
from service.formats.tables.table import Reading, Table, listing
from service.runtime.errors import quoted
from service.schemas.tables import Values
from service.schemas.values import read_number

MEANINGS = {
    "costs": "costs: less is better",
    "scores": "scores: more is better",
    "ranks": "ranks: 1 is the best",
    "availability": "availability: 0 forbids a pair, and any other number allows it",
}
assert tuple(MEANINGS) == get_args(Values)

_MOST_MARKS = 12
_LEADING_NUMBER = re.compile(r"[0-9]{1,3}(?= *[-=(:.\u2013]? *[^\W\d])")  # "5 - very keen"


class Numbers:
    """Reads the numbers of one table, in the columns that are used."""

    def __init__(self, table: Table, columns: Collection[int], pool: Pool) -> None:
        self._table, self._columns, self._pool = table, columns, pool
        self._units: dict[object, str] = {}

    @cached_property
    def _decimal(self) -> str | None:
        table = self._table
        signs = decimal_sign_in({text for column in self._columns for text in table.texts(column)})
        if not signs and table.sheet.delimiter in (",", "\t", "|"):
            has_commas = any(
                "," in text and is_number(text) for column in self._columns for text in table.texts(column)
            )
            signs = set() if has_commas else {"."}
        return signs.pop() if len(signs) == 1 else None

    def read(self, text: str, cell: Cell, quantity: object = None) -> Number | None:
        """None if it is no number. All numbers of one `quantity` must have one unit."""
        if self._table.given.get("decimal") != "," and (quick := evident(text)) is not None:
            return quick
        if (number := written(text)) is None:
            return None
        if number.unit and self._units.setdefault(quantity, number.unit) != number.unit:
            raise bad_cell(*cell, f", but other cells are in {self._units[quantity]}. Use one unit.")
        sign = self._table.given.get("decimal") or (self._decimal if number.is_ambiguous else next(iter(number.values)))
        if sign is None:
            options = [Option(f"It is {number.values[each]}.", {"decimal": each}) for each in ".,"]
            raise bad_cell(*cell, ", and nothing shows which sign marks the decimals.", options, "ambiguous_table")
        if sign not in number.values:
            raise bad_cell(*cell, f', which is no number with the decimal sign "{sign}".')
        if sign == "," and "," in text and not isinstance(text, Numeral):
            self._pool.say(self._table, "Its numbers have decimal commas.")
        try:
            return read_number(number.values[sign])
        except ValueError as error:
            raise bad_cell(*cell, f". {error}") from None


class PairValues:
    """What each text in a grid's cells, or in a column of values, means."""

    def __init__(self, table: Table, reading: Reading, numbers: Numbers, pool: Pool) -> None:
        self._table, self._reading, self._numbers, self._pool = table, reading, numbers, pool
        self._given: dict[str, Any] = (table.guessed | table.given).get("marks", {})
        self._marks = {text.casefold(): mark for text, mark in self._given.items()}
        self._known: dict[tuple[type, str], Value | list[str]] = {}
        wanted, skipped = set(reading.columns), set(reading.field_rows.values())
        texts = {text: None for row, cells in table if row not in skipped for c, text in cells.items() if c in wanted}
        own = [text for text in texts if text.casefold() not in self._marks]
        self._words = [text for text in own if not is_number(text)]
        self._has_numbers = len(self._words) < len(own)
        self._are_headings = all(text == table.tick_in(column) for column in wanted for text in table.texts(column))
        self._has_numbers |= any(not isinstance(mark, bool | list | None) for mark in self._marks.values())
        self._levels = sorted({level for text in self._words if (level := level_of(text))} - {Level.NO})
        self._has_ranks = any(map(rank_in, self._words))

    @property
    def fills_blanks(self) -> bool:
        return self._marks.get("") is not None

    def of(self, text: str, cell: Cell) -> Value | list[str]:
        """A list names parts of the task, each of which is allowed."""
        key = (type(text), text)
        if key in self._known:
            return self._known[key]
        value = self._known[key] = self._read(text, cell)
        return value

    def _read(self, text: str, cell: Cell) -> Value | list[str]:
        if text.casefold() in self._marks:
            mark = self._marks[text.casefold()]
            if mark is True and self._has_numbers and self._meaning != "availability":
                raise self._table.invalid(f"the mark {quoted(text)} needs a number, since other cells have one.")
            return mark or None if isinstance(mark, bool | list | None) else self._as_meant(mark, cell)
        if not text:
            return None if self._reading.columns else True
        if self._are_headings:  # as some forms write a ticked box
            return True
        if isinstance(text, Broken):
            raise bad_cell(*cell, ", which is an error. Correct it, or empty the cell to forbid the pair.")
        if (number := self._numbers.read(text, cell)) is not None:
            return self._as_meant(number, cell)
        level = level_of(text)
        if level is Level.NO:
            return None
        if (rank := rank_in(text)) and not self._levels:
            self._mean("ranks")
            return rank
        is_cross = text.casefold() == "x" and any(
            level_of(word) is Level.YES and word.casefold() != "x" for word in self._words
        )
        if level is None or is_cross or self._has_ranks or (self._has_numbers and self._pool.values != "availability"):
            raise self._unknown_mark(text, cell)
        if len(self._levels) == 1:
            return True
        self._mean("ranks")
        return self._levels.index(level) + 1

    def _as_meant(self, number: Number, cell: Cell) -> Value:
        self._mean(self._meaning)
        if self._meaning == "availability":
            if number < 0:
                raise bad_cell(*cell, ", but availability cannot be negative.", [self._forbidding(str(number))])
            return bool(number) or None
        if self._meaning == "ranks" and number <= 0:
            options = [self._forbidding(str(number)), Option("The numbers are costs.", {"values": "costs"})]
            raise bad_cell(*cell, ", but ranks start at 1.", options)
        return number

    def _mean(self, meaning: str) -> None:
        if self._pool.meaning not in (None, meaning):
            detail = f"In {self._table.sheet.title}, the cells are {meaning}, but others are {self._pool.meaning}."
            raise TableError(self._table, "ambiguous_table", f"{detail} Say what each text means, with `marks`.")
        self._pool.meaning = meaning

    @cached_property
    def _meaning(self) -> str:
        meaning = self._pool.values or self._headed_meaning() or ("ranks" if self._has_ranks else None)
        if meaning is None:
            self._refuse_unknown_marks()
            options = [Option(f"They are {text}.", {"values": name}) for name, text in MEANINGS.items()]
            detail = (
                f"In {self._table.sheet.title}, nothing says what the numbers in"
                f" {self._table.named(self._reading.columns)} mean."
                " Set `values` to costs, scores, ranks or availability."
            )
            raise TableError(self._table, "values_needed", detail, options, choices=list(MEANINGS))
        self._pool.say(self._table, f"The numbers are {MEANINGS[meaning]}.")
        return meaning

    def _refuse_unknown_marks(self) -> None:
        """They may show that the numbers are no part of the grid."""
        if unknown := {word for word in self._words if level_of(word) is None}:
            wanted = set(self._reading.columns)
            for row, cells in self._table:
                for column, text in cells.items():
                    if text in unknown and column in wanted and row not in self._reading.field_rows.values():
                        self._read(text, Cell(self._table, row, column))

    def _headed_meaning(self) -> str | None:
        table, columns = self._table, self._reading.columns
        if not columns:
            return None
        if self._reading.shape == "pairs":
            return meaning_in(table.headings.get(columns[0], ""))
        corner = [table.headings.get(column, "") for column in self._reading.names]
        above = [text for row in table.header[:-1] for text in table.sheet.rows.get(row, {}).values()]
        found = {role_of(text).kind for text in corner + above} & MEANINGS.keys()
        return found.pop() if len(found) == 1 else meaning_in(question_and_item(table.headings.get(columns[0], ""))[0])

    def _forbidding(self, text: str) -> Option:
        return Option(f"{quoted(text)} forbids the pair.", {"marks": self._given | {text: None}})

    def _unknown_mark(self, text: str, cell: Cell) -> TableError:
        unknown = [word for word in self._words if level_of(word) is None]
        options = [self._forbidding(text)]
        numbered = {word: int(found[0]) for word in unknown if (found := _LEADING_NUMBER.match(word))}
        if 0 < len(numbered) == len(unknown) <= _MOST_MARKS:
            options.insert(0, Option("Each counts as the number at its start.", {"marks": self._given | numbered}))
        elif not self._has_numbers and 0 < len(unknown) <= _MOST_MARKS:
            allowing = {"marks": self._given | dict.fromkeys(unknown, True)}
            options.insert(0, Option(f"{listing(list(map(quoted, unknown)))}: each allows the pair.", allowing))
        what = "is not a number" if self._has_numbers else "could mean several things"
        return bad_cell(*cell, f", which {what}. Correct it, or give its meaning in the layout's `marks`.", options)

    def describe(self) -> None:
        if self._are_headings and self._words:
            return self._pool.say(self._table, "A cell that repeats its heading allows the pair.")
        meanings: dict[str, list[str]] = {}
        words = set(self._words)
        for (_, text), value in self._known.items():
            if text and (text in words or text.casefold() in self._marks) and not rank_in(text):
                meanings.setdefault(self._in_words(value), []).append(quoted(text))
        clauses = [f"{listing(texts)} {meaning}" for meaning, texts in sorted(meanings.items())[:_MOST_MARKS]]
        if clauses:
            self._pool.say(self._table, f"{'; '.join(clauses)}.")
        return None

    def _in_words(self, value: Value | Sequence[str]) -> str:
        if isinstance(value, Sequence):
            return f"allows {listing(list(map(quoted, value)))}"
        if isinstance(value, bool | None):
            return "allows the pair" if value else "forbids the pair"
        return f"counts as {'rank ' * (self._pool.meaning == 'ranks')}{value}"
