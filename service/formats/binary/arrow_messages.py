"""The framing of Arrow's IPC format: a schema, and then batches of buffers. The places of fields are Arrow's own.

No size that a body states is believed. Arrow's libraries are not used, since nanoarrow crashes on damaged streams and
PyArrow would double the installation.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple, Self

import cramjam

from service.formats.binary.flatbuffers import DamagedError, Table, piece_of
from service.runtime.budget import Budget
from service.runtime.errors import enforce

CONTINUATION, FILE_MAGIC = b"\xff\xff\xff\xff", b"ARROW1"

_HEADER_KIND, _HEADER, _BODY_LENGTH = 1, 2, 3  # of a Message
_SCHEMA, _DICTIONARY_BATCH, _RECORD_BATCH = 1, 2, 3  # the kinds of header
_FOOTER_SCHEMA, _FOOTER_BLOCKS = 1, (2, 3)
_DICTIONARY_ID, _DICTIONARY_DATA, _IS_DELTA = range(3)
_ROWS, _NODES, _BUFFERS, _COMPRESSION, _VARIADIC_COUNTS = range(5)  # of a RecordBatch
_DECOMPRESSORS = cramjam.lz4.decompress_into, cramjam.zstd.decompress_into
_LEFT_UNCOMPRESSED = -1
_BYTES_PER_BATCH, _BYTES_PER_BUFFER = 5000, 500


class Array(NamedTuple):
    """One column of a batch."""

    rows: int
    nulls: int
    buffers: list[memoryview]  # the first has a bit for each row that is not null


class Batch:
    """Hands out its columns in order."""

    def __init__(self, kind: int, header: Table, body: memoryview, unpacker: "_Unpacker") -> None:
        if kind not in (_DICTIONARY_BATCH, _RECORD_BATCH):
            raise DamagedError("a message after its schema is no batch")
        self.dictionary = header.number(_DICTIONARY_ID, "<q") if kind == _DICTIONARY_BATCH else None
        self.is_delta = kind == _DICTIONARY_BATCH and bool(header.number(_IS_DELTA, "<B"))
        self._table = header.table(_DICTIONARY_DATA) if kind == _DICTIONARY_BATCH else header
        self._body, self._unpacker, self.rows = body, unpacker, self._table.number(_ROWS, "<Q")
        self.rewound()

    def rewound(self) -> Self:
        """To its first column. Two columns may share a dictionary."""
        table, unpacked = self._table, self._unpacker.unpacked
        codec = table.table(_COMPRESSION).number(0, "<B") if table.has(_COMPRESSION) else None
        self._nodes, self._counts = table.structs(_NODES, "<QQ"), table.structs(_VARIADIC_COUNTS, "<Q")
        self._buffers = map(partial(unpacked, self._body, codec), table.structs(_BUFFERS, "<qq"))
        return self

    def next_array(self, buffers: int, is_variadic: bool = False) -> Array:
        try:
            rows, nulls = next(self._nodes)
            buffers += next(self._counts)[0] if is_variadic else 0
            array = Array(rows, nulls, [next(self._buffers) for _ in range(buffers)])
        except StopIteration:
            raise DamagedError("a batch has fewer columns or buffers than its schema needs") from None
        if rows != self.rows:
            raise DamagedError("a column does not have as many rows as its batch")
        return array


class _Unpacker:
    """Holds all buffers together to the limit of a body, however often they overlap and however far they unpack."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._total = budget, 0

    def unpacked(self, body: memoryview, codec: int | None, span: tuple[int, ...]) -> memoryview:
        stored, size = piece_of(body, *span), _LEFT_UNCOMPRESSED
        if codec is not None and len(stored):
            size, stored = int.from_bytes(piece_of(stored, 0, 8), "little", signed=True), stored[8:]
        self._total += max(size, len(stored))
        self._budget.stop.check()
        enforce(self._budget.settings, "max_body_bytes", self._total, "The stream unpacks to {} bytes or more")
        self._budget.reserve(max(size, 0) + _BYTES_PER_BUFFER)
        if codec is None or size == _LEFT_UNCOMPRESSED:
            return stored
        if size < 0 or codec >= len(_DECOMPRESSORS):
            raise DamagedError("it is compressed with neither LZ4 nor Zstandard")
        buffer = bytearray(size)
        try:
            if not size or _DECOMPRESSORS[codec](stored, buffer) == size:
                return memoryview(buffer)
        except cramjam.DecompressionError:
            pass
        raise DamagedError("a compressed buffer does not unpack to the size that it states")


def messages_in(body: memoryview, budget: Budget) -> tuple[Table, Iterator[Batch]]:
    """The schema and the batches, of a stream or a file."""
    schema, messages = _of_file(body) if body[: len(FILE_MAGIC)] == FILE_MAGIC else _of_stream(body)

    def batches(unpacker: _Unpacker) -> Iterator[Batch]:
        for message, data, _ in messages:
            budget.stop.check()
            budget.reserve(_BYTES_PER_BATCH)
            yield Batch(message.number(_HEADER_KIND, "<B"), message.table(_HEADER), data, unpacker)

    return schema, batches(_Unpacker(budget))


class _Message(NamedTuple):
    table: Table
    data: memoryview
    end: int


def _of_stream(body: memoryview) -> tuple[Table, Iterator[_Message]]:
    def after(at: int) -> Iterator[_Message]:
        while body[at : at + 8] != CONTINUATION + bytes(4):
            if at + 8 > len(body):
                raise DamagedError("it has no end mark. Either it is cut short, or its writer was never closed")
            yield (message := _message_at(body, at))
            at = message.end
        if at + 8 < len(body):
            raise DamagedError("more follows its end mark. Send one stream")

    first = _message_at(body, 0)
    if first.table.number(_HEADER_KIND, "<B") != _SCHEMA:
        raise DamagedError("its first message is no schema")
    return first.table.table(_HEADER), after(first.end)


def _of_file(body: memoryview) -> tuple[Table, Iterator[_Message]]:
    end = len(body) - len(FILE_MAGIC) - 4
    if end < 0 or body[end + 4 :] != FILE_MAGIC:
        raise DamagedError("it has no footer. Either it is cut short, or its writer was never closed")
    length = int.from_bytes(body[end : end + 4], "little")
    footer = Table.root_of(piece_of(body, end - length, length))
    starts = (start for place in _FOOTER_BLOCKS for start, _, _ in footer.structs(place, "<QQQ"))
    return footer.table(_FOOTER_SCHEMA), (_message_at(body, start) for start in starts)


def _message_at(body: memoryview, at: int) -> _Message:
    if body[at : at + 4] != CONTINUATION:
        raise DamagedError(f"no message starts at byte {at:,}")
    start = at + 8 + int.from_bytes(body[at + 4 : at + 8], "little")
    if start <= len(body):
        table = Table.root_of(body[at + 8 : start])
        if (end := start + table.number(_BODY_LENGTH, "<Q")) <= len(body):
            return _Message(table, body[start:end], end)
    raise DamagedError(f"the message at byte {at:,} is cut short, or states a size that it does not have")
