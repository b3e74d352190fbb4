"""Walks the messages of an Arrow IPC stream before nanoarrow does, which would believe every size that they state."""

import struct

from service.runtime.errors import ApiError
from solvers.kernels.stopping import Stop

CONTINUATION = b"\xff\xff\xff\xff"

# The places of fields in the tables of Arrow's Message.fbs, and the kinds of a message's header.
_HEADER_TYPE, _HEADER, _BODY_LENGTH = 1, 2, 3
_DICTIONARY_DATA = 1
_BUFFERS, _COMPRESSION = 2, 3
_DICTIONARY_BATCH, _RECORD_BATCH = 2, 3


def broken(cause: str) -> ApiError:
    return ApiError(400, "invalid_arrow", f"The body starts as an Arrow stream, but {cause}")


def measured(stream: memoryview, stop: Stop) -> tuple[int, int]:
    """The stream's length up to its end mark, and its buffers' once they are decompressed."""
    at = unpacked = 0
    while stream[at : at + 8] != CONTINUATION + bytes(4):
        stop.check()
        if at + 8 > len(stream):
            raise broken("it has no end mark. Is it cut short, or was its writer never closed?")
        if stream[at : at + 4] != CONTINUATION:
            raise broken(f"no message starts at byte {at:,}.")
        body = at + 8 + int.from_bytes(stream[at + 4 : at + 8], "little")
        try:
            length, size = _sizes(stream[at + 8 : body], stream[body:])
        except (struct.error, ValueError):
            raise broken(f"the message at byte {at:,} is damaged or cut short.") from None
        at, unpacked = body + length, unpacked + size
    return at + 8, unpacked


def _sizes(message: memoryview, body: memoryview) -> tuple[int, int]:
    """Of the message's body: as it stands, and decompressed."""
    root = _pointed(message, 0)
    length, kind = _number(message, root, _BODY_LENGTH, "<Q"), _number(message, root, _HEADER_TYPE, "<B")
    if length > len(body):
        raise ValueError
    if kind not in (_DICTIONARY_BATCH, _RECORD_BATCH):
        return length, length
    batch = _pointed(message, _field(message, root, _HEADER))
    if kind == _DICTIONARY_BATCH:
        batch = _pointed(message, _field(message, batch, _DICTIONARY_DATA))
    if not _field(message, batch, _BUFFERS):
        return length, length
    vector = _pointed(message, _field(message, batch, _BUFFERS))
    spans = [*struct.iter_unpack("<QQ", message[vector + 4 : vector + 4 + 16 * _read(message, vector, "<I")])]
    if any(start + size > length for start, size in spans):
        raise ValueError
    if not _field(message, batch, _COMPRESSION):
        return length, max(length, sum(size for _, size in spans))
    return length, length + sum(max(_read(body, start, "<q"), size) for start, size in spans if size)


def _read(buffer: memoryview, at: int, layout: str) -> int:
    if at < 0:
        raise ValueError
    number: int = struct.unpack_from(layout, buffer, at)[0]
    return number


def _pointed(message: memoryview, at: int) -> int:
    return at + _read(message, at, "<I")


def _field(message: memoryview, table: int, place: int) -> int:
    """Where a flatbuffer's field lies, or 0 if it is left out."""
    offsets = table - _read(message, table, "<i")
    offset = _read(message, offsets + 4 + 2 * place, "<H") if 6 + 2 * place <= _read(message, offsets, "<H") else 0
    return offset and table + offset


def _number(message: memoryview, table: int, place: int, layout: str) -> int:
    at = _field(message, table, place)
    return at and _read(message, at, layout)
