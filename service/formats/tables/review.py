"""What the tables add up to, and what in them deserves a second look."""

import re
from collections.abc import Iterator
from contextlib import suppress

from service.formats.tables.collecting.pool import Pool
from service.formats.tables.headings import Role, other, plain
from service.formats.tables.marks import level_of
from service.formats.tables.numbers import is_number
from service.formats.tables.sentences import unread_columns
from service.formats.tables.table import Reading, Table, listing, rows_named
from service.formats.tables.times import intervals_of
from service.runtime.errors import counted, quoted
from service.schemas.suggestions import mistyped

_HARMLESS = ("stamp", "note", "detail", "total", "id", "name", "part", "email")
_PLACES = re.compile(
    r"\((?:(?:max\.?|capacity):? ?([0-9]{1,6})(?: (?:students|people))?|([0-9]{1,6}) (?:places?|seats?|spots?))\)$",
    re.I,
)
_GONE = re.compile(r"withdr[ae]wn?|inactive|cancell?ed|dropped|retired|(on )?(sabbatical|leave)", re.IGNORECASE)
_ANYTHING = re.compile(r"all|any|anything|everything|whatever|(all|any) of (the above|them)|.*\bdon ?t (mind|care)")
_JOINED = re.compile(r" ?[/;,&+] ?| and | or ")
_MOST_COMPARED = 200  # names
_SHORTEST_TYPO = 4  # letters: "Physics II" is no slip for "Physics I"
_DEFAULTS = {"worker": ("worker_defaults", "professor_defaults"), "task": ("task_defaults", "course_defaults")}


def take_times_from_names(pool: Pool) -> list[str]:
    """Tasks called "Mon 9:00-10:30" have that time, if all are called so."""
    tasks = pool.members["task"].fields
    if tasks and not any("times" in fields or "slot" in fields for fields in tasks.values()):
        with suppress(ValueError):
            times = {name: intervals_of(name) for name in tasks}
            if all(times.values()) and len({"days" in each for own in times.values() for each in own}) == 1:
                for name, fields in tasks.items():
                    fields["times"] = times[name]
                return ["The tasks' names were read as their times, so nobody gets two that overlap."]
    return []


def take_places_from_names(pool: Pool) -> list[str]:
    """Tasks called "Bees (max 12)" have so many places, if all are called so."""
    tasks = pool.members["task"].fields
    found = {name: places for name, fields in tasks.items() if "max" not in fields and (places := _PLACES.search(name))}
    if not tasks or len(found) < len(tasks):
        return []
    for name, places in found.items():
        tasks[name]["max"] = int(places[1] or places[2])
    return ["Each task's greatest number of assignments came from its name."]


def drop_idle_hours(pool: Pool) -> None:
    workers, tasks = (members.fields.values() for members in pool.members.values())
    has_default = any({"hours", "credits"} & _default(pool, key).keys() for key in _DEFAULTS["task"])
    if pool.pair_hours or has_default or any("hours" in fields for fields in tasks):
        return
    if [fields.pop(name) for fields in workers for name in ("min_hours", "max_hours") if name in fields]:
        pool.warnings.append("No table gives the tasks' hours, so the workers' hours do not limit anything.")


def summary_of(pool: Pool) -> list[str]:
    workers, tasks = (len(members.fields) for members in pool.members.values())
    allowed = sum(value is not None for value in pool.pairs.values())
    pairs = counted(allowed, "allowed pair") if allowed else "every pair allowed that no table or tag rules out"
    sentences = [f"In all: {counted(workers, 'worker')}, {counted(tasks, 'task')} and {pairs}."]
    for side, members in pool.members.items():
        is_stated = any(fields.keys() & {"max", "min", "max_hours", "min_hours"} for fields in members.fields.values())
        if not is_stated and not any(_default(pool, key) for key in _DEFAULTS[side]):
            sentence = f"No table gives the {side}s' limits, so each has at most one assignment."
            sentences.append(sentence)
            if side == "task" and workers >= 2 * tasks:
                advice = "Add a sheet with their capacities, or set `task_defaults.max`."
                pool.warnings.append(
                    f"There are {workers:,} workers for {counted(tasks, 'task')} of one place. {advice}"
                )
    return sentences


def warn_of_names(pool: Pool) -> None:
    for side, members in pool.members.items():
        if members.respelt:
            pairs = [f"{quoted(text)} as {quoted(name)}" for text, name in members.respelt.items()]
            pool.warnings.append(f"Among the {side}s, read {listing(pairs)}.")
        if members.unlisted and members.listed_in is not None:
            names, times = listing(list(map(quoted, members.unlisted))), sum(members.unlisted.values())
            fate = f"Left out {counted(times, 'mention')} of" if pool.unlisted == "skip" else "Added"
            pool.warnings.append(f"{fate} {side}s that {members.listed_in.sheet.title} does not list: {names}.")


def warn_of_typed_names(table: Table, reading: Reading, pool: Pool) -> None:
    """With no list to go by, whatever a respondent types becomes a member."""
    members = pool.members[other(reading.side)]
    is_unchecked = reading.shape in ("choices", "lists") and members.listed_in is None
    if is_unchecked and len(members.fields) <= _MOST_COMPARED and (slips := list(_slips_in(list(members.fields)))):
        advice = f"Correct what is wrong, or add a sheet that lists the {members.side}s."
        pool.warn(table, f"each name counts as a {members.side} of its own, but {listing(slips)}. {advice}")


def _slips_in(names: list[str]) -> Iterator[str]:
    for at, name in enumerate(names):
        parts = _JOINED.split(name)
        if _ANYTHING.fullmatch(plain(name)):
            yield f"{quoted(name)} may be no name"
        elif len(parts) > 1 and all(part in names for part in parts):
            yield f"{quoted(name)} may be several"
        else:
            for twin in mistyped(name, names[:at]):
                differing = set(plain(name).split()) ^ set(plain(twin).split())
                if all(len(word) >= _SHORTEST_TYPO for word in differing) and name[0] == twin[0]:
                    yield f"{quoted(name)} may be {quoted(twin)}"


def warn_of_the_unread(table: Table, reading: Reading, pool: Pool) -> None:
    if reading.shape == "ignore":
        if table.given.get("shape") != "ignore":
            pool.warn(table, "nothing was read: it has no pairs, and no names that the pairs use.")
        return
    unread = unread_columns(table, reading)
    unknown = [column for column in unread if not table.roles[column].kind and reading.shape in ("choices", "lists")]
    sharing = set(table.sharing_names(unknown, reading.columns) if unknown else ())
    doubtful = [column for column in unread if column in sharing or _may_matter(table, reading, column)]
    if doubtful:
        advice = "If it matters, name it in the layout's `columns`, `where`, `worker_fields` or `task_fields`."
        pool.warn(table, f"nothing was read from {table.named(doubtful)}. {advice}")
    if notes := table.skipped.get("as a note", []) + table.skipped.get("as lying outside the table", []):
        pool.warn(table, f"{rows_named(sorted(notes))} did not look like data. If that is wrong, use `keep_rows`.")


def _may_matter(table: Table, reading: Reading, column: int) -> bool:
    if any(map(_GONE.fullmatch, table.texts(column))):
        return True
    if kind := table.roles[column].kind:
        is_among_cells = reading.shape == "grid" and kind == "detail" and column > reading.columns[0]
        return is_among_cells or not (kind in _HARMLESS or (kind == "start" and Role("stamp") in table.roles.values()))
    if table.header and column not in table.headings:
        return column > min(table.filled)
    texts = table.texts(column)[:100]
    is_beside_grid = reading.shape == "grid" and column > reading.columns[0]
    return is_beside_grid or sum(bool(is_number(text) or level_of(text)) for text in texts) * 2 > len(texts)


def _default(pool: Pool, key: str) -> dict[str, object]:
    return found if isinstance(found := pool.fields.get(key), dict) else {}
