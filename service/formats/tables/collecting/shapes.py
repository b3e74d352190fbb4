"""One reader for each shape of table."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from service.formats.tables.collecting.fields import FieldReader
from service.formats.tables.collecting.pool import Cell, Pool, Value
from service.formats.tables.collecting.rows import Row, named_rows
from service.formats.tables.collecting.values import Numbers, PairValues
from service.formats.tables.headings import SIDES, Side, meaning_in, other, plain
from service.formats.tables.lists import SEPARATORS, are_numbered, items_of, separator_in, without_number
from service.formats.tables.marks import BLANKS, is_no_choice, marks_a_ban
from service.formats.tables.names import column_names, first_words, is_wordy, loose, prefixes_of
from service.formats.tables.refusals import Option, ambiguous, bad_cell
from service.formats.tables.sheet import Broken, letters_of
from service.formats.tables.table import Reading, Table, joined, listing, rows_named
from service.runtime.errors import counted, quoted

_MOST_PIECES = 6  # of a name that has the list's separator in it
_ALWAYS = 3  # so many times side by side, and never apart, suggests that two items are one name


class TableReader:
    """Members come first, from all tables, and then their fields, since a worker's may refer to the tasks'."""

    def __init__(self, table: Table, reading: Reading, pool: Pool) -> None:
        self._table, self._reading, self._pool = table, reading, pool
        self._side, self._other = reading.side, other(reading.side)
        numeric = [c for columns in reading.fields.values() for c in columns]
        self._numbers = Numbers(table, numeric + reading.columns * (reading.shape in ("grid", "pairs", "hours")), pool)
        self._fields = FieldReader(table, self._numbers, pool)
        self._is_numbered = False  # whether its lists read "1. Maps, 2. Bees"
        self._places: dict[Side, list[tuple[str, dict[str, list[Cell]]]]] = {side: [] for side in SIDES}

    def read_members(self) -> None:
        if self._reading.has_pairs:
            {
                "grid": self._grid,
                "hours": self._hours,
                "choices": self._choices,
                "pairs": self._pairs,
                "lists": self._lists,
            }[self._reading.shape]()
        else:
            members = self._pool.members[self._side]
            members.listed_in = None
            for _ in self._rows():
                pass
            members.listed_in = self._table

    def read_fields(self, side: Side) -> None:
        adds = self._table.given.get("repeats") == "add" and self._reading.shape != "pairs"
        for member, places in self._places[side]:
            self._pool.budget.stop.check()
            self._fields.read(side, member, places, adds=adds)
        for (of, name), members in self._fields.blanks.items():
            key = "max_hours" if name == "max_hours" else "max"
            lacking = [quoted(m) for m in dict.fromkeys(members) if key not in self._pool.members[of].fields[m]]
            if of == side and lacking:
                self._pool.warn(self._table, f"`{name}` is empty for {listing(lacking)}, so the default holds.")
        if strangers := list(map(quoted, self._fields.strangers)):
            self._pool.warn(self._table, f"the conflicts with {listing(strangers)} name nothing that is known.")
            self._fields.strangers.clear()

    def _rows(self) -> Iterator[tuple[str, Row]]:
        table, reading = self._table, self._reading
        for row in named_rows(table, reading, self._pool):
            self._pool.budget.stop.check()
            cell = Cell(table, row.number, reading.names[0] if reading.names else 0)
            is_typed = reading.shape == "pairs" and is_wordy(row.name)
            if (member := self._pool.member(self._side, row.name, cell, is_typed=is_typed)) is not None:
                self._note_fields(self._side, member, row)
                for column in reading.show:
                    heading = table.headings.get(column, letters_of(column))
                    labels = self._pool.members[self._side].labels.setdefault(heading, {})
                    labels[member] = row.cells.get(column, "")
                yield member, row

    def _note_fields(self, side: Side, member: str, row: Row) -> None:
        of_the_pair = ("hours", "conflicts") if self._reading.shape == "pairs" else ()
        places = {
            name: [Cell(self._table, row.number, column) for column in columns]
            for (of, name), columns in self._reading.fields.items()
            if of == side and name not in of_the_pair
        }
        if places:
            self._pool.budget.reserve(200 * sum(map(len, places.values())))
            self._places[side].append((member, places))

    def _allow(self, own: str, partner: str, value: Value, cell: Cell) -> None:
        if self._table.forbids:
            self._pool.forbid(self._side, own, partner)
        else:
            self._pool.allow(self._side, own, partner, value, cell)

    def _grid_of_bans(self) -> None:
        partners = self._column_members()
        for member, row in self._rows():
            for column, text in row.cells.items():
                if column in partners and marks_a_ban(text):
                    self._pool.forbid(self._side, member, partners[column])

    def _grid(self) -> None:
        table, pool = self._table, self._pool
        if table.forbids:
            return self._grid_of_bans()
        values = PairValues(table, self._reading, self._numbers, pool)
        has_parts = any(isinstance(mark, list) for mark in table.given.get("marks", {}).values())
        if has_parts:
            return self._grid_of_parts(values)
        partners, empty = self._column_members(), []
        for member, row in self._rows():
            for column in partners if values.fills_blanks else [c for c in row.cells if c in partners]:
                cell = Cell(table, row.number, column)
                if (value := values.of(row.cells.get(column, ""), cell)) is not None and not isinstance(value, list):
                    self._allow(member, partners[column], value, cell)
            if partners.keys().isdisjoint(row.cells) and not values.fills_blanks:
                empty.append(quoted(member))
        if empty:
            pool.warn(table, f"all cells are empty for {listing(empty)}, so none of them is assigned.")
        values.describe()
        return None

    def _hours(self) -> None:
        partners = self._column_members()
        for member, row in self._rows():
            for column in row.cells.keys() & partners.keys():
                if row.cells[column].casefold() not in BLANKS:
                    pair = (member, partners[column]) if self._side == "worker" else (partners[column], member)
                    self._pool.pair_hours[pair] = self._fields.number("hours", Cell(self._table, row.number, column))

    def _grid_of_parts(self, values: PairValues) -> None:
        """Each mark names parts of a task, such as the shifts of a day, and each part is a task of its own."""
        table, reading, pool = self._table, self._reading, self._pool
        marks = [mark for mark in table.given["marks"].values() if isinstance(mark, list)]
        parts = list(dict.fromkeys(part for mark in marks for part in mark))
        by_rows = self._side == "task"
        columns = self._column_members(parts if not by_rows else None)
        for row in named_rows(table, reading, pool):
            first = Cell(table, row.number, reading.names[0] if reading.names else 0)
            for name in [f"{row.name} {part}" for part in parts] if by_rows else [row.name]:
                if (member := pool.member(self._side, name, first)) is not None:
                    self._note_fields(self._side, member, row)
            for column in row.cells.keys() & columns.keys():
                cell = Cell(table, row.number, column)
                value = values.of(row.cells[column], cell)
                worker, task = (columns[column], row.name) if by_rows else (row.name, columns[column])
                for part in value if isinstance(value, list) else parts * (value is not None):
                    ends = pool.member("worker", worker, cell), pool.member("task", f"{task} {part}", cell)
                    if ends[0] is not None and ends[1] is not None:
                        pool.allow("worker", ends[0], ends[1], True if isinstance(value, list) else value, cell)
        values.describe()

    def _column_members(self, parts: list[str] | None = None) -> dict[int, str]:
        table, reading, found = self._table, self._reading, {}
        names, top = column_names(table, reading.columns), max(table.header, default=table.rows[0])
        seen: dict[str, int] = {}
        for column in reading.columns:
            if column not in names:
                if table.texts(column):
                    raise bad_cell(table, top, column, f", so that column of the grid has no {self._other}.")
                continue
            name = table.lowest[column] if isinstance(table.lowest.get(column), Broken) else names[column]
            if seen.setdefault(name, column) != column:
                raise bad_cell(table, top, column, f", as does column {letters_of(seen[name])}. Rename one of them.")
            for each in [name] if parts is None else [f"{name} {part}" for part in parts]:
                if (member := self._pool.member(self._other, each, Cell(table, top, column))) is not None:
                    found[column] = member if parts is None else name
                    places = {field: [Cell(table, row, column)] for field, row in reading.field_rows.items()}
                    self._places[self._other] += [(member, places)] * bool(places)
        return found

    def _pairs(self) -> None:
        table, reading, pool = self._table, self._reading, self._pool
        values = PairValues(table, reading, self._numbers, pool)
        hours, blank = reading.fields.get(("task", "hours")), []
        bans = reading.columns if table.forbids else reading.fields.get(("worker", "conflicts"), [])
        for side, columns in zip(SIDES, (reading.names, reading.partners), strict=True):
            pool.members[side].expect(filter(is_wordy, table.names(columns)))
        for worker, row in self._rows():
            if not (name := joined(row.cells, reading.partners)):
                blank.append(row.number)
                continue
            cell = Cell(table, row.number, reading.partners[0])
            if (task := pool.member("task", self._shortened(name), cell, is_typed=is_wordy(name))) is None:
                continue
            self._note_fields("task", task, row)
            if hours and hours[0] in row.cells:
                pool.pair_hours[worker, task] = self._fields.number("hours", Cell(table, row.number, hours[0]))
            cell = Cell(table, row.number, reading.columns[0]) if reading.columns else cell
            if any(marks_a_ban(row.cells.get(column, "")) for column in bans) or (table.forbids and not bans):
                pool.forbid("worker", worker, task)
            elif not table.forbids:
                value = values.of(joined(row.cells, reading.columns), cell)
                if value is None and table in pool.overriding:
                    pool.forbid("worker", worker, task)
                self._allow(worker, task, True if isinstance(value, list) else value, cell)
        if blank:
            pool.warn(table, f"there is no task in {rows_named(blank)}.")
        lacking = len(table.rows) - len(blank) - len(table.texts(reading.columns[0])) if reading.columns else 0
        if lacking > 0 and not (values.fills_blanks or table.forbids):
            pool.warn(table, f"a pair without a value is forbidden, which holds for {counted(lacking, 'row')}.")
        values.describe()

    def _choices(self) -> None:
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

    def _shortened(self, name: str) -> str:
        return first_words(name, self._table.given.get("first_words"))
