"""An Arrow IPC stream as the `edges`: a row for each allowed pair."""

import re
from itertools import islice

import numpy as np

from service.formats.binary.arrow_columns import Column
from service.formats.binary.arrow_messages import CONTINUATION, FILE_MAGIC, messages_in
from service.formats.binary.arrow_types import FLOATS, INTEGERS, STRINGS, Field, next_array
from service.formats.binary.flatbuffers import DamagedError, Table
from service.formats.json.edges import Edges
from service.formats.query import fields_in, with_fields
from service.formats.received import Received
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, enforce, invalid, quoted
from service.runtime.work import Work
from service.schemas.markers import Scanned
from service.schemas.suggestions import did_you_mean
from solvers.kernels.arrays import Values
from solvers.model.problem import LARGEST_COUNT

MEDIA_TYPES = ("application/vnd.apache.arrow.stream",)

_ENDIANNESS, _FIELDS, _METADATA = range(3)  # of a Schema
_KINDS = {"worker": "ids", "task": "ids", "cost": "numbers", "max": "counts", "hours": "numbers"}
_OF_A_POOL = {"a": "worker", "b": "task"}
_PANDAS_INDEX = re.compile(r"__index_level_[0-9]+__")
_TYPES_OF_AN_INDEX = (*INTEGERS, *FLOATS, *STRINGS, "bool", "date", "time", "timestamp", "duration")
_FOREIGN_KEY = re.compile(r"pandas|r|huggingface|geo|org\..*|.*[^a-z_.].*|_.*", re.DOTALL)
"""Of the schema's metadata: what other programs leave there."""

_BYTES_PER_EDGE, _BYTES_PER_METADATA_BYTE, _BYTES_PER_ENTRY = 60, 60, 500
_MOST_COLUMNS, _LONGEST_KEY = 32, 200


def starts_like_arrow(head: bytes) -> bool:
    return head.startswith((CONTINUATION, FILE_MAGIC))


def read_arrow(work: Work, kind: str | None) -> Received:
    body, work.body, budget = memoryview(work.body), bytearray(), work.budget
    try:
        schema, columns = _read(body, budget)
        metadata = _metadata_of(schema, budget)
    except DamagedError as error:
        raise ApiError(400, "invalid_arrow", f"The body starts as an Arrow stream, but {error}.") from None
    edges = _edges_of(columns)
    fields = with_fields(fields_in(metadata, budget.stop), fields_in(work.query, budget.stop))
    if "edges" in fields:
        raise invalid(("edges",), "The stream's rows are the edges, so nothing else can give them too.")
    if (kind == "pairing" or "nodes" in fields) and edges.most is not None:
        raise invalid(("edges",), 'In a pairing, an edge has no "max".')
    if kind == "pairing" and "nodes" not in fields:
        fields["nodes"] = list({str(node): node for node in (*edges.left.ids, *edges.right.ids)}.values())
    return Received(fields | {"edges": Scanned(edges)})


def _read(body: memoryview, budget: Budget) -> tuple[Table, dict[str, Column]]:
    """The schema, and the columns by role."""
    schema, batches = messages_in(body, budget)
    if schema.number(_ENDIANNESS, "<H"):
        raise DamagedError("it is big-endian")
    fields, rows = [*map(Field.of, islice(schema.tables(_FIELDS), _MOST_COLUMNS))], 0
    roles = _roles_of(fields)
    columns = {role: Column(field, _KINDS[role], budget) for field, role in zip(fields, roles, strict=True) if role}
    for batch in batches:
        if batch.dictionary is not None:
            users = [role for field, role in zip(fields, roles, strict=True) if field.dictionary == batch.dictionary]
            for role in filter(None, users):
                columns[role].add_words(batch.rewound())
            continue
        rows += batch.rows
        enforce(budget.settings, "max_pairs", rows, "There are {} edges or more")
        arrays = [next_array(batch, field.code_type or field.type) for field in fields]
        budget.reserve(batch.rows * _BYTES_PER_EDGE)
        for role, array in zip(roles, arrays, strict=True):
            if role:
                columns[role].add(array)
    return schema, columns


def _roles_of(fields: list[Field]) -> list[str]:
    """An index has none."""
    roles: list[str] = []
    for field in fields:
        role = _OF_A_POOL.get(field.name, field.name)
        if _PANDAS_INDEX.fullmatch(role) and field.type in _TYPES_OF_AN_INDEX and len(fields) < _MOST_COLUMNS:
            role = ""
        elif role not in _KINDS:
            advice = did_you_mean(role, _KINDS) or f" The columns are {', '.join(_KINDS)}."
            raise invalid(("edges",), f"Unknown column {quoted(role)}.{advice}")
        elif role in roles:
            raise invalid(("edges",), f"There are two columns for the {role}. Keep one.")
        roles.append(role)
    for role in ("worker", "task"):
        if role not in roles:
            raise invalid(("edges",), f"The column {quoted(role)} is missing.")
    return roles


def _metadata_of(schema: Table, budget: Budget) -> dict[str, str]:
    metadata = {}
    for entry in schema.tables(_METADATA):
        budget.stop.check()
        budget.reserve(_BYTES_PER_ENTRY)
        if not _FOREIGN_KEY.fullmatch(key := str(entry.text(0)[:_LONGEST_KEY], errors="replace")):
            budget.reserve(len(entry.text(1)) * _BYTES_PER_METADATA_BYTE)
            try:
                metadata[key] = str(entry.text(1), "utf-8")
            except UnicodeDecodeError:
                raise DamagedError(f"its metadata for {quoted(key)} is not UTF-8") from None
    return metadata


def _edges_of(columns: dict[str, Column]) -> Edges:
    costs, hours = (columns[role].numbers() if role in columns else None for role in ("cost", "hours"))
    if hours is not None and hours.digits.min() < 0:
        raise invalid(("edges", int(hours.digits.argmin())), "Hours cannot be negative.")
    most = _counts(columns["max"]) if "max" in columns else None
    return Edges(columns["worker"].ids(), columns["task"].ids(), costs, most, hours=hours)


def _counts(column: Column) -> Values:
    counts = column.integers()
    if (is_wrong := (counts < 0) | (counts > LARGEST_COUNT)).any():
        raise invalid(("edges", int(is_wrong.argmax())), f"A max is a count from 0 to {LARGEST_COUNT:,}.")
    return counts.astype(np.int64)
