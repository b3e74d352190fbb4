"""Says in words how a table was read."""

from service.formats.tables.headings import other
from service.formats.tables.names import column_names
from service.formats.tables.table import Reading, Table, listing, rows_named
from service.runtime.errors import counted, quoted

_FIELDS = {
    "min": "least number of assignments",
    "max": "greatest number of assignments",
    "needs": "exact number of assignments",
    "sections": "number of sections, of which one worker may take several,",
    "min_hours": "least hours",
    "max_hours": "greatest hours",
    "unavailable": "unavailable times",
    "requires": "required tags",
}
_SUBJECTS = {"required": "Which tasks must be filled", "conflicts": "Pairs that are forbidden"}


def outline_of(table: Table, reading: Reading) -> str:
    """One sentence, which tells a reading from its rivals."""
    side, partner = reading.side, other(reading.side)
    names = f"named in {table.named(reading.names)}" if reading.names else "numbered from 1"
    columns = table.named(reading.columns) if reading.columns else ""
    if reading.shape == "hours":
        return f"It is a grid of each pair's hours: each row is a {side}, {names}, and the {partner}s are in {columns}."
    if reading.shape == "grid":
        heads = listing([quoted(name) for name in column_names(table, reading.columns).values()])
        heads = f": {heads}" if heads and '"' not in columns else ""
        return f"It is a grid: each row is a {side}, {names}, and the {partner}s are in {columns}{heads}."
    if reading.shape == "choices":
        return f"Each row is a {side}, {names}, with ranked choices of {partner}s in {columns}, the best first."
    if reading.shape == "lists":
        return f"Each row is a {side}, {names}, with a list of {partner}s in {columns}."
    if reading.shape == "pairs":
        value = f", with its value in {columns}" if columns else ""
        return f"Each row is a pair: a worker {names} and a task named in {table.named(reading.partners)}{value}."
    return f"Each row is a {side}, {names}."


def sentences_about(table: Table, reading: Reading, about_cells: list[str]) -> list[str]:
    sheet = table.sheet
    if reading.shape == "ignore":
        return [f"Nothing was read from {sheet.title}."]
    header = f"headings in {rows_named(table.header)}" if table.header else "no headings"
    sentences = [
        f"Read {sheet.title} as {sheet.saved_as}, with {header} and {counted(len(table.rows), 'row')} of data.",
        outline_of(table, reading),
        *about_cells,
    ]
    if table.forbids:
        sentences.append("The pairs that it marks or lists are forbidden. It says nothing against the others.")
    elif reading.shape == "grid" and "" not in table.given.get("marks", {}):
        sentences.append("An empty cell forbids the pair.")
    places = [(side, name, table.named(columns)) for (side, name), columns in reading.fields.items()]
    places += [(other(reading.side), name, f"row {row}") for name, row in reading.field_rows.items()]
    for side, name, place in places:
        what = _SUBJECTS.get(name) or f"Each {side}'s {_FIELDS.get(name, name.replace('_', ' '))}"
        sentences.append(f"{what} came from {place}.")
    sentences += [f"Left out {rows_named(rows)}, {why}." for why, rows in table.skipped.items()]
    if unread := unread_columns(table, reading):
        sentences.append(f"Nothing was read from {table.named(unread)}.")
    return sentences


def unread_columns(table: Table, reading: Reading) -> list[int]:
    used = reading.used() | {c for each in table.given.get("where", {}) for c in table.columns_at(each, "where")}
    return [column for column in table.roles if column not in used and table.texts(column)]
