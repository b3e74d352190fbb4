"""The ways in which one table could hold pairs. One is a guess; several are a question for the user."""

import re
from collections import defaultdict
from dataclasses import replace
from os.path import commonprefix

from service.formats.tables.guessing.columns import FIELDS, NAMING, Columns
from service.formats.tables.guessing.grids import grids_in
from service.formats.tables.headings import other, plain, question_and_item
from service.formats.tables.lists import separator_in, shares_items
from service.formats.tables.marks import BLANKS
from service.formats.tables.table import Reading

_VALUES = ("costs", "scores", "ranks", "availability", "value")
_NUMBERED = re.compile(r"(.*?)(\d{1,2})")
_PERIOD = re.compile(r"day\b|\b(?:week|shift|round|month|period|slot|tag|woche|jour|semaine|dia|semana)\b")
_MOST_COMPARED = 60  # columns; a wider table is a grid


def readings_of(columns: Columns) -> list[Reading]:
    shape = columns.table.given.get("shape") or ("pairs" if {"worker", "task"} <= columns.given.keys() else None)
    if shape == "pairs":
        return _named_pairs(columns) or _bare_pairs(columns, is_asked=True)
    if shape is not None:
        return {"grid": grids_in, "hours": _hours, "choices": _choices, "lists": _lists}[shape](columns, is_asked=True)
    choices = _choices(columns)
    if any(reading.is_plain for reading in choices):
        return choices
    lists, grids, pairs = _lists(columns), grids_in(columns), _named_pairs(columns)
    if choices:
        return choices + (
            [each for each in grids if each.is_plain] or [_by_rows(columns, "grid", sorted(choices[0].columns))]
        )
    if pairs and grids and _is_a_column_of(columns, pairs, grids[0]):
        return grids
    if pairs:
        if not columns.is_unique(pairs[0].names) and not any(each.is_plain for each in lists):
            return pairs
        lists = [each for each in lists if each.columns[0] in (*pairs[0].partners, *pairs[0].names)]
        if any(each.is_plain for each in lists) and not pairs[0].columns:
            return lists
        return pairs + lists + [each for each in grids if len(each.columns) > 1]
    if any(each.is_plain for each in lists):
        return lists + [each for each in grids if len(each.columns) > 1 and each.columns != lists[0].columns]
    bare = _bare_pairs(columns)
    if bare and not columns.is_unique(bare[0].names):
        return bare
    return [each for each in grids if len(each.columns) > 1] or bare + lists or grids


def _hours(columns: Columns, is_asked: bool) -> list[Reading]:
    return [replace(reading, shape="hours") for reading in grids_in(columns, is_asked)]


def _is_a_column_of(columns: Columns, pairs: list[Reading], grid: Reading) -> bool:
    """A heading such as "Lab" among other tasks', above numbers."""
    is_among = (
        pairs[0].partners[0] in grid.columns
        and len(grid.columns) > 2
        and not any(map(columns.values, columns.of_kind(*_VALUES)))
    )
    return is_among and columns.is_unique(pairs[0].names)


def _by_rows(columns: Columns, shape: str, chosen: list[int], is_plain: bool = True) -> Reading:
    side = columns.row_side
    return Reading(shape, side, columns.naming(side, chosen), columns=chosen, is_plain=is_plain)


def _choices(columns: Columns, is_asked: bool = False) -> list[Reading]:
    if "columns" in columns.given:
        chosen = columns.given["columns"]
        is_headed = all(columns.kind(column) == "choice" for column in chosen)
        fits = is_asked or (len(chosen) > 1 and (is_headed or _are_names(columns, chosen)))
        return [_by_rows(columns, "choices", chosen)] if fits else []
    readings = []
    for group in _rankings(columns):
        is_headed = all(columns.kind(column) == "choice" for column in group)
        if _are_names(columns, group) or (is_headed and _differ_in_a_row(columns, group)):
            is_plain = is_headed or not _PERIOD.search(plain(columns.table.headings[group[0]]))
            readings.append(_by_rows(columns, "choices", group, is_plain))
        elif columns.kind(group[0]) and _differ_in_a_row(columns, group):
            readings.append(_by_rows(columns, "choices", group, is_plain=False))
    if readings:
        return readings
    if (spread := _spread(columns, "wishes")) is not None:
        return [_by_rows(columns, "choices", spread)]
    names = columns.naming(columns.row_side, [])
    rest = [column for column in columns.of_kind("", "choice", "option") if column not in names]
    if is_asked:
        return [_by_rows(columns, "choices", rest)] if rest else []
    headings = columns.table.headings
    rest = [c for c in rest if columns.values(c) < 0.5 and not question_and_item(headings.get(c, ""))[0]]
    if len(rest) < 2 or not (_are_names(columns, rest) and _overlap(columns, rest)):
        return []
    is_plain = not headings or _are_alike([headings.get(column, "") for column in rest])
    return [_by_rows(columns, "choices", rest, is_plain)]


def _are_alike(headings: list[str]) -> bool:
    """As the headings of ranked choices are in any language, and those of a grid's tasks seldom are."""
    start, end = (len(commonprefix([heading[::step] for heading in headings])) for step in (1, -1))  # noqa: RUF071
    return (start + end) * 3 >= 2 * min(map(len, headings)) > 0 and not _PERIOD.search(plain(headings[0]))


def _spread(columns: Columns, *kinds: str) -> list[int] | None:
    """One heading above several columns: it is merged over them, or the others have none."""
    table = columns.table
    for first in columns.of_kind(*kinds)[:_MOST_COMPARED]:
        heading, last = table.headings[first], first
        while table.texts(last + 1) and table.headings.get(last + 1, heading) == heading:
            last += 1
        if last > first and first > min(table.filled):
            return list(range(first, last + 1))
    return None


def _rankings(columns: Columns) -> list[list[int]]:
    """Groups of columns whose headings differ by a number, in its order."""
    roles, headings = columns.table.roles, columns.table.headings
    headed = [column for column in columns.free if roles[column].kind in ("choice", "option")]
    if len({roles[column].number for column in headed}) == len(headed) > 1:
        return [sorted(headed, key=lambda column: roles[column].number)]
    groups: dict[object, dict[int, int]] = defaultdict(dict)
    seen: dict[int, int] = defaultdict(int)
    for column in columns.free:
        if number := roles[column].number:
            seen[number] += 1
            groups[seen[number]][column] = number
        elif not roles[column].kind and (found := _NUMBERED.fullmatch(plain(headings.get(column, "")))):
            groups[found[1]][column] = int(found[2])
    return [sorted(group, key=group.__getitem__) for group in groups.values() if len(group) > 1 or headed == [*group]]


def _are_names(columns: Columns, group: list[int]) -> bool:
    filled = [column for column in group if columns.table.texts(column)]
    is_text = 0 < len(filled) <= _MOST_COMPARED and sum(map(columns.values, filled)) < len(filled) / 2
    return is_text and _differ_in_a_row(columns, group) and not _has_lists(columns, filled[0])


def _differ_in_a_row(columns: Columns, group: list[int]) -> bool:
    """Few people choose a thing twice, but most give two things the same mark."""
    wanted, repeating, several = set(group), 0, 0
    for _, cells in columns.table:
        texts = [text for column, text in cells.items() if column in wanted and text.casefold() not in BLANKS]
        repeating += len(set(texts)) < len(texts)
        several += len(texts) > 1
    return repeating <= max(1, several // 3) and repeating < max(1, several)


def _overlap(columns: Columns, group: list[int]) -> bool:
    """Each column shares most of its texts with the others."""
    texts = [set(columns.sample(column)) for column in group]
    return all(len(own & set().union(*texts[:at], *texts[at + 1 :])) * 2 >= len(own) for at, own in enumerate(texts))


def _has_lists(columns: Columns, column: int) -> bool:
    separator = columns.table.given.get("separator") or separator_in(columns.sample(column))
    return separator is not None and shares_items(columns.sample(column), separator) and columns.numbers(column) < 0.9


def _lists(columns: Columns, is_asked: bool = False) -> list[Reading]:
    if "columns" in columns.given:
        chosen = columns.given["columns"]
        fits = is_asked or (bool(chosen) and all(columns.values(column) < 0.5 for column in chosen))
        return [_by_rows(columns, "lists", chosen)] if fits and (is_asked or _differ_in_a_row(columns, chosen)) else []
    side, table = columns.row_side, columns.table
    names = columns.naming(side, [])
    partners = [column for column in columns.of_kind("name", "id") if table.roles[column].side == other(side)]
    headed = [
        c
        for c in columns.of_kind("wishes", "can", "choice", "ranks", "availability")
        if c not in names and _is_text(columns, c)
    ]
    rest = [c for c in (*partners, *columns.of_kind("")) if c not in names][:_MOST_COMPARED]
    if (spread := _spread(columns, "can", "name") or _check_boxes(columns, rest)) is not None:
        return [_by_rows(columns, "lists", spread)]
    if headed:
        kinds = [columns.kind(column) for column in headed]
        groups = [sorted(headed, key=columns.kind, reverse=True)] if sorted(kinds) == ["can", "wishes"] else None
        return [_by_rows(columns, "lists", group) for group in groups or [[column] for column in headed]]
    separated = [c for c in rest if _is_text(columns, c) and separator_in(columns.sample(c))]
    plain_ones = [c for c in separated if _has_lists(columns, c) or _asks_for_several(table.headings.get(c, ""))]
    found = plain_ones or separated or [c for c in columns.of_kind("tags") if side == "worker"] or rest * is_asked
    return [_by_rows(columns, "lists", [column], is_plain=bool(plain_ones)) for column in found]


def _check_boxes(columns: Columns, candidates: list[int]) -> list[int] | None:
    """A form's grid of check boxes has a column for each of its rows, such as days, and a list in each cell."""
    asked = {column: question_and_item(columns.table.headings.get(column, ""))[0] for column in candidates}
    for column, question in asked.items():
        group = [each for each in asked if asked[each] == question]
        if question and len(group) > 1 and _has_lists(columns, column) and columns.values(column) < 0.5:
            return group
    return None


def _is_text(columns: Columns, column: int) -> bool:
    """A list of numbers, "3,1", looks like a decimal, so its heading must say that it is a list."""
    is_plural = columns.kind(column) in ("wishes", "can", "name") and plain(columns.table.headings[column])[-1:] == "s"
    return columns.values(column) < 0.9 or (is_plural and separator_in(columns.sample(column)) is not None)


def _asks_for_several(heading: str) -> bool:
    words = plain(heading).split()
    return "apply" in words or (len(words) == 1 and words[0].endswith("s"))


def _named_pairs(columns: Columns) -> list[Reading]:
    """Where a heading names the task."""
    roles, given = columns.table.roles, columns.given
    tasks = [each for each in columns.namings("task", []) if roles[each[0]].side == "task"]
    is_open = "task" in given and "worker" not in given and "shape" not in columns.table.given
    if is_open and not any(roles[each[0]].side == "worker" for each in columns.namings("worker", [])):
        return []
    if not (task := given.get("task") or (min(tasks) if tasks else [])):
        return []
    workers = [each for each in columns.namings("worker", task) if not _numbers_rows(columns, each[0])]
    workers.sort(key=lambda each: (roles[each[0]].side is None and columns.kind(each[0]) != "part", each[0]))
    if "worker" in given or workers:
        worker = given["worker"] if "worker" in given else workers[0]
        is_title = "worker" not in given and roles[worker[0]].side is None and task[0] < worker[0]
        if is_title and columns.kind(worker[0]) != "part" and columns.is_unique(task):
            return []  # "Course, Name" lists courses
        return _with_values(columns, worker, task)
    texts = [column for column in columns.of_kind("") if columns.values(column) < 0.5]
    return (
        _with_values(columns, texts[:1], task) if texts and (texts[0] < task[0] or not columns.is_unique(task)) else []
    )


def _numbers_rows(columns: Columns, column: int) -> bool:
    return columns.table.roles[column].side is None and columns.kind(column) == "id" and columns.is_unique([column])


def _bare_pairs(columns: Columns, is_asked: bool = False) -> list[Reading]:
    """Two columns of names and perhaps one of values, whatever their headings."""
    rest = columns.of_kind("", *NAMING, "start", "end", "slot", "days", "times", "detail")
    if not is_asked and any(columns.values(c) < 0.5 for c in columns.of_kind(*_VALUES) if c == min(columns.free)):
        return []  # the corner of a grid
    rest = [c for c in rest if is_asked or not columns.is_counter(c) or len(rest) < 3 or columns.numbers(rest[1])]
    ends = [columns.given.get("worker") or rest[:1]]
    ends.append(columns.given.get("task") or [column for column in rest if column not in ends[0]][:1])
    if not all(ends) or ends[0] == ends[1]:
        return []
    if not is_asked:
        has_values = bool(columns.of_kind(*_VALUES)) or "columns" in columns.given
        is_named = columns.values(ends[1][0]) < 0.5 or not columns.is_unique(ends[0]) or has_values
        is_same_side = columns.kind(ends[1][0]) in NAMING and any(map(columns.is_unique, ends))
        if (
            not is_named
            or is_same_side
            or len(rest) > 3
            or (not columns.is_unique(ends[0] + ends[1]) and len(rest) > 2 and columns.values(ends[1][0]) > 0.5)
        ):
            return []
    readings = _with_values(columns, *ends)
    for reading in readings:
        reading.is_plain = False
    return readings


def _with_values(columns: Columns, worker: list[int], task: list[int]) -> list[Reading]:
    if "columns" in columns.given:
        if len(columns.given["columns"]) > 1:
            if "shape" in columns.table.given or {"worker", "task"} <= columns.given.keys():
                raise columns.table.invalid("a pair has one value, so `columns` takes one column.")
            return []
        return [Reading("pairs", "worker", worker, task, columns.given["columns"])]

    def holding_values(*kinds: str) -> list[int]:
        found = [column for column in columns.of_kind(*kinds) if column not in worker + task]
        return [column for column in found if columns.values(column) >= 0.5 or columns.kind(column) in _VALUES]

    asked = [c for c in holding_values("") if not question_and_item(columns.table.headings.get(c, ""))[0]]
    found = holding_values(*_VALUES, "wishes", "priority") or [
        c for c in asked if c in columns.table.headings or not columns.table.header
    ]
    found = found or [c for c in holding_values("times", "hours") if columns.kind(c) in FIELDS["task"]]
    found = found or holding_values("conflicts", "unavailable")
    return [Reading("pairs", "worker", worker, task, chosen) for chosen in [[column] for column in found] or [[]]]
