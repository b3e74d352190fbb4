"""Finds a request's `time_limit` before its body is parsed, so that the limit runs in the queue too.

This happens on the event loop, so it looks only at the two ends of a body, and only at the start of a gzipped one.
Decoding confirms the limit, or finds one that was missed.
"""

import contextlib
import re
import zlib

from service.formats.json.encodings import GZIP_MAGIC

_TIME_LIMIT = re.compile(rb'"time_limit"\s*:\s*"?([0-9][0-9.eE+-]{0,30})"?\s*[,}]')
_LAST_FIELD = re.compile(_TIME_LIMIT.pattern + rb"\s*\Z")
_BEFORE_ANY_LIST = re.compile(rb"\A[^\[]*?" + _TIME_LIMIT.pattern)
_PEEKED_BYTES = 1 << 16


def time_limit_in(body: bytearray, is_batch: bool) -> float | None:
    """A batch's own limit lies outside its list of instances."""
    if len(body) <= _PEEKED_BYTES and body.startswith(b'{"') and b"time_limit" not in body:
        return None  # the usual small request
    ends = _ends_of(body)
    for pattern, text in zip((_BEFORE_ANY_LIST, _LAST_FIELD) if is_batch else (_TIME_LIMIT,) * 2, ends, strict=True):
        if found := pattern.search(text):
            with contextlib.suppress(ValueError):
                return float(found[1]) or None
    return None


def _ends_of(body: bytearray) -> tuple[bytes | bytearray, bytes | bytearray]:
    """Without zero bytes, which makes the ASCII of UTF-16 and UTF-32 plain."""
    head: bytes | bytearray = body[:_PEEKED_BYTES]
    tail: bytes | bytearray = body[-_PEEKED_BYTES:]
    if body.startswith(GZIP_MAGIC):
        stream = zlib.decompressobj(wbits=31)
        with contextlib.suppress(zlib.error):
            head = stream.decompress(head, _PEEKED_BYTES)
        tail = head if stream.eof else b""
    return (head.replace(b"\0", b""), tail.replace(b"\0", b"")) if 0 in head[:4] else (head, tail)
