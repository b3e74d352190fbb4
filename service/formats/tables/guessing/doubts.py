"""Asks where a reading fits the cells, but a heading leaves room for another."""

import re
from dataclasses import replace
from statistics import median

from service.formats.tables.guessing.columns import Columns
from service.formats.tables.headings import plain
from service.formats.tables.lists import separator_in
from service.formats.tables.numbers import evident
from service.formats.tables.refusals import Option, ambiguous
from service.formats.tables.sentences import outline_of
from service.formats.tables.table import Layout, Reading, Table, references_to

_FURTHER = re.compile(r"\b(?:back ?up|alternat\w+|reserve|fall ?back|other|also|last choice|acceptable|willing)\b")
_TEACHING = re.compile(r"\b(?:teach\w*|prof|professors?|instructors?|lecturers?|faculty|tas?|tutors?|do[cz]ent\w*)\b")
_CLASS_SIZE = 10  # hardly a course has so many teachers
_HEAVY_LOAD = 6  # hardly anyone has so many courses, and many have so many credits


def question_further_choices(columns: Columns, reading: Reading) -> None:
    """Such as "Backup course" beside "Preferred course"."""
    table = columns.table
    if "columns" in table.given or reading.side != "worker":
        return
    further = [
        column
        for column in columns.of_kind("", "can")
        if column > reading.columns[-1]
        and columns.values(column) < 0.5
        and _FURTHER.search(plain(table.headings.get(column, "")))
    ]
    if further and (further := table.sharing_names(further, reading.columns)):
        options = [as_tiers(table, reading, reading.columns + further), Option("It does not count.", reading.outline())]
        raise ambiguous(table, f"there may be further choices in {table.named(further)}.", options)


def as_tiers(table: Table, reading: Reading, chosen: list[int]) -> Option:
    """Each column is a rank, which all the names in its cell share."""
    tiers = replace(reading, shape="choices", columns=chosen)
    separator = table.given.get("separator") or separator_in(text for c in chosen for text in table.texts(c))
    return Option(outline_of(table, tiers), tiers.outline() | ({"separator": separator} if separator else {}))


def question_numbered_grid(table: Table, reading: Reading) -> None:
    """Under 1, 2 and 3 may stand the ranks of three tasks, or the numbers of three chosen ones."""
    count = len(reading.columns)
    if table.given.keys() & {"shape", "columns"} or count < 2:
        return
    if [table.headings.get(column) for column in reading.columns] == [str(at + 1) for at in range(count)]:
        rows = [[cells[column] for column in reading.columns if column in cells] for _, cells in table]
        are_choices = all(len(set(row)) == len(row) and all(map(str.isdecimal, row)) for row in rows)
        if are_choices and any(len(text) > 2 or int(text) > count for row in rows for text in row):
            rivals = (reading, replace(reading, shape="choices"))
            options = [Option(outline_of(table, each), each.outline()) for each in rivals]
            raise ambiguous(table, "the numbered headings may be tasks, or the places of choices.", options)


def question_units(readings: dict[Table, Reading]) -> None:
    """A course's capacity often counts its students and not its teachers, and a load often counts credits."""
    are_teachers = any(
        _TEACHING.search(plain(table.headings.get(column, "")))
        for table, reading in readings.items()
        if reading.side == "worker"
        for column in (*reading.names, *reading.columns[:1])
    )
    meanings: dict[str, Layout]
    workers = max((len(table.rows) for table, reading in readings.items() if reading.side == "worker"), default=0)
    fields = {field for reading in readings.values() for field in reading.fields}
    for table, reading in readings.items():
        if (places := _guessed_max(table, reading, "task")) and not _TEACHING.search(_heading(table, places)):
            size = _usual(table, places)
            is_large = size >= _CLASS_SIZE and (are_teachers or (size > workers and ("task", "hours") in fields))
            if is_large or ("task", "sections") in reading.fields:
                meanings = {
                    "It counts something else, such as a room's seats.": {"max": []},
                    "It is the most workers that each task takes.": {"max": references_to(places), "sections": []},
                }
                raise _unit_doubt(table, "task", places, meanings)
        if (load := _guessed_max(table, reading, "worker")) and ("task", "hours") in fields:
            is_bare = _heading(table, load).split()[-1:] in (["load"], ["workload"], ["capacity"], ["max"])
            if is_bare and ("worker", "max_hours") not in fields and _usual(table, load) >= _HEAVY_LOAD:
                meanings = {
                    "It counts hours or credits.": {"max": [], "max_hours": references_to(load)},
                    "It counts tasks.": {"max": references_to(load)},
                }
                raise _unit_doubt(table, "worker", load, meanings)


def _guessed_max(table: Table, reading: Reading, side: str) -> list[int]:
    if "max" in table.given.get(f"{side}_fields", {}):
        return []
    return next((columns for field, columns in reading.fields.items() if field == (side, "max")), [])


def _heading(table: Table, columns: list[int]) -> str:
    return plain(table.headings.get(columns[0], ""))


def _usual(table: Table, columns: list[int]) -> float:
    return median([float(number) for text in table.texts(columns[0]) if (number := evident(text)) is not None] or [0])


def _unit_doubt(table: Table, side: str, columns: list[int], meanings: dict[str, Layout]) -> Exception:
    key = f"{side}_fields"
    options = [Option(meaning, {key: table.given.get(key, {}) | fields}) for meaning, fields in meanings.items()]
    return ambiguous(table, f"nothing says what {table.named(columns)} counts.", options)
