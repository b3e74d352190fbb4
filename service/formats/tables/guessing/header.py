"""Finds the headings of a table, below any title, and over one row or several."""

import re
from collections import Counter
from itertools import islice

from service.formats.tables.headings import role_of
from service.formats.tables.numbers import is_number
from service.formats.tables.sheet import Cells, Sheet

_MOST_ABOVE = 30  # rows of titles and notes
_SAMPLE_ROWS = 200
_MOST_ROWS = 4
_COVERED = 0.85  # the share of the cells below that must lie under a heading
_RULE = re.compile(r"[-=_+| :]{3,}|```\w*")
_ALSO_ANSWERS = ("", "conflicts", "dislikes")  # people write "busy" and "I cannot" in their own rows too
_SURVEY_MONKEY = ("Response", "Open-Ended Response")  # under a question that has no options
_QUALTRICS = '{"ImportId"'  # its third row of headings is for machines


def header_of(sheet: Sheet, rows: list[int]) -> list[int]:
    """Among these rows of the sheet."""
    rows = [row for row in rows[: _MOST_ABOVE + _SAMPLE_ROWS] if not is_aside(sheet.rows[row])] or rows[:1]
    wide = list(islice(_wide_rows(sheet, rows), _MOST_ROWS * 2))
    if not wide:
        return [next((row for row in rows[:_MOST_ABOVE] if known_headings(sheet, row, rows)), rows[0])]
    row = wide[0]
    if len(sheet.rows[row]) <= 2 or row + 1 not in sheet.rows:  # it may be "Exported by: Ana"
        later = [each for each in wide[1:] if each - 1 not in sheet.rows or known_headings(sheet, each, rows) > 1]
        row = max([row, *later], key=lambda each: (known_headings(sheet, each, rows), _is_wider(sheet, each, wide[0])))
    if is_for_machines(sheet.rows.get(row + 2, {})):
        return [row + 1] if row + 1 in sheet.rows else [row]
    header = [row]
    while len(header) < _MOST_ROWS and _continues_below(sheet, header):
        header.append(header[-1] + 1)
    while len(header) < _MOST_ROWS and _continues_above(sheet, header):
        header.insert(0, header[0] - 1)
    return header


def headings_of(sheet: Sheet, header: list[int]) -> dict[int, str]:
    """An upper heading reaches right as far as it is merged, or else up to the next one."""
    rows = [sheet.rows.get(row, {}) for row in header]
    columns = sorted({column for cells in rows for column in cells})
    parts: dict[int, list[str]] = {column: [] for column in columns}
    for row, cells in zip(header, rows, strict=True):
        ends = {left: right for top, left, bottom, right in sheet.merged if top <= row <= bottom}
        text, end = "", -1
        for column in columns:
            if column in cells:
                reaches = row != header[-1] and column in rows[-1]
                text, end = cells[column], ends.get(column, columns[-1] if reaches else column)
            if column <= end and text not in parts[column][-1:] and not (parts[column] and text in _SURVEY_MONKEY):
                parts[column].append(text)
    return {column: " ".join(texts) for column, texts in parts.items() if texts}


def known_headings(sheet: Sheet, row: int, rows: list[int]) -> int:
    """How many cells are words for a column. "Student 1" above "Student 2" is not one."""
    below = [
        sheet.rows[each]
        for each in islice((each for each in rows if each > row and sheet.rows[each] != sheet.rows[row]), 5)
    ]
    return sum(
        role_of(text).kind not in _ALSO_ANSWERS and all(_stem(cells.get(column, "")) != _stem(text) for cells in below)
        for column, text in islice(sheet.rows[row].items(), 50)
        if not text.endswith(":")
    )


def is_aside(cells: Cells) -> bool:
    """A comment, a ruled line or a Markdown fence."""
    first = next(iter(cells.values()))
    is_comment = first.startswith(("# ", "//")) and len(first.split()) > 2 and not role_of(first).kind
    return (is_comment and len(cells) < 3) or all(map(_RULE.fullmatch, cells.values()))


def is_for_machines(cells: Cells) -> bool:
    return next(iter(cells.values()), "").startswith(_QUALTRICS)


def _is_wider(sheet: Sheet, row: int, first: int) -> bool:
    return len(sheet.rows[row]) > len(sheet.rows[first]) or next(iter(sheet.rows[first].values())).endswith(":") > (
        row == first
    )


def _stem(text: str) -> str:
    return re.sub(r"[\d\W]+", "", text[:100])


def _wide_rows(sheet: Sheet, rows: list[int]) -> list[int]:
    """Those that have a cell above nearly all that follows. The corner may be empty."""
    below = Counter(column for row in rows for column in sheet.rows[row])
    wide: list[int] = []
    for row in rows[:_MOST_ABOVE]:
        cells = sheet.rows[row]
        below.subtract(cells.keys())
        corner = min(
            (column for column, count in below.items() if count * 2 > len(rows) - _MOST_ABOVE > 0), default=None
        )
        corner = min(+below, default=0) if corner is None else corner
        covered = {*cells, corner}
        is_known = len(cells) > 1 and not wide and known_headings(sheet, row, rows) > 1
        if len(covered) > 1 and (is_known or sum(below[column] for column in covered) >= _COVERED * below.total() > 0):
            wide.append(row)
    return wide


def _continues_below(sheet: Sheet, header: list[int]) -> bool:
    """Headings that repeat or leave gaps are finished by the next row, if that has no name of its own."""
    last, below = sheet.rows[header[-1]], sheet.rows.get(header[-1] + 1, {})
    corner = min(sheet.rows.get(header[-1] + 2) or last)
    if len(below) < 2:
        return False
    has_repeats = len(set(headings_of(sheet, header).values())) < len({*last, *below})
    if corner in below and below[corner] != last.get(corner):
        is_named = bool(role_of(below[corner]).kind) and not role_of(last.get(corner, "")).kind
        return has_repeats and is_named and not any(map(is_number, below.values()))
    is_merged = any((top, left) == (header[-1], corner) and bottom > top for top, left, bottom, _ in sheet.merged)
    is_heading_again = corner in below and (is_merged or bool(role_of(below[corner]).kind))
    return (has_repeats and corner not in below) or (is_heading_again and below != last)


def _continues_above(sheet: Sheet, header: list[int]) -> bool:
    first, above = sheet.rows[header[0]], sheet.rows.get(header[0] - 1)
    if not above or is_aside(above):
        return False
    corner = min(sheet.rows.get(header[-1] + 1) or first)
    if corner in above:
        is_shared = above[corner] == first.get(corner) or (corner not in first and bool(role_of(above[corner]).kind))
        return is_shared and len(above) > 1
    return len(above) > 1 or len(header) > 1 or len(set(first.values())) < len(first) or min(above) > corner
