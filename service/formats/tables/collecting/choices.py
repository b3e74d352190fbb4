"""Reads the names that people give: ranked in columns, or listed in a cell."""

import re
from collections import Counter
from itertools import pairwise

from service.formats.tables.collecting.pool import Cell
from service.formats.tables.collecting.reader import TableReader
from service.formats.tables.headings import meaning_in, plain
from service.formats.tables.lists import SEPARATORS, are_numbered, items_of, separator_in, without_number
from service.formats.tables.marks import is_no_choice
from service.formats.tables.names import loose, prefixes_of
from service.formats.tables.refusals import Option, ambiguous
from service.formats.tables.sheet import Broken
from service.formats.tables.table import listing, rows_named
from service.runtime.errors import quoted

_MOST_PIECES = 6  # of a name that has the list's separator in it
_ALWAYS = 3  # so many times side by side, and never apart, suggests that two items are one name


class ChoicesReader(TableReader):
    _is_numbered = False  # whether its lists read "1. Maps, 2. Bees"

    def read_members(self) -> None:
        if self._reading.shape == "lists":
            self._lists()
        else:
            self._by_rank(self._table.given.get("separator"), [True] * len(self._reading.columns))

    def _lists(self) -> None:
        table, columns = self._table, self._reading.columns
        texts = [text for column in columns for text in table.texts(column)]
        separator = table.given.get("separator") or separator_in(texts)
        if separator is not None:
            table.guessed["separator"] = separator
            self._pool.say(table, f"Its lists have {SEPARATORS.get(separator, quoted(separator))} between the names.")
        self._is_numbered = are_numbered(texts, separator)
        ranked = [self._is_ranked(column) and not table.forbids for column in columns]
        order = "A list is in order of preference." if any(ranked) else "A list's order does not matter."
        change = "availability" if any(ranked) else "ranks"
        if not table.forbids:
            self._pool.say(table, f"{order} If that is wrong, set `values` to {change}.")
        if self._pool.members[self._other].listed_in is None:
            if table.forbids and all(value is None for value in self._pool.pairs.values()):
                self._pool.warn(table, f"a {self._other} that nobody rules out is unknown. Add a list of them all.")
            self._check_items([items_of(text, separator) for text in texts])
        self._by_rank(separator, ranked)

    def _is_ranked(self, column: int) -> bool:
        kind = self._table.roles[column].kind if column in self._table.roles else ""
        if self._pool.values is not None:
            return self._pool.values == "ranks" and kind != "can"
        heading = self._table.headings.get(column, "")
        is_ordered = self._is_numbered or not {"order", "top"}.isdisjoint(plain(heading).split())
        return kind in ("wishes", "choice") or meaning_in(heading) == "ranks" or is_ordered

    def _check_items(self, lists: list[list[str]]) -> None:
        """With no list of names to go by, two spellings may be one name, and two items may be halves of one."""
        counts = Counter(item for items in lists for item in items)
        if "first_words" not in self._table.given:
            codes = {item.split()[0] for item in counts}
            for item in counts:
                if (
                    (stem := item.rpartition(" (")[0]) in counts
                    and len(codes) > 1
                    and re.search(r"\d", item.split()[0])
                ):
                    options = [
                        Option("Names with the same first word are one.", {"first_words": 1}),
                        Option("Each spelling is a name of its own.", {"first_words": 0}),
                    ]
                    raise ambiguous(
                        self._table, f"{quoted(stem)} and {quoted(item)} may be one {self._other}.", options
                    )
        for (first, second), count in Counter(pair for items in lists for pair in pairwise(items)).items():
            if (
                counts[first] == counts[second] == count >= _ALWAYS
                and count < len(lists)
                and not re.search(r"\d", second)
                and not self._table.given.get("first_words")
            ):
                clause = f"{quoted(first)} and {quoted(second)} always stand together, and were read as two names."
                self._pool.warn(self._table, f"{clause} If they are one, add a sheet that lists the {self._other}s.")
                break

    def _by_rank(self, separator: str | None, ranked: list[bool]) -> None:
        """Choices are ranked by their column, and a list's items by their place. What is unranked comes last."""
        table, pool, columns = self._table, self._pool, self._reading.columns
        is_ranked = any(ranked) and pool.values != "availability"
        found: list[tuple[str, str, int | None, Cell]] = []
        repeating, silent = [], []
        texts = (text for column in columns for text in table.texts(column))
        pool.members[self._other].expect(name for text in texts for name in self._names_in(text, separator))
        prefixes = prefixes_of(table, columns) if self._reading.shape == "lists" else {}
        is_by_column = separator is None or self._reading.shape == "choices"
        for member, row in self._rows():
            chosen, rank = set(), 0
            for column, has_order in zip(columns, ranked, strict=True):
                cell = Cell(table, row.number, column)
                rank += is_by_column
                for name in self._names_in(row.cells.get(column, ""), separator):
                    rank += not is_by_column
                    whole = prefixes[column] + name if prefixes else name
                    partner = pool.member(self._other, whole, cell, is_typed=True)
                    if partner in chosen:
                        repeating += [row.number] * (has_order and is_ranked)
                    elif partner is not None:
                        chosen.add(partner)
                        found.append((member, partner, rank if has_order else None, cell))
            silent += [member] * (not chosen)
        after_all = max((rank or 0 for _, _, rank, _ in found), default=0) + 1
        for member, partner, place, cell in found:
            self._allow(member, partner, place or after_all if is_ranked else True, cell)
        if is_ranked:
            if pool.meaning not in (None, "ranks"):
                raise table.invalid(f"choices are ranks, but another table has {pool.meaning}.")
            pool.meaning = "ranks"
        if repeating:
            rows = rows_named(list(dict.fromkeys(repeating)))
            pool.warn(table, f"a choice is repeated in {rows}. It counts once, at its best rank.")
        if silent and not table.forbids:
            pool.warn(table, f"nothing is chosen by {listing(list(map(quoted, silent)))}, so none of them is assigned.")

    def _names_in(self, text: str, separator: str | None) -> list[str]:
        if isinstance(text, Broken):
            return [text]
        members = self._pool.members[self._other]
        if not text or (is_no_choice(text) and text not in members.fields) or self._means_nothing(text):
            return []
        items, names = items_of(text, separator), []
        if self._is_numbered and not any(members.knows(loose(item)) for item in items):
            items = list(map(without_number, items))
        while items:
            self._pool.budget.stop.check()
            length = 1
            if members.listed_in is not None and separator is not None:
                lengths = range(min(len(items), _MOST_PIECES), 1, -1)
                length = next((n for n in lengths if members.knows(loose(separator.join(items[:n])))), 1)
            names.append(self._shortened(f"{separator} ".join(items[:length])))
            del items[:length]
        return names

    def _means_nothing(self, text: str) -> bool:
        return self._table.given.get("marks", {}).get(text, True) is None
