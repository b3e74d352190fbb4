"""Decodes a body. Bulk arrays go straight to NumPy, and other long arrays are parsed a piece at a time.

Those arrays are cut out, and the ordinary parser reads what is left. A scanner that meets anything unusual hands just
that stretch to the ordinary parser and then goes on, so both ways accept the same text, with the same messages.
"""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from service.decoding.edges import EdgeReader
from service.decoding.encodings import take_utf8
from service.decoding.matrix import MatrixReader
from service.decoding.outline import Array, end_of_run, outline_of
from service.decoding.text import TextError, parse
from service.errors import MOST_FAULTS, ApiError, enforce, refuse_any, too_large
from service.schemas.values import read_seconds
from service.work import Work
from solvers.arrays import Bytes

_MATRIX_KEYS = (b'"costs"', b'"matrix"')
_EDGES_KEY = b'"edges"'
_PLACEHOLDER = b"NaN"  # the outline halts at any other, so the parser's hook for constants meets only ours
_RUN_BYTES = 1 << 15
_LONG_ARRAY_BYTES = 1 << 17
_BYTES_PER_VALUE = 160  # as a Python object, and again once validated


@dataclass
class Scanned:
    """Stands in a document for a bulk array. Validation takes its content, or raises its refusal."""

    content: object = None
    refusal: ApiError | None = None


def decode(work: Work, depth: int = 1, use_scanners: bool = True) -> Any:
    """The work's body as a document. Its instances are the objects that lie `depth` brackets deep."""
    body = take_utf8(work)
    try:
        return _Decoder(body, work).document(depth if use_scanners else -1)
    except TextError as error:
        raise error.in_body(body, error.position) from None


def read_matrix(rows: list[Any], work: Work) -> object:
    """The ordinary way, for a matrix that is already a Python list."""
    cells = sum(len(row) for row in rows if isinstance(row, list))
    return _read(_matrix_reader(cells, work), lambda reader: reader.take(rows))


def read_edges(edges: list[Any], work: Work) -> object:
    return _read(_edge_reader(len(edges), work), lambda reader: reader.take(edges))


def _matrix_reader(cells: int, work: Work) -> MatrixReader:
    enforce(work.settings, "max_pairs", cells, "The matrix has {} cells")
    work.reserve(cells * MatrixReader.BYTES_PER_CELL)
    return MatrixReader(cells, work.stop)


def _edge_reader(edges: int, work: Work) -> EdgeReader:
    enforce(work.settings, "max_pairs", edges, "There are {} edges")
    work.reserve(edges * EdgeReader.BYTES_PER_EDGE)
    return EdgeReader(edges, work)


def _read(reader: MatrixReader | EdgeReader, feed: Callable[[MatrixReader | EdgeReader], None]) -> object:
    feed(reader)
    content = reader.result()
    refuse_any(reader.faults)
    return content


class _Decoder:
    def __init__(self, body: bytearray, work: Work) -> None:
        self._body, self._work = body, work
        self._bytes: Bytes = np.frombuffer(body, np.uint8)

    def document(self, depth: int) -> Any:
        body, work = self._body, self._work
        outline = outline_of(self._bytes, depth, work.settings.max_nesting, work.stop)
        if outline.halted_at < len(body):
            raise self._halt(outline.halted_at)
        cut = [a for a in outline.arrays if self._is_bulk(a) or a.end - a.start > _LONG_ARRAY_BYTES]
        bulk = [array for array in cut if self._is_bulk(array)]
        values = outline.values - sum(array.leaves + array.items for array in bulk)
        work.reserve(max(values, 0) * _BYTES_PER_VALUE + 3 * (len(body) - sum(a.end - a.start for a in bulk)))

        holders: list[Scanned | list[Any]] = [Scanned() if self._is_bulk(array) else [] for array in cut]
        document = self._parse_around(cut, holders)
        _heed_time_limit(document, work)
        for array, holder in zip(cut, holders, strict=True):
            if isinstance(holder, Scanned):
                self._scan(array, holder)
            else:
                at = array.start + 1
                while at <= array.end:
                    at = self._parse_run(array, at, holder.extend)
        return document

    def _is_bulk(self, array: Array) -> bool:
        return self._body.startswith((*_MATRIX_KEYS, _EDGES_KEY), array.key_start)

    def _halt(self, at: int) -> Exception:
        if self._body[at] in b"[{":
            return too_large(f"The JSON nests too deep at byte {at:,}", "max_nesting", self._work.settings.max_nesting)
        if self._body.startswith((b"NaN", b"Inf", b"INF", b"NA"), at):
            return TextError(at, "JSON has no NaN or Infinity. Write null for a pair that is not allowed.")
        if at < _LONG_ARRAY_BYTES:  # an earlier slip, such as single quotes, is the better message
            parse(self._body[: at + 5].decode(errors="ignore").encode(), self._work.stop)
        return TextError(at, "expected a value. Text needs double quotes, and null is written in small letters.")

    def _parse_around(self, cut: list[Array], holders: list[Scanned | list[Any]]) -> Any:
        starts, ends = [0, *(a.end + 1 for a in cut)], [*(a.start for a in cut), len(self._body)]
        view, pending = memoryview(self._body), iter(holders)
        skeleton = _PLACEHOLDER.join([view[start:end] for start, end in zip(starts, ends, strict=True)])
        try:
            return parse(skeleton, self._work.stop, lambda _: next(pending))
        except TextError as error:
            for array in cut:
                if error.position > array.start:
                    error.position += array.end + 1 - array.start - len(_PLACEHOLDER)
            raise

    def _scan(self, array: Array, holder: Scanned) -> None:
        def feed(reader: MatrixReader | EdgeReader) -> None:
            at = array.start + 1
            while len(reader.faults) < MOST_FAULTS and (at := reader.scan(self._bytes, at, array.end)) <= array.end:
                if (at := self._parse_run(array, at, reader.take)) > array.end:
                    break

        is_matrix = self._body.startswith(_MATRIX_KEYS, array.key_start)
        try:
            reader = _matrix_reader(array.leaves, self._work) if is_matrix else _edge_reader(array.items, self._work)
            holder.content = _read(reader, feed)
        except ApiError as error:
            holder.refusal = error.with_traceback(None)

    def _parse_run(self, array: Array, at: int, take: Callable[[list[Any]], None]) -> int:
        """Parses some elements the ordinary way. Returns the position of the next one."""
        self._work.stop.check()
        end, values = end_of_run(self._bytes, at, at + _RUN_BYTES, array.end)
        if end - at > _LONG_ARRAY_BYTES:
            self._work.reserve(values * _BYTES_PER_VALUE + 3 * (end - at))
        try:
            elements = parse(b"[" + self._body[at:end] + b"]", self._work.stop)
        except TextError as error:
            error.position += at - 1
            raise
        if not elements and (at > array.start + 1 or end < array.end):
            raise TextError(end, "expecting value.")
        take(elements)
        return end + 1


def _heed_time_limit(document: Any, work: Work) -> None:
    """So that a limit covers the scanning too. Validation reports one that is malformed."""
    holder = document.get("instance", document) if isinstance(document, dict) else None
    if isinstance(holder, dict) and "time_limit" in holder:
        with contextlib.suppress(ValueError):
            work.limit_time(read_seconds(holder["time_limit"]))
