"""Tells what a body is from its first bytes, whatever its content type says, and reads it into an instance."""

from collections.abc import Callable
from typing import NamedTuple

from service.formats.binary import arrow, npy, strangers
from service.formats.binary.arrays import matrix_of
from service.formats.json.document import decode
from service.formats.json.encodings import GZIP_MAGIC, unzip
from service.formats.received import Received
from service.formats.tables.files.forms import starts_like_a_form
from service.formats.tables.files.opening import TABLE_TYPES, starts_like_a_table, starts_like_json
from service.formats.tables.importing import read_tables
from service.runtime.work import Work
from service.schemas.markers import Scanned

HEAD_BYTES = 1 << 16


class BodyKind(NamedTuple):
    media_types: tuple[str, ...]  # for the OpenAPI document
    starts: Callable[[bytes], bool]  # is this the start of such a body?
    read: Callable[[Work, str | None], Received]  # takes `work.body`, for the kind of instance that the route names


BODY_KINDS: tuple[BodyKind, ...] = (
    BodyKind(npy.MEDIA_TYPES, npy.starts_like_npy, npy.read_npy),
    BodyKind(arrow.MEDIA_TYPES, arrow.starts_like_arrow, arrow.read_arrow),
    BodyKind((), strangers.starts_like_a_stranger, strangers.refuse_stranger),
    BodyKind(("multipart/form-data",), starts_like_a_form, read_tables),
    BodyKind(TABLE_TYPES, starts_like_a_table, read_tables),  # last, since text has no mark of its own
)
"""The first that fits reads the body. Any other body is JSON, whose instance takes nothing from the query."""


def receive(work: Work, kind: str | None = None) -> Received:
    if work.files:
        return read_tables(work, kind)
    unzip(work)
    if not work.body.startswith(b'{"'):
        head = bytes(work.body[:HEAD_BYTES])
        for body_kind in BODY_KINDS:
            if body_kind.starts(head):
                return body_kind.read(work, kind)
    arrays = {field: Scanned(matrix_of(array, work.budget)) for field, array in work.arrays.items()}
    return Received(decode(work) | arrays if arrays else decode(work))


def is_binary(head: bytes) -> bool:
    return npy.starts_like_npy(head) or arrow.starts_like_arrow(head) or strangers.starts_like_a_stranger(head)


def is_table(head: bytes, name: str) -> bool:
    """Of a file. Its name decides only where its bytes do not, as when it has a single line."""
    kind = next((kind for kind in BODY_KINDS if kind.starts(head)), None)
    if kind is None:
        return name.lower().endswith((".csv", ".tsv", ".xlsx", ".ods")) and not starts_like_json(head)
    return kind.media_types == TABLE_TYPES and not head.startswith(GZIP_MAGIC)
