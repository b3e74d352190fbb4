"""An Arrow IPC stream as the `edges`: a row for each allowed pair."""

import re
from typing import Any

import numpy as np

from service.formats.binary.arrow_columns import Column
from service.formats.binary.arrow_frames import CONTINUATION, broken, measured
from service.formats.json.edges import Edges
from service.formats.query import fields_in, with_fields
from service.formats.received import Received
from service.runtime.budget import Budget
from service.runtime.errors import enforce, invalid, quoted, shortened
from service.runtime.work import Work
from service.schemas.markers import Scanned
from service.schemas.suggestions import did_you_mean
from solvers.kernels.arrays import Values
from solvers.model.problem import LARGEST_COUNT

MEDIA_TYPES = ("application/vnd.apache.arrow.stream",)

_FILE_MAGIC = b"ARROW1\0\0"  # a file is a stream between this and an index
_KINDS = {"worker": "ids", "task": "ids", "cost": "numbers", "max": "counts", "hours": "numbers"}
_OF_A_POOL = {"a": "worker", "b": "task"}
_PANDAS_INDEX = re.compile(r"__index_level_[0-9]+__")
_FOREIGN_KEY = re.compile(r"pandas|r|huggingface|geo|org\..*|.*[^a-z_.].*|_.*", re.DOTALL)
"""Of the schema's metadata: what other programs leave there."""

_BYTES_PER_EDGE, _BYTES_PER_BATCH, _BYTES_PER_METADATA_BYTE = 60, 5000, 60
_NO_VIEWS = "String views cannot be read. In Polars, write with compat_level=polars.CompatLevel.oldest()."


def starts_like_arrow(head: bytes) -> bool:
    return head.startswith((CONTINUATION, _FILE_MAGIC[:6]))


def read_arrow(work: Work, kind: str | None) -> Received:
    body, budget = memoryview(work.body), work.budget
    work.body, stream = bytearray(), body[len(_FILE_MAGIC) :] if body[:1] == b"A" else body
    length, unpacked = measured(stream, budget.stop)
    if stream is body and length < len(body):
        raise broken("more follows its end mark. Send one stream.")
    enforce(budget.settings, "max_body_bytes", unpacked, "The stream unpacks to {} bytes")
    budget.reserve(2 * unpacked)
    try:
        metadata, columns = _read(stream[:length], budget)
        edges = _edges_of(columns)
    except (RuntimeError, ValueError, KeyError, IndexError) as error:  # nanoarrow's
        if "View not yet supported" in str(error):
            raise invalid(("edges",), _NO_VIEWS) from None
        cause = str(error).split("): ")[-1].encode(errors="replace").decode()
        raise broken(f"it cannot be read: {shortened(cause, 200)}.") from None
    budget.reserve(sum(map(len, metadata.values())) * _BYTES_PER_METADATA_BYTE)
    fields = with_fields(fields_in(metadata, budget.stop), fields_in(work.query, budget.stop))
    if "edges" in fields:
        raise invalid(("edges",), "The stream's rows are the edges, so nothing else can give them too.")
    if (kind == "pairing" or "nodes" in fields) and edges.most is not None:
        raise invalid(("edges",), 'In a pairing, an edge has no "max".')
    if kind == "pairing" and "nodes" not in fields:
        fields["nodes"] = list({str(node): node for node in (*edges.left.ids, *edges.right.ids)}.values())
    return Received(fields | {"edges": Scanned(edges)})


def _read(stream: memoryview, budget: Budget) -> tuple[dict[str, str], dict[str, Column]]:
    import nanoarrow  # here, since few requests need it and every start would pay

    batches = nanoarrow.c_array_stream(nanoarrow.ArrayStream.from_readable(stream))
    schema = nanoarrow.schema(batches.get_schema())
    columns, rows = _columns_of(schema, budget), 0
    for batch in batches:
        budget.stop.check()
        rows += batch.length
        enforce(budget.settings, "max_pairs", rows, "There are {} edges or more")
        budget.reserve(batch.length * _BYTES_PER_EDGE + _BYTES_PER_BATCH)
        for at, column in columns.values() if batch.length else ():
            column.add(batch.view().child(at), batch.length)
    named = ((key.decode(errors="replace"), value) for key, value in schema.metadata.items())
    metadata = {key: value.decode() for key, value in named if not _FOREIGN_KEY.fullmatch(key)}
    return metadata, {role: column for role, (_, column) in columns.items()}


def _columns_of(schema: Any, budget: Budget) -> dict[str, tuple[int, Column]]:
    """By role: the place and the reader."""
    columns: dict[str, tuple[int, Column]] = {}
    for at, field in enumerate(schema.fields):
        name = field.name or ""
        if _PANDAS_INDEX.fullmatch(name):
            continue
        if (role := _OF_A_POOL.get(name, name)) not in _KINDS:
            advice = did_you_mean(name, _KINDS) or f" The columns are {', '.join(_KINDS)}."
            raise invalid(("edges",), f"Unknown column {quoted(name)}.{advice}")
        if role in columns:
            raise invalid(("edges",), f"There are two columns for the {role}. Keep one.")
        columns[role] = at, Column(name, field, budget)
        columns[role][1].require(_KINDS[role])
    for role in ("worker", "task"):
        if role not in columns:
            raise invalid(("edges",), f"The column {quoted(role)} is missing.")
    return columns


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
