"""Tells what a body is from its first bytes, whatever its content type says, and reads it into an instance."""

from collections.abc import Callable
from typing import NamedTuple

from service.formats.json.document import decode
from service.formats.json.encodings import unzip
from service.formats.received import Received
from service.runtime.work import Work

_HEAD_BYTES = 1 << 16


class BodyKind(NamedTuple):
    media_types: tuple[str, ...]  # for the OpenAPI document
    starts: Callable[[bytes], bool]  # is this the start of such a body?
    read: Callable[[Work, str | None], Received]  # takes `work.body`, for the kind of instance that the route names


BODY_KINDS: tuple[BodyKind, ...] = ()
"""The first that fits reads the body. Any other body is JSON, whose instance takes nothing from the query."""


def receive(work: Work, kind: str | None = None) -> Received:
    unzip(work)
    if not work.body.startswith(b'{"'):
        head = bytes(work.body[:_HEAD_BYTES])
        for body_kind in BODY_KINDS:
            if body_kind.starts(head):
                return body_kind.read(work, kind)
    return Received(decode(work))
