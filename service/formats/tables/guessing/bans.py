"""Tells a table of what people cannot do from one of what they can: the same crosses and lists stand in both."""

from collections.abc import Iterator

from service.formats.tables.headings import plain, question_and_item, role_of, speaks_against
from service.formats.tables.marks import Level, is_refusal, level_of
from service.formats.tables.refusals import Option, ambiguous
from service.formats.tables.table import Reading, Table
from service.runtime.errors import quoted

_FLAGS = ("0", "1", "-1")
_MOST_WORDS = 7  # a longer heading may speak of both: "Tick what you can do, and leave out what you cannot"
_QUALIFIERS = {"no", "without", "and", "if", "or", "blank", "empty"}


def only_forbids(table: Table, reading: Reading) -> bool:
    """Such a table overrides the others, and allows nothing."""
    if _gives_bans(table, reading):
        return True
    if reading.shape != "pairs" or "marked" in table.given:
        return False
    if not reading.columns:
        return table.given.get("marks", {}).get("", True) is None
    return all(level_of(text) is Level.NO for text in _texts_in(table, reading))


def _gives_bans(table: Table, reading: Reading) -> bool:
    if "marked" in table.given or "marks" in table.given:
        return reading.has_pairs and table.forbids
    if reading.shape == "grid" and (texts := _texts_in(table, reading)) and all(map(is_refusal, texts)):
        return True
    return _is_two_faced(table, reading) and any(map(_says_only_that, _labels(table, reading)))


def settle_marking(table: Table, reading: Reading) -> None:
    if "marked" in table.given or "marks" in table.given:
        return
    if _gives_bans(table, reading):
        table.guessed["marked"] = "forbidden"
    elif _is_two_faced(table, reading) and not only_forbids(table, reading):
        for text in filter(speaks_against, (*_labels(table, reading), *_remarks(table))):
            options = [
                Option("They are allowed, and the others are not.", {"marked": "allowed"}),
                Option("They are forbidden, and the others are allowed.", {"marked": "forbidden"}),
            ]
            raise ambiguous(table, f"{quoted(text)} leaves open what holds for the pairs that it gives.", options)


def _texts_in(table: Table, reading: Reading) -> set[str]:
    return {text for column in reading.columns for text in table.texts(column)}


def _is_two_faced(table: Table, reading: Reading) -> bool:
    """Whether its cells would look the same if it gave the forbidden pairs."""
    if reading.shape not in ("grid", "pairs"):
        return reading.shape == "lists"
    texts = _texts_in(table, reading)
    return all(text in _FLAGS or (level_of(text) in (Level.YES, Level.NO) and not is_refusal(text)) for text in texts)


def _labels(table: Table, reading: Reading) -> Iterator[str]:
    """The headings and names that say what the whole table is."""
    headings = [table.headings.get(column, "") for column in reading.columns]
    if reading.shape == "grid":
        yield from (table.headings.get(column, "") for column in reading.names)
        yield from (text for row in table.header[:-1] for text in table.sheet.rows.get(row, {}).values())
        yield from {question_and_item(heading)[0] for heading in headings}
    else:
        yield from (question_and_item(heading)[0] or heading for heading in headings)
    yield table.sheet.name or table.sheet.file.replace("\\", "/").rpartition("/")[2].rpartition(".")[0]


def _remarks(table: Table) -> Iterator[str]:
    """Titles and legends."""
    for row in table.skipped.get("above the headings", []) + table.skipped.get("as a note", []):
        yield " ".join(table.sheet.rows[row].values())


def _says_only_that(label: str) -> bool:
    words = plain(label).split()
    is_short = len(words) <= _MOST_WORDS and _QUALIFIERS.isdisjoint(words)
    return is_short and role_of(label).kind in ("conflicts", "unavailable")
